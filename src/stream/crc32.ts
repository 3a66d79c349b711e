const POLYNOMIAL = 0x04c11db7;

/** The CRC is linear, so the entry of each single bit gives those of all bytes whose highest bit it is. */
const TABLE = new Int32Array(256);
for (let bit = 1, crc = POLYNOMIAL; bit < 256; bit <<= 1, crc = crc < 0 ? (crc << 1) ^ POLYNOMIAL : crc << 1)
  for (let lower = 0; lower < bit; lower++) TABLE[bit + lower] = crc ^ TABLE[lower];

/** CRC-32/MPEG-2 (ISO/IEC 13818-1 annex A). Over a section with its CRC it gives zero. */
export function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let index = 0; index < bytes.length; index++) crc = (crc << 8) ^ TABLE[(crc >>> 24) ^ bytes[index]];
  return crc >>> 0;
}
