import { splitBytes, uint16Bytes } from '../../../util/bytes.js';
import { RecentMap } from '../../../util/recent-map.js';
import {
  IPV4_HEADER_SIZE,
  IPV6_HEADER_SIZE,
  UDP_HEADER_SIZE,
  internetChecksum,
  sourceAddressAt,
} from '../../../mmt/ip/packet.js';
import { MMTP_HEADER_SIZE, TLV_HEADER_SIZE, TlvType, UDP } from '../../../mmt/constants.js';
import { writeIpv4Checksum, type TlvPacket } from '../../../mmt/packet.js';

/** With its headers, a packet stays within Ethernet's 1,500 bytes. */
const FRAGMENT_SIZE = 1400;
/** The reserved bit and RAP_flag: no packet counter, FEC or header extension. */
const PLAIN_FLAGS = 0x05;

/** `mmtp` in the IP flow of `model`, without its IP options. */
function inFlowOf(bytes: Buffer, start: number, model: TlvPacket, mmtp: Buffer): Buffer {
  const type = bytes[start + 1];
  const ipSize = type === TlvType.ipv4 ? IPV4_HEADER_SIZE : IPV6_HEADER_SIZE;
  const headers =
    type === TlvType.compressed
      ? [bytes.subarray(start, model.mmtpAt)]
      : [
          bytes.subarray(start, start + TLV_HEADER_SIZE + ipSize),
          bytes.subarray(model.udpAt, model.udpAt + 4),
          uint16Bytes(UDP_HEADER_SIZE + mmtp.length),
          uint16Bytes(0),
        ];
  const packet = Buffer.concat([...headers, mmtp]);
  const ip = packet.subarray(TLV_HEADER_SIZE);
  packet.writeUInt16BE(ip.length, 2);
  if (type === TlvType.compressed) return packet;
  if (type === TlvType.ipv4) {
    ip.set([0x45, ip[1], ...uint16Bytes(ip.length)]);
    writeIpv4Checksum(ip);
  } else ip.set([...uint16Bytes(ip.length - ipSize), UDP], 4);
  const view = new DataView(ip.buffer, ip.byteOffset, ip.length);
  // The addresses lie just before the UDP header. Zero would mean "no checksum" (RFC 768).
  const checksum = internetChecksum(view, sourceAddressAt(ip, 0), ip.length, UDP + ip.length - ipSize);
  ip.writeUInt16BE(checksum || 0xffff, ipSize + 6);
  return packet;
}

/** Sends messages in packets of their own, numbered with no gap (MIC notice 233, table 9, annex 2). */
export class MessageWriter {
  private readonly sequences = new RecentMap<number, number>(4096);

  /** The packets take their flow, packet_id and time from `model`, which has been read at `start`. */
  packetsOf(message: Buffer, bytes: Buffer, start: number, model: TlvPacket, stream: number): Buffer[] {
    return splitBytes(message, FRAGMENT_SIZE).map((piece, index, { length }) => {
      const fragment = length === 1 ? 0 : index === 0 ? 1 : index < length - 1 ? 2 : 3;
      const mmtp = Buffer.concat([
        bytes.subarray(model.mmtpAt, model.mmtpAt + MMTP_HEADER_SIZE),
        Buffer.of((fragment << 6) | (bytes[model.payloadAt] & 0x3c), length - 1 - index),
        piece,
      ]);
      const sequence = this.sequences.get(stream) ?? model.sequence;
      this.sequences.set(stream, (sequence + 1) >>> 0);
      mmtp[0] &= PLAIN_FLAGS;
      mmtp.writeUInt32BE(sequence, 8);
      return inFlowOf(bytes, start, model, mmtp);
    });
  }
}
