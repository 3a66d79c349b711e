/** The IP packets of our broadcast: one flow of MMTP, and the clock (MIC notice 233, tables 7 to 11). */
import { SECONDS_FROM_1900_TO_1970 } from '../../../src/mmt/ntp.js';
import { uint16Bytes } from '../../../src/util/bytes.js';
import { buildMmtp, withUdpChecksum } from '../../../src/mmt/mux.js';
import {
  NTP_PORT,
  PacketId,
  RAP_FLAG,
  TLV_HEADER_SIZE,
  TLV_SYNC,
  TlvType,
  UDP,
  UDP_HEADER_SIZE,
} from '../../../src/mmt/constants.js';
import { PCR_HZ } from '../../../src/mpegts/constants.js';
import { tlv } from '../mmt-packets.js';

/** Addresses for documentation (RFC 3849, RFC 6676), and the group of NTP. */
export const SOURCE = Buffer.from('20010db8000000000000000000000001', 'hex');
export const DESTINATION = Buffer.from('ff0e00000000000000000db800000001', 'hex');
const NTP_GROUP = Buffer.from('ff020000000000000000000000000101', 'hex');
const MMTP_PORT = 0xc000;
const HOP_LIMIT = 64;
const CONTEXT_ID = 1;
/** CID_header_type 0x60, then the IPv6 and UDP headers without lengths and checksum. */
const FULL_HEADER = Buffer.of(
  ...[0x60, 0x60, 0, 0, 0, UDP, HOP_LIMIT, ...SOURCE, ...DESTINATION],
  ...uint16Bytes(MMTP_PORT),
  ...uint16Bytes(MMTP_PORT),
);
const NO_HEADER = Buffer.of(0x61);
const FULL_HEADER_INTERVAL = PCR_HZ / 2;

/** Whole seconds of NTP's era, and the rest. A double has too few bits to hold both. */
function ntpTime(origin: Date, time: number): [seconds: number, fraction: number] {
  const since = (origin.getTime() % 1000) / 1000 + time / PCR_HZ;
  const whole = Math.floor(since);
  return [(Math.floor(origin.getTime() / 1000) + SECONDS_FROM_1900_TO_1970 + whole) >>> 0, since - whole];
}

/** NTP's time stamp of 64 bits. */
export function ntpBytes(origin: Date, time: number): Buffer {
  const [seconds, fraction] = ntpTime(origin, time);
  const bytes = Buffer.alloc(8);
  bytes.writeUInt32BE(Math.min(0xffffffff, Math.ceil(fraction * 2 ** 32)), bytes.writeUInt32BE(seconds));
  return bytes;
}

function udpPacket(destination: Buffer, port: number, data: Buffer): Buffer {
  const ports = uint16Bytes(port);
  const length = uint16Bytes(UDP_HEADER_SIZE + data.length);
  const ipHeader = [Buffer.of(0x60, 0, 0, 0, ...length, UDP, HOP_LIMIT), SOURCE, destination];
  return withUdpChecksum(tlv(TlvType.ipv6, ...ipHeader, ports, ports, length, uint16Bytes(0), data));
}

/** Version 4, in broadcast mode, with only the transmit time stamp (RFC 5905 7.3). */
export function ntpPacket(origin: Date, time: number): Buffer {
  return udpPacket(
    NTP_GROUP,
    NTP_PORT,
    Buffer.concat([Buffer.of(0x25), Buffer.alloc(39), ntpBytes(origin, time)]),
  );
}

/** Numbers MMTP packets, and puts them in TLV packets. */
export class IpFlow {
  private readonly sequences = new Map<number, number>();
  private counter = 0;
  private nextFullHeader = 0;

  constructor(
    readonly origin: Date,
    private readonly isCompressed: boolean,
  ) {}

  /** The whole IP header goes with a PA message, now and then. */
  packet(time: number, type: number, packetId: number, payload: Buffer, isRandomAccess: boolean): Buffer {
    const isFull = packetId === PacketId.pa && time >= this.nextFullHeader;
    if (isFull) this.nextFullHeader = time + FULL_HEADER_INTERVAL;
    const header = isFull ? FULL_HEADER : NO_HEADER;
    const mmtpAt = TLV_HEADER_SIZE + 2 + header.length;
    const sequence = this.sequences.get(packetId) ?? 0;
    const [seconds, fraction] = ntpTime(this.origin, time);
    this.sequences.set(packetId, (sequence + 1) >>> 0);
    const timestamp = (seconds << 16) | (fraction * 0x10000);
    const flags = isRandomAccess ? RAP_FLAG : 0;
    const bytes = buildMmtp({ flags, type, packetId, timestamp, sequence }, payload, mmtpAt);
    bytes.writeUInt16BE((TLV_SYNC << 8) | TlvType.compressed);
    bytes.writeUInt16BE(bytes.length - TLV_HEADER_SIZE, 2);
    bytes.writeUInt16BE((CONTEXT_ID << 4) | this.counter, TLV_HEADER_SIZE);
    this.counter = (this.counter + 1) & 15;
    bytes.set(header, TLV_HEADER_SIZE + 2);
    return this.isCompressed ? bytes : udpPacket(DESTINATION, MMTP_PORT, bytes.subarray(mmtpAt));
  }
}
