const POLYNOMIAL = 0x04c11db7;

/** The CRC is linear, so the entry of each single bit gives those of all bytes whose highest bit it is. */
const TABLE = new Int32Array(256);
for (let bit = 1, crc = POLYNOMIAL; bit < 256; bit <<= 1, crc = crc < 0 ? (crc << 1) ^ POLYNOMIAL : crc << 1)
  for (let lower = 0; lower < bit; lower++) TABLE[bit + lower] = crc ^ TABLE[lower];

/** Schedules have long sections, and megabytes of them. */
const LONG = 512;
/** TABLE for a byte that has 0 to 7 more behind it. It is made when the first long section comes. */
let sliced: Int32Array | undefined;

function slice(): Int32Array {
  const tables = new Int32Array(8 * 256);
  tables.set(TABLE);
  for (let at = 256; at < tables.length; at++)
    tables[at] = (tables[at - 256] << 8) ^ TABLE[tables[at - 256] >>> 24];
  return tables;
}

/** Eight bytes a step, up to `end`. */
function crcOfWords(bytes: Uint8Array, end: number): number {
  const tables = (sliced ??= slice());
  const view = new DataView(bytes.buffer, bytes.byteOffset, end);
  const of = (word: number, first: number): number =>
    tables[first + 768 + (word >>> 24)] ^
    tables[first + 512 + ((word >> 16) & 255)] ^
    tables[first + 256 + ((word >> 8) & 255)] ^
    tables[first + (word & 255)];
  let crc = -1;
  for (let at = 0; at < end; at += 8) crc = of(crc ^ view.getInt32(at), 1024) ^ of(view.getInt32(at + 4), 0);
  return crc;
}

/** CRC-32/MPEG-2 (ISO/IEC 13818-1 annex A). Over a section with its CRC it gives zero. */
export function crc32(bytes: Uint8Array): number {
  let index = bytes.length < LONG ? 0 : bytes.length & ~7;
  let crc = index === 0 ? -1 : crcOfWords(bytes, index);
  for (; index < bytes.length; index++) crc = (crc << 8) ^ TABLE[(crc >>> 24) ^ bytes[index]];
  return crc >>> 0;
}
