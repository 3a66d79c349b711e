/** Writes TLV and MMTP packets, and MMT-SI messages. */
import { splitBytes, uint16Bytes } from '../../src/util/bytes.js';
import { DirdError } from '../../src/util/errors.js';
import { writeIpv4Checksum, type TlvPacket } from '../../src/mmt/packet.js';
import {
  IPV6_OPTIONS,
  IP_OPTION,
  MMTP_HEADER_SIZE,
  MessageId,
  PayloadType,
  SCRAMBLING_ENTRY,
  TLV_HEADER_SIZE,
  TLV_SYNC,
  TlvType,
  UDP,
} from '../../src/mmt/constants.js';
import { message } from '../../src/messages/message.js';
import { sized } from './sized.js';

const FRAGMENT_SIZE = 1400;

export const tlv = (type: number, ...parts: Uint8Array[]): Buffer =>
  Buffer.concat([Buffer.of(TLV_SYNC, type), sized(...parts)]);
export const table = (id: number, ...parts: Uint8Array[]): Buffer =>
  Buffer.concat([Buffer.of(id, 0), sized(...parts)]);
export const signallingMessage = (id: number, content: Buffer): Buffer =>
  Buffer.concat([uint16Bytes(id), Buffer.of(0), sized(content)]);
export const descriptor = (tag: number, ...data: number[]): Buffer =>
  Buffer.of(...uint16Bytes(tag), data.length, ...data);

export function paMessage(tables: Buffer[], version = 0): Buffer {
  const content = sized(Buffer.of(tables.length), ...tables.map((entry) => entry.subarray(0, 4)), ...tables);
  return Buffer.concat([uint16Bytes(MessageId.pa), Buffer.of(version, 0, 0), content]);
}

export function mmtp(
  type: number,
  packetId: number,
  timestamp: number,
  sequence: number,
  payload: Buffer,
): Buffer {
  const header = Buffer.alloc(MMTP_HEADER_SIZE);
  header.writeUInt32BE((type << 16) | packetId);
  header.writeUInt32BE(timestamp >>> 0, 4);
  header.writeUInt32BE(sequence >>> 0, 8);
  return Buffer.concat([header, payload]);
}

/** The payloads of the signalling packets of one message. */
export function messagePayloads(content: Buffer): Buffer[] {
  return splitBytes(content, FRAGMENT_SIZE).map((piece, index, { length }) => {
    const fragment = length === 1 ? 0 : index === 0 ? 1 : index < length - 1 ? 2 : 3;
    return Buffer.concat([Buffer.of(fragment << 6, length - 1 - index), piece]);
  });
}

/** The signalling packets of one message. */
export function messagePackets(
  content: Buffer,
  packetId: number,
  timestamp: number,
  nextSequence: () => number,
): Buffer[] {
  return messagePayloads(content).map((payload) =>
    mmtp(PayloadType.messages, packetId, timestamp, nextSequence(), payload),
  );
}

/** The packet's MMTP part, with a scrambling entry in front of the header extension's others. */
export function withScramblingEntry(bytes: Buffer, { mmtpAt, payloadAt, flagsAt }: TlvPacket): Buffer {
  if (flagsAt >= 0) return bytes.subarray(mmtpAt);
  const extensionAt = mmtpAt + MMTP_HEADER_SIZE + (bytes[mmtpAt] & 0x20 ? 4 : 0);
  const others = bytes.subarray(Math.min(payloadAt, extensionAt + 4), payloadAt);
  if (others.length > 0 && bytes.readUInt16BE(extensionAt) !== 0)
    throw new DirdError(message('mmtpExtensionInTheWay'));
  const entry = Buffer.of(others.length > 0 ? 0 : 0x80, SCRAMBLING_ENTRY, 0, 1, 0);
  const packet = Buffer.concat([
    bytes.subarray(mmtpAt, extensionAt),
    uint16Bytes(0),
    sized(entry, others),
    bytes.subarray(payloadAt),
  ]);
  packet[0] |= 0x02;
  return packet;
}

/** `content` in the IP headers of `bytes`. `option` is the data of the IP layer's scrambling option. The UDP checksum is left out. */
export function inEnvelopeOf(
  bytes: Buffer,
  { mmtpAt, udpAt }: TlvPacket,
  content: Buffer,
  option?: Buffer,
): Buffer {
  const type = bytes[1];
  const ip = bytes.subarray(TLV_HEADER_SIZE);
  if (type === TlvType.compressed) return tlv(type, bytes.subarray(TLV_HEADER_SIZE, mmtpAt), content);
  const udp = Buffer.concat([
    bytes.subarray(udpAt, udpAt + 4),
    uint16Bytes(content.length + 8),
    uint16Bytes(0),
    content,
  ]);
  const ipv4Option = option ? Buffer.of(IP_OPTION, 9, ...option, 0, 0, 0) : Buffer.of();
  const ipv6Option = option ? Buffer.of(UDP, 1, IP_OPTION, 7, ...option, 1, 3, 0, 0, 0) : Buffer.of();
  const packet =
    type === TlvType.ipv4
      ? tlv(type, ip.subarray(0, 20), ipv4Option, udp)
      : tlv(type, ip.subarray(0, 40), ipv6Option, udp);
  const header = packet.subarray(TLV_HEADER_SIZE);
  if (type === TlvType.ipv4) {
    header[0] = 0x45 + ipv4Option.length / 4;
    header.writeUInt16BE(header.length, 2);
    writeIpv4Checksum(header);
  } else header.set([...uint16Bytes(header.length - 40), option ? IPV6_OPTIONS : UDP], 4);
  return packet;
}
