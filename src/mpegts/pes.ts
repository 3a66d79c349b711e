/** PES packets and their time stamps (ISO/IEC 13818-1 2.4.3.6). Times count at 90 kHz, and wrap. */
import { CONTINUITY_COUNTER, PACKET_SIZE, PAYLOAD_UNIT_START, PCR_MODULUS } from './constants.js';
import { payloadOf } from './packet.js';

/** The start code, stream_id and PES_packet_length. */
const FIXED_SIZE = 6;
/** Two bytes of flags and PES_header_data_length stand between those and the time stamps. */
const STAMPS_AT = FIXED_SIZE + 3;
const STAMP_SIZE = 5;
const MARKER_BITS = 0x80;
const DATA_ALIGNMENT = 0x04;
const HAS_PTS = 0x80;
const HAS_PTS_AND_DTS = 0xc0;
/** The largest PES that is assembled. It is several times the largest picture of 8K. */
const PES_SIZE_LIMIT = 32 << 20;

/** A PES packet as it was read. `data` shares the memory of the input. */
export interface Pes {
  streamId: number;
  pts: number | undefined;
  dts: number | undefined;
  data: Buffer;
}

/** The header of a PES packet that is to be written. Times are whole, and not negative. */
export interface PesHeader {
  streamId: number;
  pts: number;
  /** It is left out if it equals the PTS. */
  dts?: number;
  /** data_alignment_indicator: the data starts with an access unit. */
  isAligned?: boolean;
}

const startsPes = (bytes: Buffer): boolean => bytes.length >= FIXED_SIZE && bytes.readUIntBE(0, 3) === 1;

/** A time stamp is stored as 3, 15 and 15 bits, each with a marker bit behind it. */
const readStamp = (bytes: Buffer, at: number): number =>
  ((bytes[at] >> 1) & 7) * 2 ** 30 +
  (bytes.readUInt16BE(at + 1) >> 1) * 2 ** 15 +
  (bytes.readUInt16BE(at + 3) >> 1);

function writeStamp(bytes: Buffer, at: number, kind: number, time: number): void {
  const value = time % PCR_MODULUS;
  bytes[at] = kind | ((value / 2 ** 30) << 1) | 1;
  bytes.writeUInt16BE((((value / 2 ** 15) & 0x7fff) << 1) | 1, at + 1);
  bytes.writeUInt16BE(((value & 0x7fff) << 1) | 1, at + 3);
}

/** The whole size of the PES that starts with `bytes`, if its header gives one. */
export function pesSize(bytes: Buffer): number | undefined {
  const length = startsPes(bytes) ? bytes.readUInt16BE(4) : 0;
  return length > 0 ? FIXED_SIZE + length : undefined;
}

/** Reads a PES, or the start of one. Undefined unless `bytes` has a whole header. */
export function parsePes(bytes: Buffer): Pes | undefined {
  const stampsRoom = bytes[STAMPS_AT - 1];
  if (!startsPes(bytes) || !(STAMPS_AT + stampsRoom <= bytes.length)) return undefined;
  const hasPts = bytes[7] & HAS_PTS && stampsRoom >= STAMP_SIZE;
  const hasDts = bytes[7] >= HAS_PTS_AND_DTS && stampsRoom >= 2 * STAMP_SIZE;
  return {
    streamId: bytes[3],
    pts: hasPts ? readStamp(bytes, STAMPS_AT) : undefined,
    dts: hasDts ? readStamp(bytes, STAMPS_AT + STAMP_SIZE) : undefined,
    data: bytes.subarray(STAMPS_AT + stampsRoom, pesSize(bytes)),
  };
}

export const pesHeaderSize = ({ pts, dts = pts }: PesHeader): number =>
  STAMPS_AT + (dts === pts ? STAMP_SIZE : 2 * STAMP_SIZE);

/** A PES that is too long for PES_packet_length gets a length of 0, which means that it is unbounded. */
export function writePesHeader(bytes: Buffer, at: number, header: PesHeader, dataSize: number): void {
  const { streamId, pts, dts = pts, isAligned } = header;
  const size = pesHeaderSize(header);
  const length = size - FIXED_SIZE + dataSize;
  bytes.writeUInt32BE(0x100 | streamId, at);
  bytes.writeUInt16BE(length > 0xffff ? 0 : length, at + 4);
  bytes[at + 6] = isAligned ? MARKER_BITS | DATA_ALIGNMENT : MARKER_BITS;
  bytes[at + 7] = dts === pts ? HAS_PTS : HAS_PTS_AND_DTS;
  bytes[at + 8] = size - STAMPS_AT;
  writeStamp(bytes, at + STAMPS_AT, dts === pts ? 0x20 : 0x30, pts);
  if (dts !== pts) writeStamp(bytes, at + STAMPS_AT + STAMP_SIZE, 0x10, dts);
}

export interface PesListener {
  /** Gets each whole PES, in memory that it may keep. */
  onPes(pes: Pes): void;
  /** Told that packets are lost. The PES that they belong to is dropped. */
  onLoss?(): void;
  /** Told that a PES is larger than 32 MiB. It is dropped. */
  onOversize?(): void;
}

/** Joins the clear packets of one PID into PES packets. A repeated packet counts once. */
export class PesAssembler {
  private buffer = Buffer.alloc(0);
  /** It is -1 while no PES is open. */
  private size = -1;
  private last: Buffer | undefined;

  constructor(private readonly listener: PesListener) {}

  /** Takes the packet whose sync byte is at `at`, and keeps none of its memory. */
  feed(bytes: Buffer, at: number): void {
    const payload = payloadOf(bytes, at);
    if (payload.length === 0) return;
    const step = this.last ? (bytes[at + 3] - this.last[3]) & CONTINUITY_COUNTER : 1;
    if (step === 0 && this.last?.subarray(-payload.length).equals(payload)) return;
    bytes.copy((this.last ??= Buffer.alloc(PACKET_SIZE)), 0, at, at + PACKET_SIZE);
    if (step !== 1) {
      this.size = -1;
      this.listener.onLoss?.();
    }
    if (bytes[at + 1] & PAYLOAD_UNIT_START) {
      this.flush();
      this.size = 0;
    }
    if (this.size >= 0) this.append(payload);
  }

  /** Takes the open PES as whole, as at the end of the input. */
  flush(): void {
    const pes = parsePes(Buffer.from(this.buffer.subarray(0, Math.max(0, this.size))));
    this.size = -1;
    if (pes) this.listener.onPes(pes);
  }

  private append(payload: Buffer): void {
    const size = this.size + payload.length;
    if (size > PES_SIZE_LIMIT) {
      this.size = -1;
      return this.listener.onOversize?.();
    }
    if (size > this.buffer.length)
      this.buffer = Buffer.concat([this.buffer], Math.max(4096, this.buffer.length * 2));
    this.size += payload.copy(this.buffer, this.size);
    if (size >= FIXED_SIZE && size >= (pesSize(this.buffer) ?? Infinity)) this.flush();
  }
}
