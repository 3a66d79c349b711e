import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { routesOf } from '../../src/keys/routes.js';
import { parseSection, sectionSize } from '../../src/mpegts/section.js';
import { caPointers } from '../../src/tables/psi/ca-descriptors.js';
import { CUT_OFF, parseDescriptors } from '../../src/mpegts/descriptors.js';
import { splitEmms } from '../../src/tables/psi/emm.js';
import { ProgramTables } from '../../src/mpegts/program-tables.js';
import { buildPat, buildPmt, parsePat, parsePmt } from '../../src/mpegts/psi.js';
import { ONE, TWO, patSection, pmtSection } from '../support/broadcast.js';
import { hex } from '../support/bytes.js';
import { sample } from '../support/files.js';

const bytes = fc.uint8Array({ maxLength: 60, max: 12 }).map((array) => Buffer.from(array));

describe('PAT, PMT and CAT', () => {
  it('reads and writes the layouts of ISO/IEC 13818-1', () => {
    const pat = hex('0000 E010  008D E101');
    const entries = [
      { programNumber: 0, pid: 0x10 },
      { programNumber: 141, pid: 0x101 },
    ];
    expect(parsePat(pat)).toEqual(entries);
    expect(buildPat(entries)).toEqual(pat);
    const pmt = hex('E100 F006 09 04 0005 E121   02 E140 F000   06 E145 F006 F6 04 000E FFFF');
    const fields = {
      pcrPid: 0x100,
      descriptors: [{ tag: 0x09, data: hex('0005 E121') }],
      streams: [
        { streamType: 2, pid: 0x140, descriptors: [] },
        { streamType: 6, pid: 0x145, descriptors: [{ tag: 0xf6, data: hex('000E FFFF') }] },
      ],
    };
    expect(parsePmt(pmt)).toEqual(fields);
    expect(buildPmt(fields)).toEqual(pmt);
    expect(caPointers(fields.streams[1].descriptors)).toEqual([{ caSystemId: 14, pid: 0x1fff }]);
  });

  it("takes the card's system from a terrestrial PMT that names two", (context) => {
    const capture = sample(context, 'terrestrial-sections.bin');
    const tables = new ProgramTables();
    for (let at = 0; at < capture.length; at += sectionSize(capture, at)) {
      const section = parseSection(capture.subarray(at, at + sectionSize(capture, at)));
      const pmtPid = tables.services.find(({ serviceId }) => serviceId === section.tableIdExtension)?.pmtPid;
      tables.accept(section.tableId < 2 ? section.tableId : pmtPid, section);
    }
    const xml = sample(context, 'terrestrial-sections.expected.xml').toString();
    const pidsIn = (pattern) =>
      new Set([...xml.matchAll(pattern)].map((match) => Number(match[1])).filter((pid) => pid !== 0x1fff));
    expect(routesOf(tables, 5).ecmPids).toEqual(
      pidsIn(/<CA_descriptor CA_system_id="0x0005" CA_PID="(\w+)"/g),
    );
    const { ecmPids, emmPids } = routesOf(tables, 14);
    expect(new Set([...ecmPids, ...emmPids])).toEqual(
      pidsIn(/<ISDB_access_control_descriptor [^>]*PID="(\w+)"/g),
    );
  });

  it('sees a change that keeps the version number, and ignores a table that is not in force yet', () => {
    const tables = new ProgramTables();
    tables.accept(0, parseSection(patSection([ONE])));
    const offer = (pids, options) =>
      tables.accept(ONE.pmtPid, parseSection(pmtSection({ ...ONE, pids }, options)));
    expect(offer([0x111])).toBe(true);
    expect(offer([0x111], { version: 1 })).toBe(false);
    expect(offer([0x222])).toBe(true);
    expect(offer([0x333], { current: 0 })).toBe(false);
    expect(tables.services[0].pmt.streams[0].pid).toBe(0x222);
  });

  it('joins a PAT of several sections, and forgets those that it no longer has', () => {
    const tables = new ProgramTables();
    const listed = () => tables.services.map(({ serviceId }) => serviceId);
    tables.accept(0, parseSection(patSection([TWO], { number: 1, last: 1 })));
    tables.accept(0, parseSection(patSection([ONE], { number: 0, last: 1 })));
    expect(listed()).toEqual([1, 2]);
    tables.accept(0, parseSection(patSection([ONE])));
    expect(listed()).toEqual([1]);
  });

  it('splits an EMM section by its length bytes (STD-B25 table 3-2)', () => {
    expect(splitEmms(hex('010203040506 02 AABB  212223242526 00  310000000000 05 CC'))).toEqual([
      hex('010203040506 02 AABB'),
      hex('212223242526 00'),
    ]);
  });

  it('never reads more than it is given', () => {
    fc.assert(
      fc.property(bytes, (body) => {
        const pmt = parsePmt(body);
        expect(pmt ? buildPmt(pmt).length : 0).toBeLessThanOrEqual(body.length);
        expect(parsePat(body)).toHaveLength(body.length >> 2);
        const stored = ({ tag, data }) => (tag === CUT_OFF ? [data] : [Buffer.of(tag, data.length), data]);
        expect(Buffer.concat(parseDescriptors(body).flatMap(stored))).toEqual(body);
        const emms = Buffer.concat(splitEmms(body));
        expect(emms).toEqual(body.subarray(0, emms.length));
      }),
    );
  });
});
