import { LayoutError } from '../util/cursor.js';

/** Reads fields that do not keep to bytes. Past the end it throws a LayoutError. */
export class BitReader {
  private at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  take(count: number): number {
    if (this.at + count > this.bytes.length * 8) throw new LayoutError('too short');
    let value = 0;
    for (const end = this.at + count; this.at < end; this.at++)
      value = value * 2 + ((this.bytes[this.at >> 3] >> (7 - (this.at & 7))) & 1);
    return value;
  }

  /** ue(v) of H.265 9.2. */
  expGolomb(): number {
    let zeros = 0;
    while (this.take(1) === 0) zeros++;
    return 2 ** zeros - 1 + this.take(zeros);
  }
}

export type BitField = readonly [value: number, bits: number];

/** Fields of up to 16 bits, then `tail` with no gap, then zeros to the end of the byte. */
export function packBits(fields: readonly BitField[], tail: Uint8Array): Buffer {
  const bytes = Buffer.alloc(Math.ceil(fields.reduce((sum, [, bits]) => sum + bits, 0) / 8) + tail.length);
  let at = 0;
  let held = 0;
  let heldBits = 0;
  const put = (value: number, bits: number): void => {
    held = (held << bits) | value;
    for (heldBits += bits; heldBits >= 8;) bytes[at++] = held >> (heldBits -= 8);
  };
  for (const [value, bits] of fields) put(value, bits);
  for (const byte of tail) put(byte, 8);
  if (heldBits > 0) put(0, 8 - heldBits);
  return bytes;
}
