import { startsWithMpeg2Picture } from '../../codecs/start-codes.js';
import { PAYLOAD_UNIT_START, SCRAMBLED, StreamType } from '../../mpegts/constants.js';
import { payloadOf } from '../../mpegts/packet.js';
import { parsePes } from '../../mpegts/pes.js';
import { Track } from './track.js';

/** Passes packets as they come. A drop stays a drop, since a decoder can hide only a loss that it knows of. */
export class VideoTrack extends Track {
  /** Whether the last packet that it saw has gone out. */
  get isPassing(): boolean {
    return !this.isAwaitingStart;
  }

  protected take(bytes: Buffer, at: number, step: number): void {
    if (!this.isAwaitingStart) return this.send(bytes, at, step);
    if (!(bytes[at + 1] & PAYLOAD_UNIT_START) || this.lacksSequenceHeader(bytes, at)) return;
    this.isAwaitingStart = false;
    this.send(bytes, at, 1);
  }

  /** An MPEG-2 decoder cannot begin with such a picture, and ffmpeg reports each one as an error. */
  private lacksSequenceHeader(bytes: Buffer, at: number): boolean {
    if (this.source?.streamType !== StreamType.mpeg2Video || bytes[at + 3] & SCRAMBLED) return false;
    const pes = parsePes(payloadOf(bytes, at));
    return pes !== undefined && startsWithMpeg2Picture(pes.data);
  }
}
