/** Puts pictures, sound and captions into PES packets, and those into TS packets (ISO/IEC 13818-1 2.4.3). */
import { uint16Bytes } from '../../src/util/bytes.js';
import {
  CONTINUITY_COUNTER,
  HAS_ADAPTATION_FIELD,
  HAS_PAYLOAD,
  HEADER_SIZE,
  PACKET_SIZE,
  PAYLOAD_UNIT_START,
  PCR_FLAG,
  PCR_MODULUS,
  SYNC_BYTE,
} from '../../src/mpegts/constants.js';

const DATA_ALIGNED = 0x84;
const HAS_PTS = 0x80;
const ROOM = PACKET_SIZE - HEADER_SIZE;

/** 3, 15 and 15 bits, each with a marker bit behind it. */
function ptsField(ticks: number): number[] {
  const part = (shift: number): number =>
    ((Math.floor((ticks % PCR_MODULUS) / 2 ** shift) % 2 ** 15) << 1) | 1;
  return [0x20 | part(30), ...uint16Bytes(part(15)), ...uint16Bytes(part(0))];
}

function pcrField(ticks: number): Buffer {
  const field = Buffer.of(PCR_FLAG, 0, 0, 0, 0, ((ticks % 2) << 7) | 0x7e, 0);
  field.writeUInt32BE(Math.floor((ticks % PCR_MODULUS) / 2), 1);
  return field;
}

export function buildPes(streamId: number, pts: number, data: Buffer): Buffer {
  const header = [DATA_ALIGNED, HAS_PTS, 5, ...ptsField(pts)];
  return Buffer.concat([
    Buffer.of(0, 0, 1, streamId, ...uint16Bytes(header.length + data.length), ...header),
    data,
  ]);
}

export class PesPacketizer {
  private counter = 0;

  constructor(private readonly pid: number) {}

  packetize(pes: Buffer, pcr?: number): Buffer[] {
    const packets: Buffer[] = [];
    for (let at = 0; at < pes.length;) {
      const clock = at === 0 && pcr !== undefined ? pcrField(pcr) : undefined;
      const size = Math.min(pes.length - at, clock ? ROOM - 1 - clock.length : ROOM);
      const packet = Buffer.allocUnsafe(PACKET_SIZE).fill(0xff);
      packet[0] = SYNC_BYTE;
      packet.writeUInt16BE((at === 0 ? PAYLOAD_UNIT_START << 8 : 0) | this.pid, 1);
      packet[3] = HAS_PAYLOAD | (this.counter++ & CONTINUITY_COUNTER);
      if (size < ROOM) {
        packet[3] |= HAS_ADAPTATION_FIELD;
        // Where the field is its length alone, the payload overwrites the flags.
        packet.set([ROOM - 1 - size, ...(clock ?? [0])], HEADER_SIZE);
      }
      at += pes.copy(packet, PACKET_SIZE - size, at, at + size);
      packets.push(packet);
    }
    return packets;
  }
}
