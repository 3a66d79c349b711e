/** Writes MMTP packets, and the IP and TLV headers around them (MIC notice 233, tables 7 and 9 to 11). */
import { splitBytes, uint16Bytes } from '../util/bytes.js';
import {
  Fragment,
  IPV6_OPTIONS,
  IP_OPTION,
  MMTP_HEADER_SIZE,
  TLV_HEADER_SIZE,
  TlvType,
  UDP,
  UDP_HEADER_SIZE,
} from './constants.js';
import { IPV4_HEADER_SIZE, IPV6_HEADER_SIZE, internetChecksum, sourceAddressAt } from './ip/packet.js';
import { writeIpv4Checksum, type TlvPacket } from './packet.js';

/** With all its headers and the mark of scrambling, an IP packet then stays within Ethernet's 1,500 bytes. */
export const PAYLOAD_LIMIT = 1400;

export interface MmtpHeader {
  /** The first byte, which has the RAP flag. */
  flags?: number;
  type: number;
  packetId: number;
  timestamp: number;
  sequence: number;
}

/** The fragmentation_indicator of one of `count` pieces. */
export function fragmentOf(index: number, count: number): number {
  if (count === 1) return Fragment.whole;
  return index === 0 ? Fragment.first : index < count - 1 ? Fragment.middle : Fragment.last;
}

/** The payloads of the signalling packets of one message (table 9, annex 2). */
export function messagePayloads(message: Buffer, reservedBits = 0): Buffer[] {
  return splitBytes(message, PAYLOAD_LIMIT).map((piece, index, { length }) =>
    Buffer.concat([Buffer.of((fragmentOf(index, length) << 6) | reservedBits, length - 1 - index), piece]),
  );
}

/** An MMTP packet, behind `room` bytes that are left for the caller to fill. */
export function buildMmtp(header: MmtpHeader, payload: Buffer, room = 0): Buffer {
  const { flags = 0, type, packetId, timestamp, sequence } = header;
  const bytes = Buffer.allocUnsafe(room + MMTP_HEADER_SIZE + payload.length);
  bytes.writeUInt32BE((flags << 24) | (type << 16) | packetId, room);
  bytes.writeUInt32BE(timestamp >>> 0, room + 4);
  bytes.writeUInt32BE(sequence >>> 0, room + 8);
  bytes.set(payload, room + MMTP_HEADER_SIZE);
  return bytes;
}

/**
 * A TLV packet with `content` in the IP flow of `model`, which has been read at `start`. The model's IP options are
 * left out, and so is the UDP checksum. `option` is the data of the IP layer's scrambling option. The caller checks
 * that the result is not too large for its length fields.
 */
export function inFlowOf(
  bytes: Buffer,
  start: number,
  model: TlvPacket,
  content: Buffer,
  option?: Buffer,
): Buffer {
  const type = bytes[start + 1];
  const isIpv4 = type === TlvType.ipv4;
  const headers =
    type === TlvType.compressed
      ? [bytes.subarray(start, model.mmtpAt)]
      : [
          bytes.subarray(start, start + TLV_HEADER_SIZE + (isIpv4 ? IPV4_HEADER_SIZE : IPV6_HEADER_SIZE)),
          ...(option ? [isIpv4 ? ipv4Option(option) : ipv6Option(option)] : []),
          bytes.subarray(model.udpAt, model.udpAt + 4),
          uint16Bytes(UDP_HEADER_SIZE + content.length),
          uint16Bytes(0),
        ];
  const packet = Buffer.concat([...headers, content]);
  const ip = packet.subarray(TLV_HEADER_SIZE);
  packet.set(uint16Bytes(ip.length), 2);
  if (isIpv4) {
    const headerWords = (ip.length - UDP_HEADER_SIZE - content.length) / 4;
    ip.set([0x40 | headerWords, ip[1], ...uint16Bytes(ip.length)]);
    writeIpv4Checksum(ip);
  } else if (type === TlvType.ipv6)
    ip.set([...uint16Bytes(ip.length - IPV6_HEADER_SIZE), option ? IPV6_OPTIONS : UDP], 4);
  return packet;
}

/** Both are padded to the boundary that their version of IP asks for. */
const ipv4Option = (data: Buffer): Buffer => Buffer.of(IP_OPTION, 9, ...data, 0, 0, 0);
const ipv6Option = (data: Buffer): Buffer => Buffer.of(UDP, 1, IP_OPTION, 7, ...data, 1, 3, 0, 0, 0);

/** Fills in the UDP checksum of a TLV packet that has no IP options (RFC 768; RFC 8200 8.1). Compressed IP has none. */
export function withUdpChecksum(packet: Buffer): Buffer {
  if (packet[1] === TlvType.compressed) return packet;
  const ip = packet.subarray(TLV_HEADER_SIZE);
  const udpAt = packet[1] === TlvType.ipv4 ? IPV4_HEADER_SIZE : IPV6_HEADER_SIZE;
  const view = new DataView(ip.buffer, ip.byteOffset, ip.length);
  // The addresses lie just before the UDP header. Zero would mean that there is no checksum.
  const checksum = internetChecksum(view, sourceAddressAt(ip, 0), ip.length, UDP + ip.length - udpAt);
  ip.writeUInt16BE(checksum || 0xffff, udpAt + 6);
  return packet;
}
