/** Literal bytes from the syntax tables of MIC notice 233. */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Inspector } from '../../src/analysis/inspect/inspector.js';
import { PacketReader } from '../../src/io/packet-reader.js';
import { buildSection } from '../../src/mpegts/section.js';
import { TlvPacket } from '../../src/mmt/packet.js';
import { splitEmms } from '../../src/tables/psi/emm.js';
import { parseAmt, parseMessage, parseMpTable } from '../../src/mmt/messages.js';
import { chunked, hex, noise, spaced } from '../support/bytes.js';

const sized = (text, size = 2) =>
  `${hex(text)
    .length.toString(16)
    .padStart(2 * size, '0')} ${text}`;
const tlv = (type, content) => hex(`7F ${type} ${sized(content)}`);
const V6 = `${'20'.repeat(16)} ${'FF'.repeat(16)}`;
const MMTP = '20 00 F100 00000000 00000007 00000009 AABB';

it.each([
  ['01', `45000000 00004000 4011 0000 C0000201 E9FC0001 C000 C000 0000 0000 ${MMTP}`, 'e9fc0001'],
  ['02', `60000000 0000 11 40 ${V6} C000 C000 0000 0000 ${MMTP}`, 'ff'.repeat(16)],
  ['02', `60000000 0000 00 40 ${V6} 1100 010400000000 C000 C000 0000 0000 ${MMTP}`, 'ff'.repeat(16)],
  ['03', `0010 20 4500 00004000 4011 C0000201 E9FC0001 C000 C000 ${MMTP}`, 'e9fc0001'],
  ['03', `0010 21 0001 ${MMTP}`, ''],
  ['03', `0010 60 60000000 11 40 ${V6} C000 C000 ${MMTP}`, 'ff'.repeat(16)],
  ['03', `0010 61 ${MMTP}`, ''],
])('finds MMTP in TLV type %s, case %#', (type, content, address) => {
  const bytes = tlv(type, content);
  const packet = new TlvPacket();
  expect(packet.read(bytes, 0)).toBe(true);
  expect(packet).toMatchObject({
    packetId: 0xf100,
    sequence: 7,
    isScrambled: false,
    payloadAt: bytes.length - 2,
  });
  expect(bytes.toString('hex', packet.addressAt, packet.addressAt + packet.addressSize)).toBe(address);
});

it('does not take NTP for MMTP', () => {
  expect(
    new TlvPacket().read(tlv('02', `60000000 0000 11 40 ${V6} 007B 007B 0000 0000 25${'00'.repeat(47)}`), 0),
  ).toBe(false);
});

it('inspects fragmented and aggregated messages, TLV-NIT and AMT', () => {
  const video = `00 00000000 01 00 68766331 FF 00 FF 00015F90 02 05 01 41 00 F100 ${sized('0002 0001 00 8005 02 BF 02')}`;
  const audio = '00 00000000 00 6D703461 FE 01 01 C0000201 E9FC0001 C000 F110 0000';
  const mpt = `20 01 ${sized(`FC 02 0065 ${sized('8004 05 0005 00 7F01 8007 06 0065 BF 02 34DF')} 02 ${video} ${audio}`)}`;
  const pa = hex(`0000 01 ${sized(`00 ${mpt}`, 4)}`);
  const ca = `8001 00 ${sized(`86 00 ${sized('8004 05 0005 00 7F00')}`)}`;
  const signalling = (id, sequence, payload) =>
    tlv('03', `0010 61 00 02 ${id} 00000000 0000000${sequence} ${payload}`);
  const section = (fields) => tlv('FE', spaced(buildSection(fields)));
  const inspector = new Inspector();
  inspector.reader.write(
    Buffer.concat([
      ...['7C 02', 'BC 01', 'FC 00'].map((head, index) =>
        signalling(
          '0000',
          index,
          head + spaced(pa.subarray(40 * index, index < 2 ? 40 * index + 40 : undefined)),
        ),
      ),
      signalling('0001', 0, `3F 00 ${sized('8000 00 0001 00', 4)} ${sized(ca, 4)}`),
      signalling('0001', 5, '3C 00'),
      section({ tableId: 0x40, tableIdExtension: 11, body: hex('F005 4003 E9AB98 F006 B110 000B F000') }),
      section({ tableId: 0xfe, body: hex('007F 0065 7C0A C0000201 20 E9FC0001 18') }),
    ]),
  );
  expect(inspector.end()).toMatchObject({
    container: 'tlv',
    packets: 7,
    badSections: 1,
    networks: [{ networkId: 11, name: '高', transportStreams: [{ transportStreamId: 0xb110 }] }],
    addressMap: [{ serviceId: 101, source: '192.0.2.1/32', destination: '233.252.0.1/24' }],
    caSystems: [{ caSystemId: 5, ecmPids: [0x7f01], emmPids: [0x7f00] }],
    services: [
      {
        serviceId: 101,
        control: [
          { type: 'ca' },
          { type: 'emergency', warnings: [{ started: true, signalLevel: 0, areaCodes: [0x34d] }] },
        ],
        streams: [
          { pid: 0xf100, assetType: 'hvc1', control: [{ type: 'scrambling', layer: 'ip', mode: 2 }] },
          { pid: 0xf110, assetType: 'mp4a' },
        ],
      },
    ],
    pids: [
      { pid: 0, drops: 0 },
      { pid: 1, drops: 1 },
    ],
  });
});

it('splits the EMMs of Part 4, whose length takes two bytes', () => {
  const emms = [hex('010203040506 0006 E0 01 0000 EECB'), hex(`010203040507 0100 ${'AB'.repeat(256)}`)];
  expect(splitEmms(Buffer.concat(emms))).toEqual(emms);
});

it('parses any bytes as a message or a table without throwing', () =>
  fc.assert(
    fc.property(
      fc.constantFrom('000000 00000020', '800100 0020', '2000 0000', '0040'),
      fc.uint8Array({ max: 6, minLength: 32, maxLength: 99 }),
      (head, rest) => {
        const bytes = Buffer.concat([hex(head), rest]);
        expect(() => [parseMessage, parseMpTable, parseAmt].map((parse) => parse(bytes))).not.toThrow();
      },
    ),
  ));

describe('TLV framing', () => {
  const packets = Array.from({ length: 30 }, (_, index) => tlv('03', spaced(noise(index, 300 + index * 37))));
  const frame = (bytes, sizes) => {
    const found = [];
    const reader = new PacketReader(
      () => found.push('TS'),
      (packet) => found.push(packet),
      'never',
    );
    for (const chunk of chunked(bytes, sizes)) reader.push(chunk);
    reader.end();
    return { found, lost: reader.framer.junkBytes + reader.framer.cutOffBytes };
  };

  it('keeps every whole packet around junk and cuts, for any chunk size', () =>
    fc.assert(
      fc.property(
        fc.nat(299),
        fc.nat(3000),
        fc.integer({ min: 4, max: 299 }),
        fc.array(fc.integer({ min: 50, max: 9000 }), { minLength: 1 }),
        (start, junk, cut, sizes) => {
          const damage = [
            packets[0].subarray(start + 1),
            noise(junk, junk),
            packets[10].subarray(0, cut),
            packets[29].subarray(0, cut),
          ];
          const groups = [packets.slice(1, 5), packets.slice(5, 10), packets.slice(11, 29), []];
          const { found, lost } = frame(
            Buffer.concat(damage.flatMap((piece, index) => [piece, ...groups[index]])),
            sizes,
          );
          expect(found.map(spaced)).toEqual(groups.flat().map(spaced));
          expect(lost).toEqual(Buffer.concat(damage).length);
        },
      ),
    ));
});
