/** IPv4, IPv6 and UDP headers (MIC notice 233, table 7; RFC 791, 2460 and 768). `at` is the first byte of the IP header. */

export const IPV4_HEADER_SIZE = 20;
export const IPV6_HEADER_SIZE = 40;
export const UDP_HEADER_SIZE = 8;
export const Protocol = { icmp: 1, tcp: 6, udp: 17, icmpv6: 58 } as const;

export type IpVersion = 4 | 6;

/** Faster than `readUInt16BE`, where the bounds have been checked. */
export const wordAt = (bytes: Uint8Array, at: number): number => (bytes[at] << 8) | bytes[at + 1];

export const addressSizeOf = (bytes: Uint8Array, at: number): number => (bytes[at] >> 4 === 4 ? 4 : 16);

/** The destination address follows it. */
export const sourceAddressAt = (bytes: Uint8Array, at: number): number =>
  at + (bytes[at] >> 4 === 4 ? 12 : 8);

/** The size that the packet gives itself, or 0 unless a whole packet of that version lies in `bytes[at, end)`. */
export function ipPacketSize(bytes: Uint8Array, at: number, end: number, version: IpVersion): number {
  if (end - at < IPV4_HEADER_SIZE || bytes[at] >> 4 !== version) return 0;
  const header = version === 4 ? (bytes[at] & 15) * 4 : IPV6_HEADER_SIZE;
  const size = version === 4 ? wordAt(bytes, at + 2) : IPV6_HEADER_SIZE + wordAt(bytes, at + 4);
  return header >= IPV4_HEADER_SIZE && size >= header && at + size <= end ? size : 0;
}

/** The Internet checksum (RFC 1071) of `view[from, to)`, with `sum` added in. */
export function internetChecksum(view: DataView, from: number, to: number, sum = 0): number {
  let at = from;
  let high = 0;
  let low = sum;
  // Neither half can overflow in the 16,384 words of the largest packet.
  for (; at + 4 <= to; at += 4) {
    const word = view.getInt32(at);
    high = (high + (word >>> 16)) | 0;
    low = (low + (word & 0xffff)) | 0;
  }
  for (; at < to; at++) low += view.getUint8(at) << ((at - from) & 1 ? 0 : 8);
  return 0xffff - ((high + low) % 0xffff || 0xffff);
}

/** An address of 4 or 16 bytes as Wireshark shows it (RFC 5952). */
export function formatAddress(address: Buffer): string {
  if (address.length === 4) return address.join('.');
  const groups = Array.from({ length: 8 }, (_, index) => wordAt(address, 2 * index).toString(16));
  return new URL(`http://[${groups.join(':')}]`).hostname.slice(1, -1);
}
