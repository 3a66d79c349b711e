import { captionManagement } from '../../codecs/captions.js';
import { PCR_HZ, StreamId } from '../../mpegts/constants.js';
import { timeBetween } from '../../mpegts/clock.js';
import { PesTrack } from './pes-track.js';

/** Captions repeat their management data every few seconds, so after this long there are none. */
const ABSENT_AFTER = 15 * PCR_HZ;
const FILLER_INTERVAL = 5 * PCR_HZ;

/** ffmpeg holds its output back while a stream that it maps has no packets, so this one never stays empty for long. */
export class CaptionTrack extends PesTrack {
  private last: { time: number; wait: number } | undefined;

  feedClock(now: number, hasJumped: boolean): void {
    if (this.hasHadPacket || hasJumped || !this.last)
      this.last = { time: now, wait: this.source || this.hasHadPacket ? ABSENT_AFTER : 0 };
    this.hasHadPacket = false;
    if (timeBetween(this.last.time, now) < this.last.wait) return;
    this.sendPes(StreamId.private1, now, captionManagement());
    this.last = { time: now, wait: FILLER_INTERVAL };
  }
}
