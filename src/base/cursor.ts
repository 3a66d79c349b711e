/** Thrown where the bytes are too few for what they should hold. */
export class LayoutError extends Error {}

/** Reads bytes from front to back. */
export class Cursor {
  private at = 0;

  constructor(private readonly bytes: Buffer) {}

  get remaining(): number {
    return this.bytes.length - this.at;
  }

  take(count: number): Buffer {
    if (count < 0 || count > this.remaining) throw new LayoutError('too short');
    this.at += count;
    return this.bytes.subarray(this.at - count, this.at);
  }

  uint8(): number {
    return this.take(1)[0];
  }

  uint16(): number {
    return this.take(2).readUInt16BE();
  }

  /** A length byte, and that many bytes. */
  counted(): Buffer {
    return this.take(this.uint8());
  }

  /** Reads items until the bytes are used up. */
  each<Item>(read: (cursor: Cursor) => Item): Item[] {
    const items: Item[] = [];
    while (this.remaining > 0) items.push(read(this));
    return items;
  }
}

/** Undefined where `read` runs past the end. */
export function tryRead<Value>(bytes: Buffer, read: (cursor: Cursor) => Value): Value | undefined {
  try {
    return read(new Cursor(bytes));
  } catch (error) {
    if (error instanceof LayoutError) return undefined;
    throw error;
  }
}
