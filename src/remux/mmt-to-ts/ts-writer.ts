/** Writes sections, PES packets and clock references as TS packets (ISO/IEC 13818-1 2.4.3). Times count at 90 kHz. */
import {
  CONTINUITY_COUNTER,
  HAS_ADAPTATION_FIELD,
  HAS_PAYLOAD,
  HEADER_SIZE,
  PACKET_SIZE,
  PAYLOAD_UNIT_START,
  PCR_FLAG,
  PCR_MODULUS,
  PID_COUNT,
  SYNC_BYTE,
} from '../../mpegts/constants.js';
import type { FrameTimes } from './mpu-timestamps.js';

const PAYLOAD_SIZE = PACKET_SIZE - HEADER_SIZE;
const BLOCK_SIZE = 1024 * PACKET_SIZE;
const STAMP_SIZE = 5;
const DISCONTINUITY = 0x80;
const RANDOM_ACCESS = 0x40;
const DATA_ALIGNMENT = 0x84;

export interface Pes extends FrameTimes {
  pid: number;
  streamId: number;
  isRandomAccess: boolean;
  prefix: Buffer | undefined;
  data: Buffer;
}

export class TsWriter {
  /** The block is followed by a copy of the data being written, since copies within one buffer are the cheapest. */
  private readonly bytes = Buffer.allocUnsafeSlow(2 * BLOCK_SIZE);
  private readonly counters = new Uint8Array(PID_COUNT);
  private filled = 0;

  /** `write` gets whole packets, whose memory is reused once it returns. */
  constructor(private readonly write: (bytes: Buffer) => void) {}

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

  pcr(pid: number, time: number, isDiscontinuous: boolean): void {
    const base = time % PCR_MODULUS;
    const at = this.begin(pid, false, 0, isDiscontinuous ? PCR_FLAG | DISCONTINUITY : PCR_FLAG) - PACKET_SIZE;
    this.bytes.writeUInt32BE(Math.floor(base / 2), at + 6);
    this.bytes.writeUInt16BE(((base % 2) << 15) | 0x7e00, at + 10);
  }

  pes({ pid, streamId, pts, dts, isRandomAccess, prefix, data }: Pes): void {
    const { bytes } = this;
    const stampsSize = dts === pts ? STAMP_SIZE : 2 * STAMP_SIZE;
    const headSize = 9 + stampsSize + (prefix?.length ?? 0);
    const firstSize = Math.min(data.length, PAYLOAD_SIZE - (isRandomAccess ? 2 : 0) - headSize);
    const at = this.begin(pid, true, headSize + firstSize, isRandomAccess ? RANDOM_ACCESS : 0);
    const length = headSize - 6 + data.length;
    bytes.writeUInt32BE(0x100 | streamId, at);
    bytes.writeUInt16BE(length > 0xffff ? 0 : length, at + 4);
    bytes[at + 6] = DATA_ALIGNMENT;
    bytes[at + 7] = dts === pts ? 0x80 : 0xc0;
    bytes[at + 8] = stampsSize;
    this.stamp(at + 9, dts === pts ? 0x20 : 0x30, pts);
    if (dts !== pts) this.stamp(at + 9 + STAMP_SIZE, 0x10, dts);
    prefix?.copy(bytes, at + 9 + stampsSize);
    data.copy(bytes, at + headSize, 0, firstSize);
    const stride = (BLOCK_SIZE / PACKET_SIZE) * PAYLOAD_SIZE;
    for (let done = firstSize; done < data.length; done += stride) {
      const end = BLOCK_SIZE + data.copy(bytes, BLOCK_SIZE, done, done + stride);
      for (let from = BLOCK_SIZE; from < end; from += PAYLOAD_SIZE) {
        const size = Math.min(PAYLOAD_SIZE, end - from);
        bytes.copyWithin(this.begin(pid, false, size), from, from + size);
      }
    }
  }

  /** Adds a packet with room for `size` bytes, and returns where they go. */
  private begin(pid: number, startsUnit: boolean, size: number, adaptationFlags = 0): number {
    if (this.filled === BLOCK_SIZE) this.flush();
    const { bytes, filled: at } = this;
    const room = PAYLOAD_SIZE - size;
    this.filled += PACKET_SIZE;
    bytes[at] = SYNC_BYTE;
    bytes[at + 1] = (startsUnit ? PAYLOAD_UNIT_START : 0) | (pid >> 8);
    bytes[at + 2] = pid;
    const counter = size > 0 ? HAS_PAYLOAD | (this.counters[pid]++ & CONTINUITY_COUNTER) : 0;
    bytes[at + 3] = (room > 0 ? HAS_ADAPTATION_FIELD : 0) | counter;
    if (room > 0) bytes[at + 4] = room - 1;
    if (room > 1) bytes.fill(0xff, at + 5, at + HEADER_SIZE + room)[at + 5] = adaptationFlags;
    return at + HEADER_SIZE + room;
  }

  private stamp(at: number, kind: number, time: number): void {
    const value = time % PCR_MODULUS;
    this.bytes[at] = kind | ((value / 2 ** 30) << 1) | 1;
    this.bytes.writeUInt16BE((((value / 2 ** 15) & 0x7fff) << 1) | 1, at + 1);
    this.bytes.writeUInt16BE(((value & 0x7fff) << 1) | 1, at + 3);
  }
}
