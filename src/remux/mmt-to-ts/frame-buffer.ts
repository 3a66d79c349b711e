/** The largest frame that is assembled. It is several times an intra picture of 8K. */
const FRAME_LIMIT = 16 << 20;
const FIRST_SIZE = 16 << 10;

/** Bytes that all tracks may hold together, so that no stream can make us keep more. */
export class MemoryBudget {
  constructor(private left: number) {}

  take(count: number): boolean {
    if (count > this.left) return false;
    this.left -= count;
    return true;
  }

  giveBack(count: number): void {
    this.left += count;
  }
}

/** Where a frame is put together. It grows to the largest frame, and is reused. */
export class FrameBuffer {
  bytes = Buffer.alloc(0);
  length = 0;

  constructor(private readonly budget: MemoryBudget) {}

  /** Returns false, and adds nothing, past the limits. */
  append(source: Buffer, start: number, end: number): boolean {
    const length = this.length + end - start;
    if (length > this.bytes.length && !this.grow(length)) return false;
    this.bytes.set(new Uint8Array(source.buffer, source.byteOffset + start, end - start), this.length);
    this.length = length;
    return true;
  }

  removeFirst(count: number): void {
    this.bytes.copyWithin(0, count, this.length);
    this.length -= count;
  }

  release(): void {
    this.budget.giveBack(this.bytes.length);
    this.bytes = Buffer.alloc(0);
    this.length = 0;
  }

  private grow(length: number): boolean {
    const size = Math.max(FIRST_SIZE, 2 ** Math.ceil(Math.log2(length)));
    if (size > FRAME_LIMIT || !this.budget.take(size - this.bytes.length)) return false;
    const bytes = Buffer.allocUnsafeSlow(size);
    this.bytes.copy(bytes, 0, 0, this.length);
    this.bytes = bytes;
    return true;
  }
}
