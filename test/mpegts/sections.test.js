import { TsCrc32 } from '@chinachu/aribts';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { crc32 } from '../../src/mpegts/crc32.js';
import { SectionAssembler } from '../../src/mpegts/section-assembler.js';
import { Packetizer } from '../../src/mpegts/mux.js';
import { buildSection, parseSection } from '../../src/mpegts/section.js';
import { section } from '../support/broadcast.js';
import { hex, noise } from '../support/bytes.js';

/** The PAT that ffmpeg writes by default. */
const FFMPEG_PAT = hex('00 B0 0D 00 01 C1 00 00 00 01 F0 00 2A B1 04 B2');

/** Packs sections without stuffing between them, as a multiplexer may. */
function pack(sections) {
  const bytes = Buffer.concat(sections);
  const starts = sections.map((_, index) => Buffer.concat(sections.slice(0, index)).length);
  const packets = [];
  for (let at = 0; at < bytes.length;) {
    const start = starts.find((offset) => offset >= at && offset < at + 183);
    const room = start !== undefined || starts.includes(at + 183) ? 183 : 184;
    const packet = Buffer.alloc(188, 0xff);
    packet.set([
      0x47,
      start === undefined ? 0 : 0x40,
      0x30,
      0x10 | (packets.length & 15),
      ...(start === undefined ? [] : [start - at]),
    ]);
    bytes.copy(packet, start === undefined ? 4 : 5, at, at + room);
    packets.push(packet);
    at += room;
  }
  return packets;
}

function assemble(packets) {
  const sections = [];
  const assembler = new SectionAssembler((bytes) => sections.push(bytes));
  for (const packet of packets) assembler.feed(packet, 0);
  return sections;
}

describe('sections', () => {
  it('computes the catalogued check value of CRC-32/MPEG-2', () => {
    expect(crc32(Buffer.from('123456789'))).toBe(0x0376e6e7);
    for (const length of [511, 512, 519, 4096]) {
      const bytes = noise(length, length + 1).subarray(1);
      expect(crc32(bytes)).toBe(TsCrc32.calc(bytes) >>> 0);
    }
  });

  it("reads and writes ffmpeg's PAT", () => {
    const fields = {
      tableId: 0,
      tableIdExtension: 1,
      version: 0,
      current: true,
      sectionNumber: 0,
      lastSectionNumber: 0,
      body: hex('0001 F000'),
    };
    expect(parseSection(FFMPEG_PAT)).toEqual(fields);
    expect(buildSection(fields)).toEqual(FFMPEG_PAT);
    expect(new Packetizer().packetize(0, FFMPEG_PAT)).toEqual([
      Buffer.concat([hex('47 40 00 10 00'), FFMPEG_PAT, Buffer.alloc(167, 0xff)]),
    ]);
  });

  it('refuses a section with any one bit wrong', () => {
    for (let bit = 0; bit < FFMPEG_PAT.length * 8; bit++) {
      const damaged = Buffer.from(FFMPEG_PAT);
      damaged[bit >> 3] ^= 1 << (bit & 7);
      expect(parseSection(damaged)).toBeUndefined();
    }
  });

  it('joins sections across packets and splits several in one', () => {
    fc.assert(
      fc.property(
        fc.array(fc.oneof(fc.nat(30), fc.nat(4084)), { minLength: 1, maxLength: 12 }),
        (lengths) => {
          const sections = lengths.map((length, index) => section(0x82, index, noise(index, length)));
          expect(assemble(pack(sections)).map((bytes) => bytes.toString('hex'))).toEqual(
            sections.map((bytes) => bytes.toString('hex')),
          );
        },
      ),
    );
  });

  it('passes over a duplicate packet, and drops only the section that lost one', () => {
    const sections = [section(0x82, 1, noise(1, 500)), section(0x82, 2, noise(2, 300))];
    const [first, second, ...others] = pack(sections);
    expect(assemble([first, first, second, second, ...others])).toEqual(sections);
    expect(assemble([first, ...others])).toEqual([sections[1]]);
  });

  it('gives only sections of their stated length, whatever the packets hold', () => {
    const packet = fc.tuple(fc.boolean(), fc.uint8Array({ minLength: 185, maxLength: 185 }));
    fc.assert(
      fc.property(fc.array(packet), (packets) => {
        const sections = assemble(
          packets.map(([start, rest]) => Buffer.from([0x47, start ? 0x40 : 0, 0x30, ...rest])),
        );
        expect(sections.filter((bytes) => bytes.length !== 3 + (bytes.readUInt16BE(1) & 0xfff))).toEqual([]);
      }),
    );
  });
});
