/**
 * A Phoenix reader has one wire for both directions, so every byte sent comes back. This takes those bytes out.
 * Where `echoes` is not known, the first block shows it.
 */
export class EchoCanceller {
  private expected: Buffer = Buffer.alloc(0);
  private held: Buffer = Buffer.alloc(0);

  constructor(private echoes: boolean | undefined) {}

  seeSent(bytes: Buffer): void {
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
    if (this.echoes === undefined && count > 0) {
      const matches = bytes.compare(this.expected, 0, count, 0, count) === 0;
      if (matches && count < this.expected.length) {
        this.held = bytes;
        return Buffer.alloc(0);
      }
      this.echoes = matches;
    }
    this.held = Buffer.alloc(0);
    this.expected = this.expected.subarray(this.echoes ? count : Infinity);
    return bytes.subarray(this.echoes ? count : 0);
  }
}
