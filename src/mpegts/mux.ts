/** Writes sections, PES packets and clock references as TS packets (ISO/IEC 13818-1 2.4.3). Times count at 90 kHz. */
import { splitBytes } from '../util/bytes.js';
import {
  CONTINUITY_COUNTER,
  DISCONTINUITY_FLAG,
  HAS_ADAPTATION_FIELD,
  HAS_PAYLOAD,
  HEADER_SIZE,
  NULL_PID,
  PACKET_SIZE,
  PAYLOAD_SIZE,
  PAYLOAD_UNIT_START,
  PCR_FLAG,
  PCR_MODULUS,
  PID_COUNT,
  RANDOM_ACCESS_FLAG,
  SYNC_BYTE,
} from './constants.js';
import type { PacketFormat } from './framing.js';
import { pesHeaderSize, writePesHeader, type PesHeader } from './pes.js';
import { payloadOffset } from './packet.js';

/** The PCR follows the length and the flags of the adaptation field. */
const PCR_AT = HEADER_SIZE + 2;
const PCR_SIZE = 6;

/** A PES packet that is to be written. */
export interface OutgoingPes extends PesHeader {
  pid: number;
  data: Buffer;
  /** A few bytes that go in front of `data`, so that the caller need not join the two. */
  prefix?: Buffer;
  isRandomAccess?: boolean;
  /** It goes into the first packet. */
  pcr?: number;
}

/** Writes the header of a packet that has `size` bytes of payload, stuffs the rest, and returns where the payload goes. */
function writeHeader(
  bytes: Buffer,
  at: number,
  pid: number,
  counter: number,
  size: number,
  flags = 0,
): number {
  const room = PAYLOAD_SIZE - size;
  bytes[at] = SYNC_BYTE;
  bytes[at + 1] = pid >> 8;
  bytes[at + 2] = pid;
  bytes[at + 3] =
    (room > 0 ? HAS_ADAPTATION_FIELD : 0) | (size > 0 ? HAS_PAYLOAD : 0) | (counter & CONTINUITY_COUNTER);
  if (room > 0) bytes[at + 4] = room - 1;
  if (room > 1) bytes.fill(0xff, at + 5, at + HEADER_SIZE + room)[at + 5] = flags;
  return at + HEADER_SIZE + room;
}

function writePcr(bytes: Buffer, at: number, time: number): void {
  const base = time % PCR_MODULUS;
  bytes.writeUInt32BE(Math.floor(base / 2), at + PCR_AT);
  bytes.writeUInt16BE(((base % 2) << 15) | 0x7e00, at + PCR_AT + 4);
}

/** One packet. A short payload gets an adaptation field of stuffing in front of it. */
export function buildPacket(pid: number, counter: number, payload: Buffer, startsUnit = false): Buffer {
  const packet = Buffer.allocUnsafe(PACKET_SIZE);
  payload.copy(packet, writeHeader(packet, 0, pid, counter, payload.length));
  if (startsUnit) packet[1] |= PAYLOAD_UNIT_START;
  return packet;
}

export const buildNullPacket = (): Buffer => buildPacket(NULL_PID, 0, Buffer.alloc(PAYLOAD_SIZE, 0xff));

/** A packet without a payload, which has the PCR and the discontinuity flag of the packet at `at`. */
export function copyPcr(pid: number, bytes: Buffer, at: number): Buffer {
  const packet = Buffer.allocUnsafe(PACKET_SIZE);
  writeHeader(packet, 0, pid, 0, 0, (bytes[at + 5] & DISCONTINUITY_FLAG) | PCR_FLAG);
  bytes.copy(packet, PCR_AT, at + PCR_AT, at + PCR_AT + PCR_SIZE);
  return packet;
}

/** Makes the payload of the packet at `at` into stuffing. Its adaptation field, and so its PCR, stays. */
export function dropPayload(bytes: Buffer, at: number, counter: number): void {
  bytes.fill(0xff, at + payloadOffset(bytes, at), at + PACKET_SIZE);
  bytes[at + 1] &= ~PAYLOAD_UNIT_START;
  bytes[at + 3] = HAS_ADAPTATION_FIELD | counter;
  bytes[at + 4] = PAYLOAD_SIZE - 1;
}

/** Gives the packet at `at` another PID and continuity counter. */
export function relabel(bytes: Buffer, at: number, pid: number, counter: number): void {
  bytes[at + 1] = (bytes[at + 1] & 0xe0) | (pid >> 8);
  bytes[at + 2] = pid;
  bytes[at + 3] = (bytes[at + 3] & ~CONTINUITY_COUNTER) | (counter & CONTINUITY_COUNTER);
}

/** An added packet as it is stored: it borrows the time stamp or the trailer of its stored neighbour. */
export function inFormatOf(packet: Buffer, neighbour: Buffer, { prefix }: PacketFormat): Buffer[] {
  return [neighbour.subarray(0, prefix), packet, neighbour.subarray(prefix + PACKET_SIZE)];
}

/** Writes packets into one block of memory, and allocates nothing for them. It keeps a counter for each PID. */
export class TsMux {
  /** The block is followed by a copy of the data being written, since copies within one buffer are the cheapest. */
  private readonly bytes: Buffer;
  private readonly blockSize: number;
  private readonly counters = new Uint8Array(PID_COUNT);
  private filled = 0;

  /** `write` gets up to `blockPackets` whole packets, whose memory is reused once it returns. */
  constructor(
    private readonly write: (bytes: Buffer) => void,
    blockPackets = 1024,
  ) {
    this.blockSize = blockPackets * PACKET_SIZE;
    this.bytes = Buffer.allocUnsafeSlow(2 * this.blockSize);
  }

  /** The counter of the last packet on `pid` that had a payload. */
  lastCounter(pid: number): number {
    return (this.counters[pid] - 1) & CONTINUITY_COUNTER;
  }

  flush(): void {
    if (this.filled > 0) this.write(this.bytes.subarray(0, this.filled));
    this.filled = 0;
  }

  section(pid: number, section: Buffer): void {
    // The pointer field comes first.
    for (let done = -1; done < section.length; done += PAYLOAD_SIZE) {
      const at = this.begin(pid, done < 0, PAYLOAD_SIZE);
      this.bytes.fill(0xff, at, at + PAYLOAD_SIZE)[at] = 0;
      section.copy(this.bytes, done < 0 ? at + 1 : at, Math.max(0, done), done + PAYLOAD_SIZE);
    }
  }

  /** Adds a packet without a payload. Its counter is always 0, so `pid` must carry nothing but the PCR. */
  pcr(pid: number, time: number, isDiscontinuous = false): void {
    this.begin(pid, false, 0, isDiscontinuous ? PCR_FLAG | DISCONTINUITY_FLAG : PCR_FLAG);
    writePcr(this.bytes, this.filled - PACKET_SIZE, time);
  }

  pes(pes: OutgoingPes): void {
    const { bytes, blockSize } = this;
    const { pid, prefix, data, pcr } = pes;
    const flags = (pes.isRandomAccess ? RANDOM_ACCESS_FLAG : 0) | (pcr === undefined ? 0 : PCR_FLAG);
    const adaptationSize = (flags ? 2 : 0) + (pcr === undefined ? 0 : PCR_SIZE);
    const prefixSize = prefix?.length ?? 0;
    const headSize = pesHeaderSize(pes) + prefixSize;
    const firstSize = Math.min(data.length, PAYLOAD_SIZE - adaptationSize - headSize);
    const at = this.begin(pid, true, headSize + firstSize, flags);
    if (pcr !== undefined) writePcr(bytes, this.filled - PACKET_SIZE, pcr);
    writePesHeader(bytes, at, pes, prefixSize + data.length);
    prefix?.copy(bytes, at + headSize - prefixSize);
    data.copy(bytes, at + headSize, 0, firstSize);
    const stride = (blockSize / PACKET_SIZE) * PAYLOAD_SIZE;
    for (let done = firstSize; done < data.length; done += stride) {
      const end = blockSize + data.copy(bytes, blockSize, done, done + stride);
      for (let from = blockSize; from < end; from += PAYLOAD_SIZE) {
        const size = Math.min(PAYLOAD_SIZE, end - from);
        bytes.copyWithin(this.begin(pid, false, size), from, from + size);
      }
    }
  }

  /** Adds a packet with room for `size` bytes, and returns where they go. */
  private begin(pid: number, startsUnit: boolean, size: number, flags = 0): number {
    if (this.filled === this.blockSize) this.flush();
    const { bytes, filled: at } = this;
    const payloadAt = writeHeader(bytes, at, pid, size > 0 ? this.counters[pid]++ : 0, size, flags);
    if (startsUnit) bytes[at + 1] |= PAYLOAD_UNIT_START;
    this.filled += PACKET_SIZE;
    return payloadAt;
  }
}

/** A mux for callers that put a few packets among others. It returns them, and the caller may keep and change them. */
export class Packetizer {
  private readonly packets: Buffer[] = [];
  private readonly mux = new TsMux(
    (bytes) => this.packets.push(...splitBytes(Buffer.from(bytes), PACKET_SIZE)),
    16,
  );

  /** The counter of the last packet made for `pid`. */
  lastCounter(pid: number): number {
    return this.mux.lastCounter(pid);
  }

  packetize(pid: number, section: Buffer): Buffer[] {
    this.mux.section(pid, section);
    return this.take();
  }

  packetizePes(pes: OutgoingPes): Buffer[] {
    this.mux.pes(pes);
    return this.take();
  }

  packetizePcr(pid: number, time: number): Buffer[] {
    this.mux.pcr(pid, time);
    return this.take();
  }

  private take(): Buffer[] {
    this.mux.flush();
    return this.packets.splice(0);
  }
}
