import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DirdError } from '../../src/util/errors.js';
import { pcapSummary } from '../../src/cli/commands/remux/pcap-summary.js';
import { PcapExtractor } from '../../src/remux/pcap/extractor.js';
import { PendingQueue } from '../../src/remux/pcap/pending-queue.js';
import { section } from '../support/broadcast.js';
import { hex, noise } from '../support/bytes.js';
import { RFC_PING, compressed, extract, join, long, tlv, udpPacket, word } from './ip-streams.js';

const NOON = Date.parse('2026-04-01T12:00:00Z') / 1000;
const ntpSeconds = (time) => time + 2_208_988_800;
const fixedPoint = (seconds, unit) => long(Math.floor(seconds * unit) % 2 ** 32);
const ntp = (time) =>
  tlv(
    2,
    udpPacket(
      6,
      join('25', Buffer.alloc(39), fixedPoint(ntpSeconds(time), 1), fixedPoint(time % 1, 2 ** 32)),
      { port: 123, host: 0x65 },
    ),
  );
const mmtp = (time) =>
  tlv(2, udpPacket(6, join('0000 f100', fixedPoint(ntpSeconds(time), 65536), '00000000')));

describe('compressed headers', () => {
  it('are restored for IPv4, to the header that textbooks sum to B861', () => {
    const payload = Buffer.alloc(87);
    const { packets, report } = extract([
      join('7f03 006e 1230 20 4500 0000 4000 40 11 c0a80001 c0a800c7 0035 e97c', payload),
      hex('7f03 0006 1231 21 0102 ab'),
    ]);
    expect(packets).toEqual([
      join('4500 0073 0000 4000 4011 b861 c0a80001 c0a800c7 0035 e97c 005f 9365', payload),
      hex('4500 001d 0102 4000 4011 b7b5 c0a80001 c0a800c7 0035 e97c 0009 e910 ab'),
    ]);
    expect(report).toMatchObject({ container: 'tlv', packets: 2, bytes: 144, restored: 2, gaps: 0 });
  });

  it('are restored for IPv6, and a checksum of zero is sent as FFFF', () => {
    const addresses = '00000000000000000000000000000001 ff020000000000000000000000000002';
    const { packets } = extract([
      join('7f03 002f fff0 60 60000000 11 40', addresses, '0003 0004 0005'),
      hex('7f03 0005 fff1 61 00ce'),
    ]);
    expect(packets).toEqual([
      join('60000000 000a 11 40', addresses, '0003 0004 000a 00c9 0005'),
      join('60000000 000a 11 40', addresses, '0003 0004 000a ffff 00ce'),
    ]);
  });

  it('lose the length of IPv4 options, which are not sent', () => {
    const packet = udpPacket(4, 'abc');
    expect(extract([compressed(join('46', packet.subarray(1)), 1, 0, true)]).packets).toEqual([packet]);
  });

  it('follow a context that changes its flow, and count its gaps', () => {
    const sent = [1, 1, 2, 2].map((host) => udpPacket(6, 'x', { host }));
    const { packets, report } = extract(
      sent.map((packet, index) => compressed(packet, 7, [14, 15, 0, 5][index], index === 1 || index === 2)),
    );
    expect(packets).toEqual(sent);
    expect(report.gaps).toBe(1);
  });

  it('come back in order from any mix of flows, wherever the first full header is', () => {
    const item = fc.record({ flow: fc.nat(5), size: fc.nat(300), isFull: fc.boolean(), id: fc.nat(0xffff) });
    fc.assert(
      fc.property(fc.array(item, { maxLength: 40 }), (items) => {
        const sent = items.map(({ flow, size, id }) =>
          udpPacket(flow % 2 ? 4 : 6, noise(id, size), { host: flow, id }),
        );
        const stream = items.map(({ flow, isFull }, index) =>
          compressed(sent[index], flow >> 1, index, isFull),
        );
        const kept = sent.filter((_, index) =>
          items.some(({ flow, isFull }) => isFull && flow === items[index].flow),
        );
        const { packets, report } = extract([...stream, tlv(2, RFC_PING)]);
        expect(Buffer.concat(packets).equals(join(...kept, RFC_PING))).toBe(true);
        expect(report.dropped.noFullHeader).toBe(sent.length - kept.length);
      }),
    );
  });
});

describe('a TLV stream', () => {
  it('becomes a classic pcap of raw IP', () => {
    const { pcap, report } = extract([tlv(0xff, 'ffff'), tlv(2, RFC_PING)]);
    expect(pcap).toEqual(
      join(
        'd4c3b2a1 0200 0400 00000000 00000000 00000400 65000000',
        '00000000 00000000 35000000 35000000',
        RFC_PING,
      ),
    );
    expect(pcapSummary(report).map(String)).toEqual([
      'Wrote 1 packet of IP, with 53 bytes.',
      '  Flow ICMPv6 2001:db8:3008:1965::1 > 2001:db8:2509:1962::2 has 1 packet.',
      'The stream gives no date, so packet times count from 1970.',
    ]);
  });

  it('has what cannot be an IP packet counted', () => {
    const largest = udpPacket(4, noise(1, 65_507));
    const { packets, dropped } = extract([
      compressed(largest, 1, 0, true),
      tlv(3, '0011 21 0000', noise(1, 65_508)),
      ...[tlv(3), tlv(3, '0011 22 0000'), tlv(3, '0011 21 00'), tlv(3, '0011 60', Buffer.alloc(42))],
      ...[tlv(1, RFC_PING), tlv(2, RFC_PING.subarray(0, -1)), tlv(4, RFC_PING)],
    ]);
    expect(Buffer.concat(packets).equals(largest)).toBe(true);
    expect(dropped).toEqual({ malformed: 7, notIp: 1 });
  });

  it('gives a tail of the same packets from any byte, in any chunks', () => {
    const sent = Array.from({ length: 60 }, (_, index) => udpPacket(6, Buffer.alloc(40, index)));
    const stream = sent.map((packet, index) => compressed(packet, 1, index, index % 25 === 0));
    const starts = stream.map((_, index) => Buffer.concat(stream.slice(0, index)).length);
    fc.assert(
      fc.property(fc.nat(starts[45]), fc.integer({ min: 20, max: 999 }), (cut, size) => {
        const { packets } = extract([Buffer.concat(stream).subarray(cut)], { chunkSizes: [size] });
        expect(Buffer.concat(packets).equals(join(...sent.filter((_, index) => starts[index] >= cut)))).toBe(
          true,
        );
      }),
    );
  });

  it('accounts for every packet, whatever it holds', () => {
    const sound = [ntp(NOON), mmtp(NOON), tlv(1, udpPacket(4, 'a'))];
    for (const version of [4, 6])
      for (const isFull of [true, false])
        sound.push(compressed(udpPacket(version, Buffer.alloc(16)), 1, 0, isFull));
    const damaged = fc
      .tuple(fc.constantFrom(...sound), fc.nat(120), fc.nat(99), fc.nat(255))
      .map(([packet, length, at, value]) => {
        const data = Buffer.from(packet.subarray(4, 4 + length));
        data[at] = value;
        return tlv(packet[1], data);
      });
    fc.assert(
      fc.property(fc.array(damaged, { maxLength: 30 }), (stream) => {
        const { packets, report } = extract([tlv(2, RFC_PING), ...stream]);
        expect(Object.values(report.dropped).reduce((a, b) => a + b, packets.length)).toBe(stream.length + 1);
      }),
    );
  });

  it('lists 1,024 flows, the largest first, and counts the rest', () => {
    const stream = Array.from({ length: 1030 }, (_, index) =>
      tlv(1, udpPacket(4, '', { port: 1000 + index })),
    );
    const { report } = extract([...stream, stream[9]]);
    expect(report.flows.length).toBe(1024);
    expect(report.unlistedPackets).toBe(6);
    expect(report.flows[0]).toEqual({
      protocol: 17,
      source: '192.0.2.1',
      sourcePort: 4000,
      destination: '239.0.0.1',
      destinationPort: 1009,
      packets: 2,
      bytes: 56,
    });
    expect(pcapSummary(report).map(String).slice(11, 13)).toEqual([
      '  1,014 more are listed by --json.',
      '  Further flows have 6 packets.',
    ]);
  });

  it('without an IP packet is refused with the reason, and nothing is written', () => {
    const extractor = new PcapExtractor(() => expect.unreachable());
    extractor.feedRun(tlv(3, '0010 61 00'), 0, 8, { size: 0, prefix: 0 });
    extractor.flush();
    expect(() => extractor.end()).toThrow(/no full header came/);
    expect(() => extract([tlv(0xff)])).toThrow(DirdError);
    expect(() => extract([tlv(2, RFC_PING)], { pids: [1] })).toThrow(/Leave out --pid/);
  });
});

describe('packet times', () => {
  const timesOf = (stream, from = NOON) =>
    extract(stream).times.map((time) => Number((time - from).toFixed(4)));

  it('come from NTP, and between and before its packets from MMTP', () => {
    const stream = [mmtp(NOON - 0.5), mmtp(NOON - 0.25), ntp(NOON), mmtp(NOON + 0.125), ntp(NOON + 0.75)];
    expect(timesOf(stream)).toEqual([-0.5, -0.25, 0, 0.125, 0.75]);
    expect(extract(stream).report).toMatchObject({
      clock: 'ntp',
      start: '2026-04-01T11:59:59.500Z',
      end: '2026-04-01T12:00:00.750Z',
    });
  });

  it('pass over timestamps that disagree, and follow NTP across a join', () => {
    const stream = [mmtp(0), ntp(NOON), mmtp(NOON + 900), mmtp(NOON - 1), ntp(NOON - 60), mmtp(NOON - 59.5)];
    expect(timesOf(stream)).toEqual([0, 0, 0, 0, -60, -59.5]);
  });

  it('run on where both kinds of timestamp wrap, in 2036', () => {
    const wrap = Date.parse('2036-02-07T06:28:16Z') / 1000;
    expect(timesOf([ntp(wrap - 0.5), mmtp(wrap + 0.25), ntp(wrap + 1)], wrap)).toEqual([-0.5, 0.25, 1]);
  });

  it('count from 1970 until NTP comes, if that takes over 5 seconds', () => {
    const stream = Array.from({ length: 8 }, (_, second) => mmtp(NOON + second));
    expect(timesOf([...stream, ntp(NOON + 8)], 0)).toEqual([0, 1, 2, 3, 4, 5, 6, 7, NOON + 8]);
  });
});

describe('the choice of a service', () => {
  const amt = tlv(
    0xfe,
    section(
      0xfe,
      0,
      join(
        '00bf',
        word(101),
        '7c0a 00000000 00 ef000002 1f',
        word(102),
        'fc22 20010db8000000000000000000000001 80 ff0e0000000000000000000000000001 80',
      ),
    ),
  );
  const sent = [
    udpPacket(4, 'a'),
    udpPacket(4, 'b', { host: 3 }),
    udpPacket(6, 'c'),
    udpPacket(6, 'd', { host: 3 }),
  ];
  const stream = sent.map((packet, index) => compressed(packet, index, 0, true));

  it('goes by the prefixes of the AMT, even before it', () => {
    expect(extract([...stream, amt], { services: [101] })).toMatchObject({
      packets: [sent[1]],
      dropped: { otherService: 3 },
    });
    expect(extract([amt, ...stream], { services: [102, 101] }).packets).toEqual([sent[1], sent[2]]);
  });

  it('says what there is to choose', () => {
    expect(() => extract([amt, ...stream], { services: [9] })).toThrow(
      /service 9\. The stream lists 101, 102:/,
    );
    expect(() => extract(stream, { services: [9] })).toThrow(/no address map/);
  });
});

it('packets wait in order for 16 to 32 MiB, and no longer', () => {
  const packet = Buffer.alloc(65_536 - 16);
  const waits = [];
  let pushed = 0;
  const line = new PendingQueue({
    isReady: () => false,
    deliver(bytes, start, end, label, time) {
      expect([bytes.readUInt32BE(end - 4), label, time]).toEqual(Array(3).fill(waits.length));
      waits.push(pushed - label);
    },
  });
  for (; pushed < 1100; pushed++) {
    packet.writeUInt32BE(pushed, packet.length - 4);
    line.push(packet, 0, packet.length, pushed, pushed);
  }
  expect(Math.min(...waits)).toBe(257);
  expect(Math.max(...waits)).toBe(512);
  line.end();
  expect(waits).toHaveLength(1100);
});
