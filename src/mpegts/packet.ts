/** The transport packet header (MIC notice 233; ISO/IEC 13818-1 2.4.3.2). `at` is the sync byte. */
import { HAS_ADAPTATION_FIELD, HAS_PAYLOAD, HEADER_SIZE, PACKET_SIZE, PCR_FLAG } from './constants.js';
import type { PacketFormat } from './framing.js';

export function pidOf(bytes: Uint8Array, at: number): number {
  return ((bytes[at + 1] & 0x1f) << 8) | bytes[at + 2];
}

/** Where the payload starts within the packet; PACKET_SIZE when there is none. */
export function payloadOffset(bytes: Uint8Array, at: number): number {
  const flags = bytes[at + 3];
  if (!(flags & HAS_PAYLOAD)) return PACKET_SIZE;
  return flags & HAS_ADAPTATION_FIELD ? Math.min(PACKET_SIZE, HEADER_SIZE + 1 + bytes[at + 4]) : HEADER_SIZE;
}

export const payloadOf = (bytes: Buffer, at: number): Buffer =>
  bytes.subarray(at + payloadOffset(bytes, at), at + PACKET_SIZE);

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
