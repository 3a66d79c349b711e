const POLYNOMIAL = 0x04c11db7;

const TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ POLYNOMIAL : crc << 1;
  return crc;
});

/** CRC-32/MPEG-2 (ISO/IEC 13818-1 annex A). Over a section with its CRC it gives zero. */
export function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let index = 0; index < bytes.length; index++) crc = (crc << 8) ^ TABLE[(crc >>> 24) ^ bytes[index]];
  return crc >>> 0;
}
