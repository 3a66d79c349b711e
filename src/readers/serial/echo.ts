/**
 * How many bytes have to come back to prove an echo. It is the size of the shortest block; fewer could match by
 * chance.
 */
const PROOF_SIZE = 4;

/**
 * An R-block proves no echo, since a card may answer one with an equal one. It never does that with any other block.
 */
const isRBlock = (bytes: Buffer): boolean => bytes[1] >> 6 === 0b10;

/**
 * A Phoenix reader has one wire for both directions, so every byte sent comes back. This takes those bytes out.
 * Where `echoes` is not known, the first block that comes back whole shows it. No block shows the opposite, since
 * its echo may have been damaged or lost.
 */
export class EchoCanceller {
  private expected: Buffer = Buffer.alloc(0);
  private held: Buffer = Buffer.alloc(0);

  constructor(private echoes: boolean | undefined) {}

  feedSent(bytes: Buffer): void {
    this.expected = Buffer.concat([this.expected, bytes]);
  }

  /** An echo that never came must not swallow the answer to a later block. */
  forget(): void {
    this.expected = this.held = Buffer.alloc(0);
  }

  /** What is left of `chunk` for the reader to see. */
  filter(chunk: Uint8Array): Buffer {
    const bytes = Buffer.concat([this.held, chunk]);
    const count = Math.min(bytes.length, this.expected.length);
    const mayBeEcho = count > 0 && bytes.compare(this.expected, 0, count, 0, count) === 0;
    if (this.echoes === undefined && mayBeEcho && !isRBlock(this.expected)) {
      if (bytes.length < Math.max(PROOF_SIZE, this.expected.length)) {
        this.held = bytes;
        return Buffer.alloc(0);
      }
      this.echoes = true;
    }
    this.held = Buffer.alloc(0);
    this.expected = this.expected.subarray(this.echoes ? count : Infinity);
    return bytes.subarray(this.echoes ? count : 0);
  }
}
