import { PCR_HZ, StreamId, StreamType } from '../../mpegts/constants.js';
import { STEREO_48K, frameTicks, type AacFormat } from '../../codecs/aac.js';
import { findFrames, silentFrame } from '../../codecs/adts.js';
import { timeBetween, wrapped } from '../../mpegts/clock.js';
import { payloadOf } from '../../mpegts/packet.js';
import { parsePes } from '../../mpegts/pes.js';
import { PesTrack } from './pes-track.js';

/** Silence is added only up to this long before the PCR. Audio arrives before its PTS, so silence never displaces any. */
const SILENCE_LAG = 0.4 * PCR_HZ;
/** Time stamps that are further apart belong to different recordings. */
const LONGEST_GAP = 5 * PCR_HZ;
const LONGEST_OVERLAP = PCR_HZ;
const SILENT_FRAMES_A_PES = 8;
const NOTHING = Buffer.alloc(0);

/** An audio track in whole AAC frames, with silence wherever its source has none. */
export class AudioTrack extends PesTrack {
  /** Told of each PES of the source's audio that goes out. */
  onAudio: (pts: number, format: AacFormat) => void = () => undefined;
  /** The time at which the frames that have gone out end. */
  endTime: number | undefined;
  private format: AacFormat | undefined;
  private isAac = true;
  /** The head of a frame that the next PES completes. */
  private frameHead: Buffer = NOTHING;
  /** What comes next follows silence or another source, and must not go back in time. */
  private isJoining = false;
  private quietSince: number | undefined;

  override feed(bytes: Buffer, at: number): void {
    this.isAac = this.source?.streamType === StreamType.adts;
    super.feed(bytes, at);
  }

  override interrupt(): void {
    super.interrupt();
    this.isJoining = this.format !== undefined;
  }

  /** A track that has had no audio starts with the other one, and in its format, unless that is 5.1. */
  startLike(pts: number, { rateIndex, channels }: AacFormat): void {
    this.endTime ??= pts;
    this.format ??= { rateIndex, channels: Math.min(channels, STEREO_48K.channels) };
  }

  feedClock(now: number, hasJumped: boolean): void {
    if (hasJumped) this.endTime = undefined;
    if (this.hasHadPacket || hasJumped) this.quietSince = now;
    this.hasHadPacket = false;
    if (timeBetween((this.quietSince ??= now), now) <= SILENCE_LAG) return;
    this.endTime ??= this.quietSince;
    // The start of the silence moves along, so that the difference cannot wrap in a long one.
    this.quietSince = wrapped(now - SILENCE_LAG);
    this.fillTo(now - SILENCE_LAG);
  }

  fillTo(time: number): void {
    if (this.endTime === undefined || !this.isAac) return;
    const format = this.format ?? STEREO_48K;
    const gap = timeBetween(this.endTime, time);
    const ticks = frameTicks(format);
    if (Math.abs(gap) > LONGEST_GAP) {
      this.endTime = undefined;
      return;
    }
    for (let left = Math.round(gap / ticks); left > 0; left -= SILENT_FRAMES_A_PES) {
      const count = Math.min(left, SILENT_FRAMES_A_PES);
      const frame = silentFrame(format);
      this.sendPes(StreamId.firstAudio, this.endTime, Buffer.alloc(count * frame.length, frame));
      this.endTime = wrapped(this.endTime + count * ticks);
      this.isJoining = true;
    }
  }

  protected override dropPes(): void {
    super.dropPes();
    this.frameHead = NOTHING;
  }

  protected override passUnparsed(packets: Buffer[]): void {
    this.frameHead = NOTHING;
    this.endTime = undefined;
    this.sendAll(packets);
  }

  protected override passPes(packets: Buffer[]): void {
    const pes = this.isAac
      ? parsePes(Buffer.concat(packets.map((packet) => payloadOf(packet, 0))))
      : undefined;
    const { frameHead } = this;
    const data = frameHead.length > 0 && pes ? Buffer.concat([frameHead, pes.data]) : pes?.data;
    const frames = data && findFrames(data);
    if (!pes || !frames) return this.passUnparsed(packets);
    const { start, end, count, format } = frames;
    const ticks = frameTicks(format);
    // A time stamp is that of the first frame to begin in its PES.
    const pts = pes.pts === undefined ? this.endTime : pes.pts - (start < frameHead.length ? ticks : 0);
    if (pts === undefined) return this.passUnparsed(packets);
    this.frameHead = data.subarray(end);
    const overlap = timeBetween(pts, this.endTime ?? pts);
    if (count === 0 || (this.isJoining && overlap > ticks / 2 && overlap < LONGEST_OVERLAP)) return;
    this.format ??= format;
    this.fillTo(pts);
    const isAligned = end - start === pes.data.length && frameHead.length === 0;
    if (isAligned) this.sendAll(packets);
    else this.sendPes(pes.streamId, pts, data.subarray(start, end));
    this.format = format;
    this.endTime = wrapped(pts + count * ticks);
    this.isJoining = false;
    this.onAudio(wrapped(pts), format);
  }
}
