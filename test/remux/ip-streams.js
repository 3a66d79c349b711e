/** Lays out IP, TLV and ULE, and reads a pcap, apart from dird's own code. */
import { TsCrc32 } from '@chinachu/aribts';
import { PcapExtractor } from '../../src/remux/pcap/extractor.js';
import { RunReader } from '../../src/io/run-reader.js';
import { chunked, hex } from '../support/bytes.js';

export const word = (value) => [(value >> 8) & 255, value & 255];
export const long = (value) => [...word(value >>> 16), ...word(value)];
export const join = (...parts) =>
  Buffer.concat(parts.map((part) => (typeof part === 'string' ? hex(part) : Buffer.from(part))));

/** RFC 4326 appendix B: an ICMPv6 echo request for 00:01:02:03:04:05. Its published CRC vouches for every byte. */
export const RFC_SNDU = hex(`
  00 3f 86 dd 00 01 02 03 04 05 60 00 00 00 00 0d
  3a 40 20 01 0d b8 30 08 19 65 00 00 00 00 00 00
  00 01 20 01 0d b8 25 09 19 62 00 00 00 00 00 00
  00 02 80 00 9d 8c 06 38 00 04 00 00 00 00 00 7c
  17 17 63`);
export const RFC_PING = RFC_SNDU.subarray(10, -4);

function checksum(bytes) {
  let sum = bytes.reduce((total, byte, index) => total + (index % 2 ? byte : byte * 256), 0);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  return sum ^ 0xffff;
}

export function udpPacket(version, content, { host = 1, port = 5000, id = 0 } = {}) {
  const payload = Buffer.from(content);
  const addresses =
    version === 4
      ? join('c0000201 ef0000', [host])
      : join('20010db8000000000000000000000001 ff0e00000000000000000000000000', [host]);
  const length = word(8 + payload.length);
  const head = join(word(4000), word(port), length);
  const udp = join(head, word(checksum(join(addresses, '0011', length, head, payload)) || 0xffff), payload);
  if (version === 6) return join('6abcdef1', length, '11 20', addresses, udp);
  const header = join('45b8', word(20 + udp.length), word(id), '4000 2011');
  return join(header, word(checksum(join(header, addresses))), addresses, udp);
}

export function tlv(type, ...parts) {
  const data = join(...parts);
  return join([0x7f, type], word(data.length), data);
}

/** A packet of `udpPacket` as table 10 of notice 233 sends it. */
export function compressed(packet, context, number, isFull) {
  const part = (from, to) => packet.subarray(from, to);
  const base = word((context << 4) | (number & 15));
  if (packet[0] >> 4 === 6)
    return tlv(3, base, isFull ? join('60', part(0, 4), part(6, 44)) : '61', part(48));
  const header = isFull ? join('20', part(0, 2), part(4, 10), part(12, 24)) : join('21', part(4, 6));
  return tlv(3, base, header, part(28));
}

/** `length` is right unless it is given. */
export function sndu(type, content, { address = '', length } = {}) {
  const rest = join(address, content);
  const bytes = join(word((address ? 0 : 0x8000) | (length ?? rest.length + 4)), word(type), rest);
  return join(bytes, long(TsCrc32.calc(bytes)));
}

export const snduOf = (packet) => sndu(packet[0] >> 4 === 4 ? 0x0800 : 0x86dd, packet);

/** With a `pointer` it starts a unit. It is padded with 0xFF. */
export function tsPacket(pid, counter, pointer, ...parts) {
  const starts = pointer !== undefined;
  const bytes = join(
    [0x47],
    word((starts ? 0x4000 : 0) | pid),
    [0x10 | (counter & 15)],
    starts ? [pointer] : [],
    ...parts,
  );
  if (bytes.length > 188) throw new Error(`${bytes.length} bytes do not fit a packet`);
  return join(bytes, Buffer.alloc(188 - bytes.length, 0xff));
}

/** Packs SNDUs as tightly as RFC 4326 6.2 allows. */
export function packed(pid, sndus, counter = 0) {
  const packets = [];
  for (let tail = Buffer.alloc(0), next = 0; tail.length > 0 || next < sndus.length;) {
    const pointer = tail.length <= 181 && next < sndus.length ? tail.length : undefined;
    while (pointer !== undefined && tail.length <= 181 && next < sndus.length)
      tail = join(tail, sndus[next++]);
    const room = pointer === undefined ? 184 : 183;
    packets.push(tsPacket(pid, counter++, pointer, tail.subarray(0, room)));
    tail = tail.subarray(room);
  }
  return packets;
}

export function recordsOf(pcap) {
  const records = [];
  for (let at = 24; at < pcap.length; at += 16 + records.at(-1).bytes.length) {
    const time = pcap.readUInt32LE(at) + pcap.readUInt32LE(at + 4) / 1e6;
    records.push({ time, bytes: pcap.subarray(at + 16, at + 16 + pcap.readUInt32LE(at + 8)) });
  }
  return records;
}

/** Gives whole packets to an extractor, or with `chunkSizes` any bytes by way of the framer. */
export function extract(parts, { chunkSizes, ...options } = {}) {
  const input = Buffer.concat(parts);
  const written = [];
  const extractor = new PcapExtractor((bytes) => written.push(Buffer.from(bytes)), options);
  if (chunkSizes) {
    const reader = new RunReader((...run) => {
      extractor.feedRun(...run);
      extractor.flush();
    });
    for (const chunk of chunked(input, chunkSizes)) void reader.write(chunk);
    reader.end();
  } else {
    extractor.feedRun(input, 0, input.length, { size: input[0] === 0x7f ? 0 : 188, prefix: 0 });
  }
  const report = extractor.end();
  const pcap = Buffer.concat(written);
  const records = recordsOf(pcap);
  const dropped = Object.fromEntries(Object.entries(report.dropped).filter(([, count]) => count > 0));
  return {
    report,
    dropped,
    pcap,
    packets: records.map(({ bytes }) => bytes),
    times: records.map(({ time }) => time),
  };
}
