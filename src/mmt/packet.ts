/** TLV, IP and MMTP headers (MIC notice 233, tables 7 and 9 to 11). docs/reference/readings.md gives the scrambling fields. */
import {
  IPV6_OPTIONS,
  IP_OPTION,
  MMTP_HEADER_SIZE,
  MPU_HEADER_SIZE,
  NTP_PORT,
  PACKET_ID_COUNT,
  SCRAMBLING_ENTRY,
  Scrambling,
  TLV_HEADER_SIZE,
  TlvType,
  UDP,
  UDP_HEADER_SIZE,
} from './constants.js';
import type { PacketFormat } from '../mpegts/framing.js';

/** The format given for TLV packets, which have no fixed size. */
export const TLV_FORMAT: PacketFormat = { size: 0, prefix: 0 };
const COUNTER_SIZE = 16;
/** For each CID_header_type, what it adds, and where in that the destination address lies. */
const COMPRESSED_HEADERS: Partial<Record<number, [size: number, address: number, addressSize: number]>> = {
  0x20: [20, 12, 4],
  0x21: [2, 0, 0],
  0x60: [42, 22, 16],
  0x61: [0, 0, 0],
};

/** A stream's number joins its packet_id with its IP flow. */
export const packetIdOf = (stream: number): number => stream % PACKET_ID_COUNT;
export const flowOf = (stream: number): number => Math.floor(stream / PACKET_ID_COUNT);

export function tlvSize(bytes: Uint8Array, at: number): number {
  return TLV_HEADER_SIZE + ((bytes[at + 2] << 8) | bytes[at + 3]);
}

export function writeIpv4Checksum(header: Buffer): void {
  header.writeUInt16BE(0, 10);
  let sum = 0;
  for (let at = 0; at < (header[0] & 15) * 4; at += 2) sum += header.readUInt16BE(at);
  header.writeUInt16BE(0xffff - (sum % 0xffff || 0xffff), 10);
}

/** Where the parts of one packet lie. It is reused, so that reading allocates nothing. -1 means absent. */
export class TlvPacket {
  end = 0;
  contextId = -1;
  /** The destination address, of `addressSize` bytes. A compressed header has none. */
  addressAt = 0;
  addressSize = 0;
  udpAt = -1;
  mmtpAt = -1;
  payloadType = -1;
  payloadAt = 0;
  packetId = 0;
  sequence = 0;
  /** The byte with the bits of `Scrambling`. */
  flagsAt = -1;
  isScrambled = false;
  cipherId = -1;
  counterAt = -1;
  cipherStart = 0;
  cipherEnd = 0;

  /** Returns whether it is a well-formed packet of an MMTP stream, which may be scrambled at the IP layer. */
  read(bytes: Buffer, at: number): boolean {
    this.end = this.cipherEnd = at + tlvSize(bytes, at);
    this.contextId =
      this.udpAt =
      this.mmtpAt =
      this.payloadType =
      this.flagsAt =
      this.cipherId =
      this.counterAt =
        -1;
    this.isScrambled = false;
    const type = bytes[at + 1];
    const ip = at + TLV_HEADER_SIZE;
    if (type === TlvType.compressed) return this.readCompressed(bytes, ip);
    if (type === TlvType.ipv4) {
      const size = (bytes[ip] & 15) * 4;
      const isFragment = (bytes[ip + 6] & 0x3f) !== 0 || bytes[ip + 7] !== 0;
      this.addressAt = ip + 16;
      this.addressSize = 4;
      return size >= 20 && !isFragment && bytes[ip + 9] === UDP && this.readUdp(bytes, ip + 20, ip + size);
    }
    if (type !== TlvType.ipv6) return false;
    this.addressAt = ip + 24;
    this.addressSize = 16;
    let next = bytes[ip + 6];
    let header = ip + 40;
    let options = -1;
    // Hop-by-hop, routing and destination options have one layout.
    for (
      ;
      (next === 0 || next === 43 || next === IPV6_OPTIONS) && header + 8 <= this.end;
      header += 8 + 8 * bytes[header + 1]
    ) {
      if (next === IPV6_OPTIONS) options = header + 2;
      next = bytes[header];
    }
    return next === UDP && this.readUdp(bytes, options < 0 ? header : options, header);
  }

  /** The counter block that its cipher starts with. */
  firstCounter(bytes: Buffer): Buffer {
    const counter = Buffer.alloc(COUNTER_SIZE);
    if (this.counterAt >= 0) bytes.copy(counter, 0, this.counterAt);
    else counter.writeUInt32BE(this.sequence, counter.writeUInt16BE(this.packetId));
    return counter;
  }

  private readCompressed(bytes: Buffer, at: number): boolean {
    const header = COMPRESSED_HEADERS[bytes[at + 2]];
    if (!header) return false;
    this.contextId = (bytes[at] << 4) | (bytes[at + 1] >> 4);
    this.addressAt = at + 3 + header[1];
    this.addressSize = header[2];
    return this.readMmtp(bytes, at + 3 + header[0]);
  }

  private readUdp(bytes: Buffer, option: number, at: number): boolean {
    if (at + UDP_HEADER_SIZE > this.end) return false;
    this.udpAt = at;
    if (option + 9 > at || bytes[option] !== IP_OPTION || !(bytes[option + 2] & Scrambling.on))
      return bytes.readUInt16BE(at + 2) !== NTP_PORT && this.readMmtp(bytes, at + UDP_HEADER_SIZE);
    this.flagsAt = option + 2;
    this.packetId = bytes.readUInt16BE(option + 3);
    this.sequence = bytes.readUInt32BE(option + 5);
    this.cipherStart = at;
    return (this.isScrambled = true);
  }

  private readMmtp(bytes: Buffer, at: number): boolean {
    const flags = bytes[at];
    let next = at + MMTP_HEADER_SIZE + (flags & 0x20 ? 4 : 0);
    if (flags >> 6 !== 0 || next + (flags & 0x02 ? 4 : 0) > this.end) return false;
    this.mmtpAt = at;
    this.payloadType = bytes[at + 1] & 0x3f;
    this.packetId = bytes.readUInt16BE(at + 2);
    this.sequence = bytes.readUInt32BE(at + 8);
    this.payloadAt = flags & 0x02 ? next + 4 + bytes.readUInt16BE(next + 2) : next;
    if (this.payloadAt > this.end) return false;
    if (!(flags & 0x02) || bytes.readUInt16BE(next) !== 0) return true;
    for (next += 4; next + 4 < this.payloadAt;) {
      const type = bytes.readUInt16BE(next);
      const entryEnd = next + 4 + bytes.readUInt16BE(next + 2);
      if ((type & 0x7fff) === SCRAMBLING_ENTRY)
        return entryEnd <= this.payloadAt && this.readScrambling(bytes, next + 4, entryEnd);
      next = type & 0x8000 ? this.payloadAt : entryEnd;
    }
    return true;
  }

  private readScrambling(bytes: Buffer, at: number, end: number): boolean {
    const flags = bytes[at];
    const lengthAt = at + (flags & Scrambling.hasCipherId ? 2 : 1);
    const counterAt = lengthAt + (flags & Scrambling.hasLength ? 2 : 0);
    if (counterAt + (flags & Scrambling.hasCounter ? COUNTER_SIZE : 0) > end) return false;
    this.flagsAt = at;
    this.isScrambled = (flags & Scrambling.on) !== 0;
    if (flags & Scrambling.hasCipherId) this.cipherId = bytes[at + 1];
    if (flags & Scrambling.hasCounter) this.counterAt = counterAt;
    if (flags & Scrambling.hasLength)
      this.cipherEnd = Math.min(this.end, this.payloadAt + bytes.readUInt16BE(lengthAt));
    this.cipherStart = Math.min(this.cipherEnd, this.payloadAt + MPU_HEADER_SIZE);
    return true;
  }
}
