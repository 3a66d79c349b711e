/** Writes TLV and MMTP packets, and MMT-SI messages. */
import { uint16Bytes } from '../../src/util/bytes.js';
import { DirdError } from '../../src/util/errors.js';
import { buildMmtp, inFlowOf, messagePayloads } from '../../src/mmt/mux.js';
import type { TlvPacket } from '../../src/mmt/packet.js';
import {
  MMTP_HEADER_SIZE,
  MessageId,
  PayloadType,
  SCRAMBLING_ENTRY,
  TLV_HEADER_SIZE,
  TLV_SYNC,
} from '../../src/mmt/constants.js';
import { message } from '../../src/messages/message.js';
import { checkSize, sized } from './sized.js';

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

/** The signalling packets of one message. */
export function messagePackets(
  content: Buffer,
  packetId: number,
  timestamp: number,
  nextSequence: () => number,
): Buffer[] {
  return messagePayloads(content).map((payload) =>
    buildMmtp({ type: PayloadType.messages, packetId, timestamp, sequence: nextSequence() }, payload),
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

/** `content` in the IP headers of `bytes`. `option` is the data of the IP layer's scrambling option. */
export function inEnvelopeOf(bytes: Buffer, model: TlvPacket, content: Buffer, option?: Buffer): Buffer {
  const packet = inFlowOf(bytes, 0, model, content, option);
  checkSize(packet.length - TLV_HEADER_SIZE);
  return packet;
}
