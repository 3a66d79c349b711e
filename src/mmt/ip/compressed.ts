/** Compressed IP packets (MIC notice 233, table 10). `at` is the first byte of the context id. */
import {
  IPV4_HEADER_SIZE,
  IPV6_HEADER_SIZE,
  Protocol,
  UDP_HEADER_SIZE,
  internetChecksum,
  wordAt,
} from './packet.js';

const HeaderType = { ipv4: 0x20, ipv4Identification: 0x21, ipv6: 0x60, none: 0x61 } as const;
const BASE_SIZE = 3;
const CONTEXT_COUNT = 0x1000;
/** The headers without their lengths and checksums. */
const PARTIAL_IPV4_SIZE = 20;
const PARTIAL_IPV6_SIZE = 42;
const MAX_LENGTH = 0xffff;

const contextIdOf = (bytes: Buffer, at: number): number => wordAt(bytes, at) >> 4;
const isIpv6 = (bytes: Buffer, at: number): boolean => bytes[at + 2] >= HeaderType.ipv6;
const hasFullHeader = (bytes: Buffer, at: number): boolean => (bytes[at + 2] & 1) === 0;
/** Each IP version has its own contexts, so that a packet is never given a header of the other. */
const slotOf = (bytes: Buffer, at: number): number => 2 * contextIdOf(bytes, at) + Number(isIpv6(bytes, at));

function payloadAt(bytes: Buffer, at: number): number {
  if (hasFullHeader(bytes, at))
    return at + BASE_SIZE + (isIpv6(bytes, at) ? PARTIAL_IPV6_SIZE : PARTIAL_IPV4_SIZE);
  return at + BASE_SIZE + (isIpv6(bytes, at) ? 0 : 2);
}

/** Whether `bytes[at, end)` is of a known header type, and stands for a UDP packet that IP can carry. */
export function isValidCompressed(bytes: Buffer, at: number, end: number): boolean {
  const type = bytes[at + 2];
  if (end - at < BASE_SIZE || ((type & ~1) !== HeaderType.ipv4 && (type & ~1) !== HeaderType.ipv6))
    return false;
  const payload = end - payloadAt(bytes, at);
  const length = payload + UDP_HEADER_SIZE + (isIpv6(bytes, at) ? 0 : IPV4_HEADER_SIZE);
  if (payload < 0 || length > MAX_LENGTH) return false;
  const header = at + BASE_SIZE;
  if (type === HeaderType.ipv4) return bytes[header] >> 4 === 4 && bytes[header + 7] === Protocol.udp;
  return type !== HeaderType.ipv6 || (bytes[header] >> 4 === 6 && bytes[header + 4] === Protocol.udp);
}

/** Keeps each context's last full header, and restores packets from it. It takes only valid packets. */
export class HeaderContexts {
  /** How often a context's sequence number has jumped. */
  gaps = 0;
  /** Whole IP and UDP headers, with zero for lengths and checksums. */
  private readonly headers = new Array<Buffer | undefined>(2 * CONTEXT_COUNT).fill(undefined);
  private readonly nextNumbers = new Int8Array(CONTEXT_COUNT).fill(-1);

  /** Takes each packet as it arrives. A context's first full header also serves the packets that came before it. */
  foresee(bytes: Buffer, at: number): void {
    const id = contextIdOf(bytes, at);
    if (this.nextNumbers[id] >= 0 && this.nextNumbers[id] !== (bytes[at + 1] & 15)) this.gaps++;
    this.nextNumbers[id] = (bytes[at + 1] + 1) & 15;
    if (hasFullHeader(bytes, at) && !this.knows(bytes, at)) this.learn(bytes, at);
  }

  knows(bytes: Buffer, at: number): boolean {
    return this.headers[slotOf(bytes, at)] !== undefined;
  }

  /** Writes the whole packet at `to` of `target`, which `view` shows. Returns its size, or 0 if its context is unknown. */
  restore(bytes: Buffer, at: number, end: number, target: Buffer, view: DataView, to: number): number {
    const header = hasFullHeader(bytes, at) ? this.learn(bytes, at) : this.headers[slotOf(bytes, at)];
    if (!header) return 0;
    target.set(header, to);
    const size = header.length + bytes.copy(target, to + header.length, payloadAt(bytes, at), end);
    const udp = to + header.length - UDP_HEADER_SIZE;
    const udpLength = to + size - udp;
    if (isIpv6(bytes, at)) {
      view.setUint16(to + 4, udpLength);
    } else {
      view.setUint16(to + 2, size);
      if (!hasFullHeader(bytes, at)) view.setUint16(to + 4, wordAt(bytes, at + BASE_SIZE));
      view.setUint16(to + 10, internetChecksum(view, to, udp));
    }
    view.setUint16(udp + 4, udpLength);
    // The addresses of the pseudo-header lie just before the UDP header. Zero would mean "no checksum" (RFC 768).
    const addresses = udp - (isIpv6(bytes, at) ? 32 : 8);
    view.setUint16(udp + 6, internetChecksum(view, addresses, to + size, Protocol.udp + udpLength) || 0xffff);
    return size;
  }

  private learn(bytes: Buffer, at: number): Buffer {
    const from = at + BASE_SIZE;
    const size = (isIpv6(bytes, at) ? IPV6_HEADER_SIZE : IPV4_HEADER_SIZE) + UDP_HEADER_SIZE;
    const header = (this.headers[slotOf(bytes, at)] ??= Buffer.alloc(size));
    if (isIpv6(bytes, at)) {
      bytes.copy(header, 0, from, from + 4);
      bytes.copy(header, 6, from + 4, from + PARTIAL_IPV6_SIZE);
    } else {
      // Options are not sent (annex 2, note 1), so the header has five words whatever it had before.
      header[0] = 0x45;
      header[1] = bytes[from + 1];
      bytes.copy(header, 4, from + 2, from + 8);
      bytes.copy(header, 12, from + 8, from + PARTIAL_IPV4_SIZE);
    }
    return header;
  }
}
