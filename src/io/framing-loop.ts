/**
 * The one loop from chunks of input to whole packets. Its user supplies the memory, so that it can frame in place:
 *
 *     loop.moveTo(buffer, start);     // What is not framed yet is copied to just before `start`.
 *     loop.fill(read(buffer, start));
 *     loop.frame('more', (from, to, format) => usePackets(buffer, from, to, format));
 */
import type { InputState, PacketRunHandler } from '../mpegts/framing.js';
import { AnyFramer } from './any-framer.js';
import { NotAStreamError } from './not-a-stream.js';

/** Without a limit, a wrong file would be read to its end before it is refused. */
export const LEADING_JUNK_LIMIT = 256 << 20;

/** When input without any packet is refused: 'early' is at LEADING_JUNK_LIMIT or at the end, whichever comes first. */
export type JunkRefusal = 'early' | 'atEnd' | 'never';

export class FramingLoop {
  readonly framer = new AnyFramer();
  bytesRead = 0;
  /** The address at which the next input is expected. */
  filledTo = 0;
  private framedTo = 0;
  private bytes: Buffer = Buffer.alloc(0);

  constructor(private readonly refusal: JunkRefusal = 'early') {}

  /** Input that has come and is not framed yet. After `frame`, it is at most 200 KiB. */
  get unframedBytes(): number {
    return this.filledTo - this.framedTo;
  }

  /** Added to an address, gives the position in the input. */
  get origin(): number {
    return this.bytesRead - this.filledTo;
  }

  /** Goes on at `start` of `bytes`, which must have room for `unframedBytes` before that. */
  moveTo(bytes: Buffer, start: number): void {
    const carriedTo = start - this.unframedBytes;
    this.bytes.copy(bytes, carriedTo, this.framedTo, this.filledTo);
    this.bytes = bytes;
    this.framedTo = carriedTo;
    this.filledTo = start;
  }

  /** Takes note of `count` bytes that were put at `filledTo`. */
  fill(count: number): void {
    this.filledTo += count;
    this.bytesRead += count;
  }

  /**
   * Frames what has come, `step.size` bytes at a time if that is given. Throws a NotAStreamError once it is plain that
   * the input is none.
   */
  frame(input: InputState, onRun: PacketRunHandler, step?: { size: number; onDone(): void }): void {
    const { bytes, framer, filledTo, refusal } = this;
    let end = this.framedTo;
    do {
      end = step ? Math.min(filledTo, end + step.size) : filledTo;
      this.framedTo = framer.frame(bytes, this.framedTo, end, end === filledTo ? input : 'more', onRun);
      step?.onDone();
    } while (end < filledTo);
    if (framer.format || refusal === 'never') return;
    if (input === 'end' || (refusal === 'early' && this.bytesRead > LEADING_JUNK_LIMIT))
      throw new NotAStreamError(this.bytesRead);
  }
}
