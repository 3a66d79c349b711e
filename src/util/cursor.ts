/** Thrown where the bytes are too few for what they should hold. */
export class LayoutError extends Error {}

/** Reads bytes from front to back. */
export class Cursor {
  private at = 0;

  constructor(private readonly bytes: Buffer) {}

  /** How many bytes have not been read. */
  get remaining(): number {
    return this.bytes.length - this.at;
  }

  /** The next `count` bytes, as a view and not a copy. */
  take(count: number): Buffer {
    return this.bytes.subarray(this.advance(count), this.at);
  }

  /** All bytes that have not been read. */
  rest(): Buffer {
    return this.take(this.remaining);
  }

  /** The next byte. */
  uint8(): number {
    return this.bytes[this.advance(1)];
  }

  /** The next two bytes, high byte first. */
  uint16(): number {
    return this.bytes.readUInt16BE(this.advance(2));
  }

  /** The next four bytes, high byte first. */
  uint32(): number {
    return this.bytes.readUInt32BE(this.advance(4));
  }

  /** A length byte, and that many bytes. */
  counted(): Buffer {
    return this.take(this.uint8());
  }

  /** Reads items until the bytes are used up. */
  each<Item>(read: (cursor: this) => Item): Item[] {
    const items: Item[] = [];
    while (this.remaining > 0) items.push(read(this));
    return items;
  }

  /** As `each`, but an item that runs past the end is left out, and those before it are kept. */
  eachWhole<Item>(read: (cursor: this) => Item): Item[] {
    const items: Item[] = [];
    unlessShort(() => this.each(() => items.push(read(this))));
    return items;
  }

  /** Reads `count` items. */
  times<Item>(count: number, read: (cursor: this) => Item): Item[] {
    const items: Item[] = [];
    while (items.length < count) items.push(read(this));
    return items;
  }

  /** Moves on by `count` bytes, and returns the position from before. */
  private advance(count: number): number {
    if (count < 0 || count > this.remaining) throw new LayoutError('too short');
    this.at += count;
    return this.at - count;
  }
}

/** The result of `read`, or undefined where that runs past the end. */
export function unlessShort<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof LayoutError) return undefined;
    throw error;
  }
}

export function tryRead<Value>(bytes: Buffer, read: (cursor: Cursor) => Value): Value | undefined {
  return unlessShort(() => read(new Cursor(bytes)));
}
