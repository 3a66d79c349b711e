import type { PacketHandler } from '../../../io/packet-reader.js';
import { TLV_HEADER_SIZE, TlvType } from '../../../mmt/constants.js';
import { TLV_FORMAT, tlvSize } from '../../../mmt/packet.js';

/** Where CID_header_type lies in a TLV packet (MIC notice 233, table 11). */
const TYPE_AT = TLV_HEADER_SIZE + 2;
/** The size of each full header. The type of its compressed form is one higher. */
const FULL_SIZES: Partial<Record<number, number>> = { 0x20: 20, 0x60: 42 };
const COMPRESSED_IPV4 = 0x21;
const CONTEXT_COUNT = 0x1000;

const contextOf = (bytes: Buffer, at: number): number | undefined =>
  bytes[at + 1] === TlvType.compressed && tlvSize(bytes, at) > TYPE_AT
    ? bytes.readUInt16BE(at + TLV_HEADER_SIZE) >> 4
    : undefined;

/** Undefined if the packet has no room for it, or is of the other IP version. */
function withFullHeader(packet: Buffer, header: Buffer): Buffer | undefined {
  if (packet[TYPE_AT] !== header[0] + 1) return undefined;
  const payloadAt = TYPE_AT + (packet[TYPE_AT] === COMPRESSED_IPV4 ? 3 : 1);
  const full = Buffer.concat([packet.subarray(0, TYPE_AT), header, packet.subarray(payloadAt)]);
  if (full.length - TLV_HEADER_SIZE > 0xffff) return undefined;
  full.writeUInt16BE(full.length - TLV_HEADER_SIZE, 2);
  // IPv4's identification is the packet's own.
  packet.copy(full, TYPE_AT + 3, TYPE_AT + 1, payloadAt);
  return full;
}

/**
 * Keeps the contexts of compressed IP whole while packets are left out: their sequence numbers have no gap, and the
 * full header of a packet that goes moves to the next that stays.
 */
export class CompressedIpWriter {
  private readonly pendingHeaders = new Map<number, Buffer>();
  private readonly sequences = new Int8Array(CONTEXT_COUNT).fill(-1);

  constructor(private readonly output: PacketHandler) {}

  leaveOut(bytes: Buffer, at: number): void {
    const context = contextOf(bytes, at);
    const size = FULL_SIZES[bytes[at + TYPE_AT]];
    if (context !== undefined && size !== undefined)
      this.pendingHeaders.set(context, Buffer.from(bytes.subarray(at + TYPE_AT, at + TYPE_AT + 1 + size)));
  }

  /** It changes the packet in place. */
  pass(bytes: Buffer, at: number): void {
    const context = contextOf(bytes, at);
    if (context === undefined) return this.output(bytes, at, TLV_FORMAT);
    const last = this.sequences[context];
    const sequenceAt = at + TLV_HEADER_SIZE + 1;
    this.sequences[context] = (last < 0 ? bytes[sequenceAt] : last + 1) & 15;
    bytes[sequenceAt] = (bytes[sequenceAt] & 0xf0) | this.sequences[context];
    const pending = this.pendingHeaders.get(context);
    const full = pending && withFullHeader(bytes.subarray(at, at + tlvSize(bytes, at)), pending);
    if (pending && (full ?? bytes[at + TYPE_AT] in FULL_SIZES)) this.pendingHeaders.delete(context);
    this.output(full ?? bytes, full ? 0 : at, TLV_FORMAT);
  }
}
