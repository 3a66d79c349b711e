import { decodeTime, formatDay, fromBcd, unwrapMjd } from '../util/broadcast-time.js';
import { toHex } from '../util/bytes.js';
import { Cursor, LayoutError } from '../util/cursor.js';
import { MMT_REGION, type Region } from './region.js';
import { UNKNOWN_CHARACTER } from './text/arib-text.js';

/** Reads the kinds of field that descriptors have. */
export class FieldReader extends Cursor {
  constructor(
    bytes: Buffer,
    readonly region: Region,
  ) {
    super(bytes);
  }

  get isMmt(): boolean {
    return this.region === MMT_REGION;
  }

  componentTag(): number {
    return this.isMmt ? this.uint16() : this.uint8();
  }

  /** As `counted`, for the fields whose length has 16 bits in MMT. */
  longCounted(): Buffer {
    return this.take(this.isMmt ? this.uint16() : this.uint8());
  }

  /** A reader of some of its bytes. */
  part(bytes: Buffer): FieldReader {
    return new FieldReader(bytes, this.region);
  }

  text(bytes = this.counted()): string {
    return this.region.decodeText(bytes);
  }

  hex(bytes = this.rest()): string {
    return toHex(bytes);
  }

  /** A language, a country or the like, in ASCII. */
  code(length = 3): string {
    let code = '';
    while (code.length < length) {
      const byte = this.uint8();
      code += byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : UNKNOWN_CHARACTER;
    }
    return code;
  }

  day(): string {
    return formatDay(unwrapMjd(this.uint16()));
  }

  time(): string | null {
    return this.region.format(decodeTime(this.take(5)));
  }

  /** Two decimal digits a byte. */
  decimal(bytes: Uint8Array): number {
    const value = bytes.reduce((total, byte) => total * 100 + fromBcd(byte), 0);
    if (Number.isNaN(value)) throw new LayoutError('not decimal');
    return value;
  }
}
