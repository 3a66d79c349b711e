/** The transport packet header (MIC notice 233; ISO/IEC 13818-1 2.4.3.2). `at` is the sync byte. */
import type { PacketFormat } from './framing.js';

export const PACKET_SIZE = 188;
export const HEADER_SIZE = 4;
export const SYNC_BYTE = 0x47;
export const PID_COUNT = 0x2000;
export const PAT_PID = 0x0000;
export const CAT_PID = 0x0001;
export const NULL_PID = 0x1fff;

// In byte 1.
export const TRANSPORT_ERROR = 0x80;
export const PAYLOAD_UNIT_START = 0x40;
// In byte 3. STD-B25 table 4-79: 10 is the even key, 11 the odd key.
export const SCRAMBLED = 0x80;
export const ODD_KEY = 0x40;
export const HAS_ADAPTATION_FIELD = 0x20;
export const HAS_PAYLOAD = 0x10;
export const CONTINUITY_COUNTER = 0x0f;

export const PCR_FLAG = 0x10;
export const PCR_HZ = 90_000;
export const PCR_MODULUS = 2 ** 33;

export function pidOf(bytes: Uint8Array, at: number): number {
  return ((bytes[at + 1] & 0x1f) << 8) | bytes[at + 2];
}

/** Where the payload starts within the packet; PACKET_SIZE when there is none. */
export function payloadOffset(bytes: Uint8Array, at: number): number {
  const flags = bytes[at + 3];
  if (!(flags & HAS_PAYLOAD)) return PACKET_SIZE;
  return flags & HAS_ADAPTATION_FIELD ? Math.min(PACKET_SIZE, HEADER_SIZE + 1 + bytes[at + 4]) : HEADER_SIZE;
}

/** The 90 kHz base of the packet's programme clock reference, if it has one. */
export function pcrOf(bytes: Buffer, at: number): number | undefined {
  const present = bytes[at + 3] & HAS_ADAPTATION_FIELD && bytes[at + 4] >= 7 && bytes[at + 5] & PCR_FLAG;
  return present ? bytes.readUInt32BE(at + 6) * 2 + (bytes[at + 10] >> 7) : undefined;
}

export const PACKET_FORMATS: readonly PacketFormat[] = [
  { size: 188, prefix: 0 },
  { size: 192, prefix: 4 },
  { size: 204, prefix: 0 },
];
