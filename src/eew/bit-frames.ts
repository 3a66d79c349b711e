import { FRAME_BITS, decodeAlertFrame, nextSync, type BadFrame } from './frame.js';

export type BitReading = { frame: number; bitOffset: number } & ReturnType<typeof decodeAlertFrame>;

/**
 * Finds frames in a stream of bits by their sync word, so that it may start anywhere, and frames may be padded
 * to whole bytes. Each frame's length of bits in which no valid frame starts counts as one damaged frame.
 */
export class BitFrames {
  /** The offset of the next place to try, and the bits from there on. */
  private tried = 0;
  private rest = '';
  /** The offset of the first bit that no reading covers. */
  private unreported = 0;
  private damage: BadFrame | undefined;
  private frames = 0;

  constructor(private readonly bitsOf: (chunk: Buffer) => string) {}

  push(chunk: Buffer): BitReading[] {
    const readings: BitReading[] = [];
    const start = this.tried;
    const bits = this.rest + this.bitsOf(chunk);
    const lastStart = start + bits.length - FRAME_BITS;
    while (this.tried <= lastStart) {
      const sync = start + nextSync(bits, this.tried - start);
      const reached = Math.min(sync, lastStart);
      while (this.unreported + FRAME_BITS <= reached) readings.push(this.damaged());
      this.tried = reached + 1;
      if (sync > lastStart) break;
      const frame = decodeAlertFrame(bits.slice(sync - start, sync - start + FRAME_BITS));
      if (frame.kind !== 'error') {
        this.unreported = sync;
        readings.push(this.take(frame));
        this.tried = this.unreported;
      } else if (!this.damage) {
        // It is not reported yet: the sync word may be chance, with a valid frame starting inside this one.
        this.damage = frame;
        this.unreported = sync;
      }
    }
    this.rest = bits.slice(this.tried - start);
    return readings;
  }

  end(): BitReading[] {
    return this.tried + this.rest.length - this.unreported >= FRAME_BITS ? [this.damaged()] : [];
  }

  private damaged(): BitReading {
    return this.take(this.damage ?? { kind: 'error', error: 'noSync' });
  }

  private take(frame: ReturnType<typeof decodeAlertFrame>): BitReading {
    const bitOffset = this.unreported;
    this.unreported += FRAME_BITS;
    this.damage = undefined;
    return { frame: ++this.frames, bitOffset, ...frame };
  }
}

const BITS_OF_BYTE = Array.from({ length: 256 }, (_, byte) => byte.toString(2).padStart(8, '0'));

/** The high bit comes first. */
export const packedBits = (chunk: Buffer): string => Array.from(chunk, (byte) => BITS_OF_BYTE[byte]).join('');

/** Bytes of 0 and 1. */
export const unpackedBits = (chunk: Buffer): string =>
  Buffer.from(chunk.map((byte) => (byte === 1 ? 0x31 : 0x30))).toString('latin1');
