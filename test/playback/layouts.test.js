import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  acgDescriptor,
  acgList,
  contentHeader,
  encryptDescriptor,
  licenceLinkXml,
} from '../../card-emulator/headend/file-layouts.js';
import { TestCard, packFiles } from '../../card-emulator/index.js';
import { lab } from '../../card-emulator/conformance/lab.js';
import { Card } from '../../src/index.js';
import { parseAcgList, parseContentHeader, parseModuleInfo } from '../../src/playback/file-layouts.js';
import { parseLicenceLink } from '../../src/playback/licence-link.js';
import { playbackPointers } from '../../src/tables/psi/ca-descriptors.js';
import { parseDescriptors } from '../../src/mpegts/descriptors.js';
import { hex, noise, spaced } from '../support/bytes.js';
import { EVEN_KEY, INT_RESPONSE, NOW, ODD_KEY, connectTestCard, recitingReader } from '../support/cards.js';
import { scramble, sectionsOf } from '../support/clip.js';
import { scratch } from '../support/files.js';
import { made, mac, sealLong } from '../support/outside.js';

const sent = (product, order) => spaced(lab.makers[product].parse(order)(NOW));
const KW = made(16, 'work 1 1');
const KM = made(16, 'master 0D1BD0000001');
const KC = made(16, 'content 1 258');
const TERMS = { id: 258, tiers: [1], price: 300, rentalHours: 24, expires: '2026-04-02' };
const grant = (isFile) =>
  `10 2C 00000102 ${spaced(KC)} ${isFile} 01 EECC 03 00000001 012C 00 0018 FFFFFFFFFF FFFFFFFFFF`;
const WORK_KEY_NAME = '00000000000000000001';

describe('stream content', () => {
  const contentEcm = sealLong(KC, 'E2 0001 00000102', '1112131415161718 2122232425262728 00 EECB210000 01');

  it("has the ECMs of tables 2-2 and 2-3, and the card wraps Kc again under Km'", async () => {
    const keyEcm = sealLong(KW, `E2 0001 ${WORK_KEY_NAME}`, grant('00'));
    expect(sent('keyEcm', TERMS)).toEqual(spaced(keyEcm));
    expect(sent('contentEcm', { id: 258 })).toEqual(spaced(contentEcm));
    const { card } = await connectTestCard(TestCard.create({ household: 9 }));
    const { licence } = (await card.call('KCW', { now: NOW, keyEcm })).fields;
    expect(spaced(licence)).toBe(
      spaced(sealLong(made(16, 'household 1 9'), 'E4 0001 00000009 000000000000', grant('00'))),
    );
    expect((await card.call('KCP', { now: NOW, licence, contentEcm })).fields).toEqual({
      oddKey: ODD_KEY,
      evenKey: EVEN_KEY,
      recordingControl: 1,
    });
  });

  it('has the EMMs of table 2-4', async () => {
    const withKc = sealLong(KM, '0D1BD0000001 0055 E2 0001', `0003 EECC ${grant('00')}`);
    const withKm = sealLong(
      KM,
      '0D1BD0000001 003F E2 0001',
      `0004 EECC 11 16 00000009 ${spaced(made(16, 'household 1 9'))} EECC`,
    );
    const expires = '2026-04-02';
    expect(sent('emm', { updateNumber: 3, expires, contentKey: TERMS })).toBe(spaced(withKc));
    expect(sent('emm', { updateNumber: 4, expires, household: 9 })).toBe(spaced(withKm));
    const { card } = await connectTestCard();
    for (const emm of [withKc, withKm]) await card.call('EMM', { emm });
    const { fields } = await card.call('KCE', { now: NOW, broadcaster: 1, contentKeyId: 258 });
    expect(spaced(fields.licence)).toMatch(/^E4 00 01 00 00 00 09/);
  });

  it('has the descriptor of table 2-10, and tells its sections apart by table_id_extension', async () => {
    const bytes = await scramble({
      services: [{ playback: {} }],
      emms: [{ workKey: 1 }, { contentKey: {} }, { household: 1 }],
    });
    const descriptor = 'F8 07 00 05 FE FE FF FE FD';
    expect(spaced(sectionsOf(bytes, 0x1000)[0].body)).toContain(`09 04 00 05 FE FF ${descriptor}`);
    expect(spaced(sectionsOf(bytes, 1)[0].body)).toContain('F8 04 00 05 FF 00');
    expect(playbackPointers(parseDescriptors(hex(descriptor)))).toEqual([
      { caSystemId: 5, pid: 0x1efe, keyPid: 0x1efd },
    ]);
    const kinds = (pid) => [
      ...new Set(sectionsOf(bytes, pid).map(({ tableIdExtension }) => tableIdExtension)),
    ];
    expect([0x1eff, 0x1efe, 0x1efd, 0x1f00].map(kinds)).toEqual([[0], [1], [2], [0, 1, 2]]);
  });
});

describe('our own commands', () => {
  it('are these bytes', async () => {
    const answer = await TestCard.create().execute(
      hex(`90 A4 0000 60 EECB210000 ${sent('licence', TERMS)} 00`),
    );
    expect(spaced(answer)).toBe(spaced(hex('00 11 0000 0800 0001 00000102 012C 0018 00 EECC 9000')));
  });

  it('never reach another card', async () => {
    const reader = recitingReader(INT_RESPONSE);
    const card = await Card.connect(reader);
    await expect(card.call('KCS', { now: NOW, licence: hex('E4') })).rejects.toThrow(/only the test card/);
    expect(reader.sent).toEqual(['90 30 00 00 00']);
  });

  it('give no key for a licence with any one byte changed', async () => {
    const { card } = await connectTestCard();
    const licence = hex(sent('licence', TERMS));
    for (let at = 0; at < licence.length; at++) {
      const { returnCode, fields } = await card.call('KCF', {
        now: NOW,
        licence: licence.map((byte, index) => byte ^ Number(index === at)),
      });
      expect(returnCode >= 0x8000).toBe(true);
      expect(fields.contentKey.some(Boolean)).toBe(false);
    }
  });

  it('answer any data', () => {
    const card = TestCard.create();
    const start = fc.constantFrom(
      '',
      'EECB210000',
      ...['E2', 'E3', 'E4', 'E5'].map((protocol) => `EECB210000 ${protocol} 0001`),
    );
    return fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 0x50, max: 0x5e }),
        start,
        fc.uint8Array({ minLength: 1, maxLength: 80, size: 'max' }),
        async (half, head, tail) => {
          const data = [...hex(head), ...tail];
          expect(
            spaced(
              (await card.execute(Buffer.of(0x90, half * 2, 0, 0, data.length, ...data, 0))).subarray(-2),
            ),
          ).toMatch(/90 00|67 00|6D 00/);
        },
      ),
      { numRuns: 1000 },
    );
  });
});

describe('file content', () => {
  const ACG = 'CC 12 00000102 0005 03 612E62 02 2422 03 632E64 00';
  const acg = { contentId: 258, caSystemId: 5, aciUri: 'a.b', feeName: 'あ', contentUri: 'c.d' };

  it('has the ACI of table 3-1, and the licence of Part 4, table 3-1', () => {
    expect(sent('licence', TERMS)).toBe(spaced(sealLong(KW, `E3 0001 ${WORK_KEY_NAME}`, grant('01'))));
    expect(sent('licence', { ...TERMS, form: 'download', crid: 'c' })).toBe(
      spaced(sealLong(KM, 'E5 0001 0D1BD0000001 00000102', `${grant('01')} 12 02 01 63`)),
    );
  });

  it('has the header of table 3-3', () => {
    expect(contentHeader(0xe0, 258, 'a.b')).toEqual(hex('000E E0 00000102 0006 0005 03 612E62 00'));
    expect(parseContentHeader(hex('0014 E1 00000102 000A 0007 01 78 0005 03 612E62 02 AABB FFFF'))).toEqual({
      size: 22,
      encryptId: 0xe1,
      contentId: 258,
      references: [
        { caSystemId: 7, aciUri: 'x' },
        { caSystemId: 5, aciUri: 'a.b' },
      ],
    });
    expect(parseContentHeader(hex('000E E0 00000102 0006 0005 03 612E62 01 00'))).toBeUndefined();
  });

  it('has the descriptors of tables 3-4 and 3-6, and the list of table 3-9', () => {
    expect([
      acgDescriptor(258, 'a.b', hex('2422'), 'c.d'),
      encryptDescriptor(0xe0),
      acgList([hex(ACG)]),
    ]).toEqual([ACG, 'CB 01 E0', `0014 ${ACG}`].map(hex));
    expect(parseModuleInfo(hex(`01 01 00 CB 01 E0 ${ACG}`))).toEqual({ encryptId: 0xe0, groups: [acg] });
    expect(parseAcgList(hex(`0028 ${ACG} ${ACG}`))).toEqual([acg, acg]);
  });

  it('has the licence link of table 3-5', () => {
    const link = {
      crid: 'crid://a/b',
      caSystemId: 5,
      aciUri: 'a.aci',
      keyId: 258,
      encryptId: 0xe0,
      resources: ["<映画> & 'b'.ts", '007'],
    };
    const typed = `<x:LLI xmlns:x="urn:a"><!-- note --><content_crid>crid://a/b</content_crid><CA_system>5</CA_system><aci_uri> a.aci </aci_uri>
      <key_id>0x102</key_id><encription>224</encription><resource_url>&lt;映画> &amp; &#x27;b&#39;.ts</resource_url><resource_url>007</resource_url></x:LLI>`;
    expect(parseLicenceLink(typed)).toEqual(link);
    expect(parseLicenceLink(licenceLinkXml(link))).toEqual(link);
    expect(
      [`<!DOCTYPE a [<!ENTITY b "c">]>${typed}`, '<a>'.repeat(100_000), '<LLI/>'].map(parseLicenceLink),
    ).toEqual([undefined, undefined, undefined]);
  });

  it.each([
    ['aes', 'E0'],
    ['camellia', 'E1'],
  ])('in %s is deciphered by the openssl command', async (cipher, id) => {
    const file = scratch();
    const content = noise(1, 1000);
    writeFileSync(file('a'), content);
    await packFiles([file('a')], file('packed'), { plan: { cipher, units: [{ id: 258 }] } });
    const bytes = readFileSync(file('packed/a'));
    const header = Buffer.concat([hex(`0017 ${id} 00000102 000F 0005 0C`), Buffer.from('unit-258.aci\0')]);
    const counter = bytes.subarray(25, 41);
    const input = bytes.subarray(41, -32);
    expect(bytes.subarray(0, 25)).toEqual(header);
    expect(bytes.subarray(-32)).toEqual(mac(mac(KC, 'tag'), bytes.subarray(0, -32)));
    expect(
      execFileSync(
        'openssl',
        ['enc', '-d', `-${cipher}-128-ctr`, '-K', KC.toString('hex'), '-iv', counter.toString('hex')],
        { input },
      ),
    ).toEqual(content);
  });

  it('is parsed from any bytes or text without an exception', () => {
    const xml = licenceLinkXml({
      crid: 'c',
      caSystemId: 5,
      aciUri: 'a',
      keyId: 1,
      encryptId: 1,
      resources: ['r'],
    });
    fc.assert(
      fc.property(
        fc.uint8Array({ maxLength: 40, max: 20 }),
        fc.nat(xml.length),
        fc.oneof(fc.string(), fc.constant('&#x110000;')),
        (array, at, text) => {
          const bytes = Buffer.of(0, array.length, ...array);
          expect(parseContentHeader(bytes)?.size ?? bytes.length).toBe(bytes.length);
          expect(
            parseAcgList(Buffer.of(0, array.length + 2, 0xcc, ...bytes.subarray(1))).length,
          ).toBeLessThan(2);
          expect(parseLicenceLink(xml.slice(0, at) + text + xml.slice(at))?.resources.length ?? 1).toBe(1);
        },
      ),
    );
  });
});
