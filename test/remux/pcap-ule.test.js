import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { pcapSummary } from '../../src/cli/commands/remux/pcap-summary.js';
import { parseSection } from '../../src/mpegts/section.js';
import { IpPlatforms } from '../../src/tables/si/int.js';
import { section } from '../support/broadcast.js';
import { hex, noise } from '../support/bytes.js';
import { CLIP } from '../support/files.js';
import { descriptor, loop, packetsFor, tot } from '../support/si.js';
import {
  RFC_PING,
  RFC_SNDU,
  extract,
  join,
  long,
  packed,
  sndu,
  snduOf,
  tsPacket,
  udpPacket,
} from './ip-streams.js';
import { JAPANESE } from '../../src/messages/ja/index.js';

/** Platform ABCDEF "Test" sends 239.0.0.0/24 in component 0x40 of service 2, in TS 0x4010. */
const INT = section(
  0x4c,
  0x0189,
  hex('abcdef 00 f009 0c07 656e67 54657374 f007 0f05 ef000000 18 f00b 1309 0004 0005 4010 0002 40'),
);
const LOCATION = {
  networkId: 4,
  originalNetworkId: 5,
  transportStreamId: 0x4010,
  serviceId: 2,
  componentTag: 0x40,
};
/** Service 1 has ULE by stream type and by registration. Service 2 has it by the INT, and another component. */
const TABLES = packetsFor([
  [0, section(0, 0x4010, hex('0001 e101 0002 e102'))],
  [0x101, section(2, 1, hex('ffff f000 91 e201 f000 06 e202 f006 0504 554c4531'))],
  [0x102, section(2, 2, hex('ffff f000 0d e203 f003 520140 0d e204 f003 520141 05 e300 f000'))],
  [0x300, INT],
]);
const ping = (pid, counter = 0) => tsPacket(pid, counter, 0, RFC_SNDU);
const scrambled = (pid) => join(ping(pid).subarray(0, 3), '90', noise(pid, 184));

describe('ULE in a TS', () => {
  it.for([
    [188, 0],
    [192, 4],
    [204, 0],
  ])('is found without tables among television, in packets of %i bytes', ([size, prefix]) => {
    const sent = Array.from({ length: 30 }, (_, index) =>
      udpPacket(index % 2 ? 4 : 6, noise(index, 47 * index)),
    );
    const clip = readFileSync(CLIP);
    const stream = packed(0x777, sent.map(snduOf))
      .flatMap((packet, index) => [packet, clip.subarray(188 * index, 188 * (index + 1))])
      .map((packet) => join(Buffer.alloc(prefix), packet, Buffer.alloc(size - 188 - prefix)));
    const { packets, report, dropped, pcap } = extract(stream, { chunkSizes: [1000] });
    expect(Buffer.concat(packets).equals(Buffer.concat(sent))).toBe(true);
    expect(report.uleStreams).toEqual([
      { pid: 0x777, foundBy: 'crc', sndus: 30, errorPackets: 0, scrambledPackets: 0 },
    ]);
    expect(dropped).toEqual({});
    expect(extract(stream, { chunkSizes: [1 << 20] }).pcap.equals(pcap)).toBe(true);
  });

  it('is known from the PMT and the INT even where it cannot be read', () => {
    const { report } = extract([...[0x201, 0x202, 0x203, 0x204].map(scrambled), ping(0x205), ...TABLES]);
    expect(
      report.uleStreams.map(({ pid, foundBy, scrambledPackets }) => [pid, foundBy, scrambledPackets]),
    ).toEqual([
      [0x201, 'pmt', 1],
      [0x202, 'pmt', 1],
      [0x203, 'int', 1],
      [0x205, 'crc', 0],
    ]);
  });

  it('is not seen in a section that reads as an SNDU with a good CRC', () => {
    const pat = packetsFor([[0, section(0, 1, Buffer.alloc(4 * 42, 1))]]);
    expect(extract([...pat, ping(0x201)], { pids: [0, 0x201] }).report.uleStreams[0].sndus).toBe(1);
    expect(extract([...pat, ping(0x201)]).report.uleStreams.map(({ pid }) => pid)).toEqual([0x201]);
  });

  it('is chosen by PID, or by service even before the tables', () => {
    const other = udpPacket(4, 'other');
    const stream = [ping(0x201), ...packed(0x203, [snduOf(other)]), ...TABLES, ping(0x202)];
    expect(extract(stream, { pids: [0x203] }).packets).toEqual([other]);
    expect(extract(stream, { services: [1] })).toMatchObject({
      packets: [RFC_PING, RFC_PING],
      dropped: { otherService: 1 },
    });
  });

  it('is timed by the PCR, and dated by a later TOT', () => {
    const pcr = (seconds) =>
      join('47 01ff 20 b7 10', long(seconds * 45_000), '7e00', Buffer.alloc(176, 0xff));
    const date = packetsFor([[0x14, tot('2026-04-01 21:00')]]);
    const { times, report } = extract([
      pcr(9),
      ping(0x201),
      pcr(9.5),
      ping(0x201, 1),
      pcr(10),
      ...date,
      pcr(10.25),
      ping(0x201, 2),
    ]);
    expect(times.map((time) => time - Date.parse('2026-04-01T12:00Z') / 1000)).toEqual([-1, -0.5, 0.25]);
    expect(report.clock).toBe('tot');
  });

  it('is summed up with what was lost, in English and in Japanese', () => {
    const sndus = [
      RFC_SNDU,
      sndu(0, '00'),
      sndu(0x22f1, '00'),
      join(RFC_SNDU.subarray(0, -1), '00'),
      sndu(0x0800, noise(1, 999)),
    ];
    const lines = pcapSummary(
      extract([...TABLES, ...packed(0x203, sndus).slice(0, 2), scrambled(0x203)]).report,
    );
    expect(lines.slice(3).map(String)).toEqual([
      'PID 0x0203 carries 3 packets of ULE.',
      'PID 0x0203 has 1 packet still scrambled. Run dird descramble first.',
      'The INT announces IP platform 0xABCDEF (Test).',
      '  Packets for 239.0.0.0/24 are in component 0x40 of service 2, in TS 0x4010.',
      'Packets are missing from the input: 1 drop.',
      'Left out 1 packet of which a part is missing.',
      'Left out 1 packet with a wrong CRC.',
      'Left out 1 packet sent only as a test.',
      'Left out 1 packet compressed with ROHC, which dird does not restore.',
    ]);
    for (const line of lines) expect(line.textIn(JAPANESE)).not.toMatch(/packet|\bthe\b/i);
  });

  it.for([
    ['television', () => [readFileSync(CLIP)], {}, /no IP packets in ULE/],
    ['scrambling', () => [...TABLES, scrambled(0x201)], {}, /PID 0x0201 is scrambled/],
    ['ROHC', () => packed(0x201, [sndu(0x22f1, '00')]), {}, /ROHC/],
    ['damage', () => [...TABLES, tsPacket(0x201, 0, 0, '8005')], {}, /announce ULE on PID 0x0201/],
    ['a wrong PID', () => [ping(0x201)], { pids: [0x202] }, /PID 0x0202 has no/],
    ['a wrong service', () => [...TABLES, ping(0x201)], { services: [3] }, /lists 1, 2:/],
    ['a missing PAT', () => [ping(0x201)], { services: [1] }, /no PAT/],
  ])('names %s as the reason for no packet', ([, stream, options, message]) => {
    expect(() => extract(stream(), options)).toThrow(message);
  });
});

describe('the INT', () => {
  function platformsOf(...sections) {
    const platforms = new IpPlatforms();
    for (const bytes of sections) platforms.accept(parseSection(bytes));
    return platforms.all;
  }
  const int = (platform, targets, options) =>
    section(
      0x4c,
      0x0101,
      [0, 0, 1, 0, ...loop(platform, 0xf000), ...loop(targets, 0xf000), 0xf0, 0],
      options,
    );
  const ONE = '20010db8000000000000000000000001';
  const GROUP = 'ff0e0000000000000000000000000100';

  it('gives platform, targets and locations', () => {
    const entries = [{ targets: [{ type: 'ip', destination: '239.0.0.0/24' }], locations: [LOCATION] }];
    expect(platformsOf(INT)).toEqual([
      { platformId: 0xabcdef, actionType: 1, name: 'Test', provider: null, locations: [], entries },
    ]);
  });

  it.for([
    [0x07, 'ffffff000000 01005e000001', { type: 'mac', address: '01:00:5e:00:00:01/ff:ff:ff:00:00:00' }],
    [0x0e, '020000000001 0200000000ff', { type: 'mac', address: '02:00:00:00:00:01-02:00:00:00:00:ff' }],
    [0x09, 'ffffff00 ef000100', { type: 'ip', destination: '239.0.1.0/255.255.255.0' }],
    [0x10, 'c0000201 20 ef000001 18', { type: 'ip', source: '192.0.2.1/32', destination: '239.0.0.1/24' }],
    [0x0a, `ffff${'0'.repeat(28)} ${GROUP}`, { type: 'ip', destination: 'ff0e::100/ffff::' }],
    [0x11, `${GROUP} 78`, { type: 'ip', destination: 'ff0e::100/120' }],
    [0x12, `${ONE} 80 ${GROUP} 78`, { type: 'ip', source: '2001:db8::1/128', destination: 'ff0e::100/120' }],
    [0x08, '1234', { type: 'other', tag: 0x08, data: '1234' }],
    [0x0f, 'ef00', { type: 'other', tag: 0x0f, data: 'EF00' }],
  ])('reads target descriptor %i', ([tag, data, target]) => {
    expect(platformsOf(int([], descriptor(tag, ...hex(data))))[0].entries[0].targets).toEqual([target]);
  });

  it('joins its sections, and forgets those that a new version lacks', () => {
    const platform = [...hex('0d05 6a706e 467c 1309 0004 0005 4010 0002 40')];
    const both = [1, 0].map((number) => int(platform, descriptor(8, number), { number, last: 1 }));
    const entries = ['00', '01'].map((data) => ({ targets: [{ data }] }));
    expect(platformsOf(...both)).toMatchObject([{ provider: '日', locations: [LOCATION], entries }]);
    expect(platformsOf(...both, int([], []))).toMatchObject([{ provider: null, entries: [{ targets: [] }] }]);
  });

  it('takes any descriptors, and gives nothing for a loop cut short', () => {
    const descriptors = fc
      .array(fc.tuple(fc.nat(0x14), fc.uint8Array({ maxLength: 40 })))
      .map((list) => list.flatMap(([tag, data]) => descriptor(tag, ...data)));
    fc.assert(
      fc.property(descriptors, descriptors, (platform, targets) => {
        const whole = int(platform, targets);
        expect(platformsOf(whole)[0].entries).toHaveLength(1);
        expect(platformsOf(section(0x4c, 0x0101, whole.subarray(8, -5)))).toEqual([]);
      }),
    );
  });
});
