/** PES packets and their time stamps (ISO/IEC 13818-1 2.4.3.6). Times count at 90 kHz, and wrap. */
import { splitBytes } from '../util/bytes.js';
import {
  HAS_ADAPTATION_FIELD,
  HAS_PAYLOAD,
  HEADER_SIZE,
  PACKET_SIZE,
  PAYLOAD_UNIT_START,
  PCR_MODULUS,
  SYNC_BYTE,
} from './constants.js';

/** The start code, stream_id and PES_packet_length. */
const FIXED_SIZE = 6;
const HAS_PTS = 0x80;
const PTS_SIZE = 5;

export const wrapped = (time: number): number => ((time % PCR_MODULUS) + PCR_MODULUS) % PCR_MODULUS;

/** Negative if `to` is the earlier. */
export const timeBetween = (from: number, to: number): number =>
  wrapped(to - from + PCR_MODULUS / 2) - PCR_MODULUS / 2;

const startsPes = (bytes: Buffer): boolean => bytes.length >= FIXED_SIZE && bytes.readUIntBE(0, 3) === 1;

/** The whole size of the PES that starts with `bytes`, if it tells. */
export function pesSize(bytes: Buffer): number | undefined {
  const length = startsPes(bytes) ? bytes.readUInt16BE(4) : 0;
  return length > 0 ? FIXED_SIZE + length : undefined;
}

export function parsePes(
  bytes: Buffer,
): { streamId: number; pts: number | undefined; data: Buffer } | undefined {
  const dataAt = FIXED_SIZE + 3 + bytes[8];
  if (!startsPes(bytes) || !(dataAt <= bytes.length)) return undefined;
  const pts =
    bytes[7] & HAS_PTS && bytes[8] >= PTS_SIZE
      ? ((bytes[9] >> 1) & 7) * 2 ** 30 +
        (bytes.readUInt16BE(10) >> 1) * 2 ** 15 +
        (bytes.readUInt16BE(12) >> 1)
      : undefined;
  return { streamId: bytes[3], pts, data: bytes.subarray(dataAt, pesSize(bytes)) };
}

/** The packets of one PES, still without PID and counter. */
export function packetizePes(streamId: number, time: number, data: Buffer): Buffer[] {
  const pts = wrapped(Math.round(time));
  const header = Buffer.of(
    0,
    0,
    1,
    streamId,
    0,
    0,
    0x80,
    HAS_PTS,
    PTS_SIZE,
    0x21 | ((pts / 2 ** 30) << 1),
    0,
    0,
    0,
    0,
  );
  const length = header.length - FIXED_SIZE + data.length;
  header.writeUInt16BE(length > 0xffff ? 0 : length, 4);
  header.writeUInt16BE((((pts / 2 ** 15) & 0x7fff) << 1) | 1, 10);
  header.writeUInt16BE(((pts & 0x7fff) << 1) | 1, 12);
  return splitBytes(Buffer.concat([header, data]), PACKET_SIZE - HEADER_SIZE).map((payload, index) => {
    const packet = Buffer.allocUnsafe(PACKET_SIZE).fill(0xff);
    const room = PACKET_SIZE - HEADER_SIZE - payload.length;
    const flags = room > 0 ? HAS_ADAPTATION_FIELD | HAS_PAYLOAD : HAS_PAYLOAD;
    packet.set([SYNC_BYTE, index === 0 ? PAYLOAD_UNIT_START : 0, 0, flags, room - 1, 0]);
    payload.copy(packet, HEADER_SIZE + room);
    return packet;
  });
}
