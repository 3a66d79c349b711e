/** What a ULE packet, an SNDU, holds (MIC notice 233, table 8; RFC 4326 4 and 5; RFC 5163 3). */
import { ipPacketSize, wordAt } from '../packet.js';

export const SNDU_HEADER_SIZE = 4;
export const SNDU_CRC_SIZE = 4;
const NO_ADDRESS = 0x80;
const ADDRESS_SIZE = 6;
const Type = {
  test: 0x0000,
  bridged: 0x0001,
  concatenated: 0x0003,
  firstOptional: 0x0100,
  firstEtherType: 0x0600,
  ipv4: 0x0800,
  rohc: 0x22f1,
  vlan: 0x8100,
  ipv6: 0x86dd,
  outerVlan: 0x88a8,
} as const;

/** Why an SNDU with a good CRC gives no IP packet. */
export type Refusal = 'test' | 'unknownExtension' | 'rohc' | 'notIp' | 'malformed';

export interface SnduContents {
  onIpPacket(bytes: Buffer, start: number, end: number): void;
  onRefusal(reason: Refusal): void;
}

/** Hands on the IP packets of the whole SNDU in `bytes[start, end)`, whichever receiver it is addressed to. */
export function openSndu(bytes: Buffer, start: number, end: number, contents: SnduContents): void {
  const last = end - SNDU_CRC_SIZE;
  let type = wordAt(bytes, start + 2);
  let at = start + SNDU_HEADER_SIZE + (bytes[start] & NO_ADDRESS ? 0 : ADDRESS_SIZE);
  // An optional header gives its length in words, and its last word is the next type.
  while (type >= Type.firstOptional && type < Type.firstEtherType && at <= last) {
    at += 2 * (type >> 8);
    type = wordAt(bytes, at - 2);
  }
  if (at > last) contents.onRefusal('malformed');
  else if (type === Type.concatenated) openConcatenated(bytes, at, last, contents);
  else openPdu(type, bytes, at, last, contents);
}

/** One type, and then PDUs behind 15-bit lengths. If those do not add up, none counts (RFC 5163 3.2). */
function openConcatenated(bytes: Buffer, start: number, end: number, contents: SnduContents): void {
  let at = start + 2;
  while (at + 2 <= end) at = endOfCounted(bytes, at);
  if (at !== end) return contents.onRefusal('malformed');
  for (at = start + 2; at < end; at = endOfCounted(bytes, at))
    openPdu(wordAt(bytes, start), bytes, at + 2, endOfCounted(bytes, at), contents);
}

const endOfCounted = (bytes: Buffer, at: number): number => at + 2 + (wordAt(bytes, at) & 0x7fff);

function openPdu(type: number, bytes: Buffer, at: number, end: number, contents: SnduContents): void {
  if (type === Type.bridged) return openFrame(bytes, at, end, contents);
  if (type < Type.firstEtherType) return contents.onRefusal(type === Type.test ? 'test' : 'unknownExtension');
  if (type !== Type.ipv4 && type !== Type.ipv6)
    return contents.onRefusal(type === Type.rohc ? 'rohc' : 'notIp');
  // The packet's own length leaves out the padding of a short Ethernet frame.
  const size = ipPacketSize(bytes, at, end, type === Type.ipv4 ? 4 : 6);
  if (size > 0) contents.onIpPacket(bytes, at, at + size);
  else contents.onRefusal('malformed');
}

/** An Ethernet frame without its check sequence (RFC 4326 5.2). */
function openFrame(bytes: Buffer, start: number, end: number, contents: SnduContents): void {
  let at = start + 2 * ADDRESS_SIZE;
  while (at + 2 <= end && (wordAt(bytes, at) === Type.vlan || wordAt(bytes, at) === Type.outerVlan)) at += 4;
  if (at + 2 > end) contents.onRefusal('malformed');
  else if (wordAt(bytes, at) < Type.firstEtherType) contents.onRefusal('notIp');
  else openPdu(wordAt(bytes, at), bytes, at + 2, end, contents);
}
