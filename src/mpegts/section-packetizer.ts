import { splitBytes } from '../util/bytes.js';
import {
  CONTINUITY_COUNTER,
  HAS_PAYLOAD,
  HEADER_SIZE,
  PACKET_SIZE,
  PAYLOAD_UNIT_START,
  SYNC_BYTE,
} from './constants.js';
import type { PacketFormat } from './framing.js';

/** Cuts sections into packets, keeping a continuity counter for each PID. */
export class SectionPacketizer {
  private readonly counters = new Map<number, number>();

  /** The counter of the last packet made for `pid`. */
  lastCounter(pid: number): number {
    return this.counters.get(pid) ?? CONTINUITY_COUNTER;
  }

  packetize(pid: number, section: Buffer): Buffer[] {
    const pointerField = Buffer.of(0);
    return splitBytes(Buffer.concat([pointerField, section]), PACKET_SIZE - HEADER_SIZE).map(
      (payload, index) => {
        const counter = (this.lastCounter(pid) + 1) & CONTINUITY_COUNTER;
        this.counters.set(pid, counter);
        const packet = Buffer.alloc(PACKET_SIZE, 0xff);
        packet.set([
          SYNC_BYTE,
          (index === 0 ? PAYLOAD_UNIT_START : 0) | (pid >> 8),
          pid,
          HAS_PAYLOAD | counter,
        ]);
        payload.copy(packet, HEADER_SIZE);
        return packet;
      },
    );
  }
}

/** An added packet as it is stored: it borrows the time stamp or the trailer of its stored neighbour. */
export function inFormatOf(packet: Buffer, neighbour: Buffer, { prefix }: PacketFormat): Buffer[] {
  return [neighbour.subarray(0, prefix), packet, neighbour.subarray(prefix + PACKET_SIZE)];
}
