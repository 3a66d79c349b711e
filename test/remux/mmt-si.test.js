import { TsChar, TsCrc32, tsTable } from '@chinachu/aribts';
import { decode as decodeEit } from '@chinachu/aribts/lib/table/eit.js';
import { readMMTSIDescriptors } from 'arib-mmt-tlv-ts/mmt-si-descriptor.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { programDescriptorsOf, streamDescriptorsOf } from '../../src/remux/mmt-to-ts/si/pmt-descriptors.js';
import { SiTranslator } from '../../src/remux/mmt-to-ts/si/translator.js';
import { parseSection } from '../../src/mpegts/section.js';
import { buildDescriptors, parseDescriptors } from '../../src/mpegts/descriptors.js';
import { parseMmtDescriptors } from '../../src/mmt/messages.js';
import { REGIONS } from '../../src/tables/region.js';
import { detailsIn } from '../../src/tables/si/details.js';
import { parseEit } from '../../src/tables/si/sections.js';
import { hex, spaced } from '../support/bytes.js';
import * as mh from './mmt-si-tables.js';

function translating(isKept = () => true) {
  const sent = [];
  return { sent, translator: new SiTranslator((pid, section) => sent.push({ pid, section }), isKept) };
}

function translate(...sections) {
  const { sent, translator } = translating();
  for (const section of sections) translator.feedSection(section);
  return sent.map(({ section }) => section);
}

/** The CRC is aribts's. */
function expectSection({ pid, section }, expectedPid, bytes) {
  expect(pid).toEqual(expectedPid);
  expect(spaced(section.subarray(0, -4))).toEqual(spaced(hex(bytes)));
  expect(TsCrc32.calc(section)).toBe(0);
}

const theirText = (bytes) => new TsChar(bytes).decode();
const theirEvents = (section) => decodeEit(section).events.map(({ descriptors }) => descriptors);
const descriptorsOf = (section) =>
  parseEit(parseSection(section).body).events.map(({ loop }) => parseDescriptors(loop));
const ourDetails = (...sections) => detailsIn(sections.flatMap(descriptorsOf).flat(), REGIONS.japan);

it('starts from descriptors that arib-mmt-tlv-ts reads as they are meant', () => {
  const utf8 = (text) => Uint8Array.from(Buffer.from(text));
  // It throws on copy control that has rules for components.
  const event = mh.FULL_EVENT.map((each) => (each.readUInt16BE() === 0x8038 ? hex('8038 02 A4 60') : each));
  const bytes = Uint8Array.from(Buffer.concat([mh.service('放送', '総合'), ...event]));
  expect(readMMTSIDescriptors(bytes)).toMatchObject([
    { serviceProviderName: utf8('放送'), serviceName: utf8('総合') },
    { eventName: utf8('気象🈑🆞'), text: utf8('てんき') },
    { items: [{ itemDescription: utf8('出演'), item: utf8('気') }] },
    { videoResolution: 6, videoAspectRatio: 3, componentTag: 0, text: utf8('映') },
    { componentType: 2, componentTag: 0x10, samplingRate: 7, text: utf8('音') },
    { caSystemId: 5 },
    { items: [{ contentNibbleLevel1: 0, contentNibbleLevel2: 1 }] },
    { ratings: [{ rating: 12 }] },
    { digitalRecordingControlData: 2, maximumBitRate: 0x60 },
    { copyRestrictionMode: true, retentionState: 7 },
    { events: [{ serviceId: 102, eventId: 0x5678 }] },
    { episodeNumber: 3, lastEpisodeNumber: 12, seriesName: utf8('気') },
  ]);
});

describe('the MH-SDT', () => {
  const sdt = mh.sdt([
    [101, mh.service('', '総合テレビ'), mh.CONTRACT],
    [102, mh.service('dird', 'ＢＳ　４Ｋ')],
  ]);

  it('becomes an SDT of free services, without their contracts', () => {
    const { sent, translator } = translating();
    expect(translator.transportStreamId).toBeUndefined();
    translator.feedSection(sdt);
    expectSection(
      sent[0],
      0x11,
      `42 F034 B110 C7 00 00 000B FF
       0065 E3 800E 48 0C 01 00 09 416D 3967 1B7C C6 EC D3
       0066 E3 8010 48 0E 01 05 0E64697264 06 0E425320344B`,
    );
    expect(translator.transportStreamId).toBe(0xb110);
    const { services } = new tsTable.TsTableSdt(sent[0].section).decode();
    expect(services.map(({ descriptors }) => theirText(descriptors[0].service_name_char))).toEqual([
      '総合テレビ',
      'ＢＳ　４Ｋ',
    ]);
  });

  it('lists only the services that are kept', () => {
    const sent = [102, 101, 0].flatMap((kept) => {
      const { sent, translator } = translating((serviceId) => serviceId === kept);
      for (const tableId of [0x9f, 0xa0]) translator.feedSection({ ...sdt, tableId });
      return sent;
    });
    const lists = sent.map(({ section }) => new tsTable.TsTableSdt(section).decode());
    expect(
      lists.map(({ table_id, services }) => [table_id, ...services.map((each) => each.service_id)]),
    ).toEqual([[0x42, 102], [0x46, 102], [0x42, 101], [0x46, 101], [0x42]]);
  });

  it('cuts long names, and no short one, to stay in 1,024 bytes', () => {
    const long = [1, 2, 3, 4, 5].map((id) => [id, mh.service('', 'a亜'.repeat(45))]);
    const [section] = translate(mh.sdt([...long, [6, mh.service('', '総合')]]));
    expect(section.length).toBeLessThanOrEqual(1024);
    const { services } = new tsTable.TsTableSdt(section).decode();
    const names = services.map(({ descriptors }) => theirText(descriptors[0].service_name_char));
    expect(names).toEqual([...long.map(() => expect.stringMatching(/^(a亜){26,}a?…$/)), '総合']);
  });
});

describe('the MH-EIT', () => {
  it('becomes an EIT with the descriptors of a TS', () => {
    const { sent, translator } = translating();
    translator.feedSection(mh.eit([mh.FULL_EVENT], { lastSectionNumber: 1 }));
    expectSection(
      sent[0],
      0x12,
      `4E F083 0065 C7 00 01 B110 000B 01 4E
       1234 EE48210000 013000 8068
       4D 14 6A706E 0C 3524 3E5D 7A56 0E89 5B344B5D 03 C6F3AD
       50 08 F9 93 00 6A706E 3147
       C4 0E F2 02 10 11 FF FF 6A706E 656E67 323B
       54 02 01FF
       55 04 4A504E 0C
       C1 06 B4 60 03 10 F4 02
       DE 01 EF
       D6 05 11 0066 5678
       D5 0A 0102 13 EE50 00300C 3524
       4E 0E 00 6A706E 08 04 3D50 3169 02 3524 00`,
    );
    expect(translator.transportStreamId).toBe(0xb110);
  });

  it('is read by aribts', () => {
    const [[short, video, audio, , , copy, , group, series]] = theirEvents(
      translate(mh.eit([mh.FULL_EVENT]))[0],
    );
    expect([short.event_name_char, short.text_char, series.series_name_char].map(theirText)).toEqual([
      expect.stringMatching(/^気象🈑\uFE0E?\[4K\]$/),
      'てんき',
      '気',
    ]);
    expect(video).toMatchObject({ stream_content: 9, component_type: 0x93, component_tag: 0 });
    expect(audio).toMatchObject({ component_tag: 0x10, ES_multi_lingual_flag: 1, sampling_rate: 7 });
    expect(copy).toMatchObject({ digital_recording_control_data: 2, maximum_bitrate: 0x60 });
    expect(group.events).toEqual([{ service_id: 102, event_id: 0x5678 }]);
    expect(series).toMatchObject({ episode_number: 3, last_episode_number: 12 });
  });

  it.each([
    [0x8c, 0x8d, '50', '51'],
    [0x94, 0x9b, '58', '5F'],
    [0x8d, 0x00, '51', '51'],
  ])('keeps the place of table %i in the schedule', (tableId, lastTableId, table, lastTable) => {
    const { sent, translator } = translating();
    translator.feedSection(
      mh.eit([], {
        tableId,
        lastTableId,
        version: 31,
        sectionNumber: 9,
        lastSectionNumber: 248,
        segmentLast: 10,
      }),
    );
    expectSection(sent[0], 0x12, `${table} F00F 0065 FF 09 F8 B110 000B 0A ${lastTable}`);
  });

  it('leaves out other services, other tables, and what is not yet in force', () => {
    const { sent, translator } = translating((serviceId) => serviceId === 101);
    for (const change of [
      { tableIdExtension: 102 },
      { tableId: 0x9c },
      { current: false },
      { body: hex('B1') },
    ])
      translator.feedSection({ ...mh.eit([]), ...change });
    expect(sent).toEqual([]);
  });

  it('cuts a description that is too long for its descriptor, and shows it', () => {
    const [[short]] = theirEvents(translate(mh.eit([[mh.short('気象', '情報'.repeat(100))]]))[0]);
    expect(short.descriptor_length).toBe(255);
    expect(theirText(short.text_char)).toEqual(`${'情報'.repeat(61)}…`);
  });

  it('translates a repeat once, and a change under the same version again', () => {
    const { sent, translator } = translating();
    const section = mh.eit([[mh.short('AB', '')]]);
    translator.feedSection(section);
    translator.feedSection({ ...section, body: Buffer.from(section.body) });
    section.body.write('C', section.body.indexOf('AB'));
    translator.feedSection(section);
    translator.feedSection({ ...section, version: 4 });
    expect(sent[1].section).toBe(sent[0].section);
    expect(theirText(theirEvents(sent[2].section)[0][0].event_name_char)).toBe('CB');
    expect(parseSection(sent[3].section).version).toBe(4);
  });

  it('forgets the oldest of very many sections', () => {
    const many = Array.from({ length: 2049 }, (_, tableIdExtension) => mh.eit([], { tableIdExtension }));
    const sections = translate(...many, many.at(-1), many[0]);
    expect(sections[2049] === sections[2048]).toBe(true);
    expect(sections[2050] === sections[0]).toBe(false);
  });
});

describe('the details of a programme', () => {
  const STORY = 'ニュースキャスターが4Kで語る、あすの天気。'.repeat(20);

  it('take several descriptors, which aribts reads one by one', () => {
    const [section] = translate(
      mh.eit([
        [
          mh.extended(
            0,
            0,
            [
              ['内容', STORY],
              ['出演', '気象'],
            ],
            '補足',
          ),
        ],
      ]),
    );
    const [pieces] = theirEvents(section);
    expect(pieces.map((piece) => [piece.descriptor_number, piece.last_descriptor_number])).toEqual(
      [0, 1, 2].map((number) => [number, 2]),
    );
    const items = pieces.flatMap((piece) => piece.items);
    expect(items.map((item) => theirText(item.item_description_char))).toEqual(['内容', '', '', '出演']);
    expect(items.map((item) => theirText(item.item_char)).join('')).toBe(`${STORY}気象`);
    expect(theirText(pieces[2].text_char)).toBe('補足');
  });

  it('are joined where the source splits a character', () => {
    const bytes = Buffer.from('気象');
    const parts = [
      mh.extended(0, 1, [['内容', bytes.subarray(0, 4)]]),
      mh.extended(1, 1, [['', bytes.subarray(4)]]),
    ];
    expect(ourDetails(...translate(mh.eit([parts])))).toEqual([{ heading: '内容', text: '気象' }]);
  });

  it('are numbered without a gap when they go on in the next section', () => {
    const options = { tableId: 0x94, lastSectionNumber: 1 };
    const sections = translate(
      mh.eit([[mh.extended(0, 2, [['内容', STORY]]), mh.extended(1, 2, [['出演', STORY]])]], options),
      mh.eit([[mh.extended(2, 2, [['', STORY]])]], { ...options, sectionNumber: 1 }),
    );
    expect(
      sections
        .flatMap(descriptorsOf)
        .flat()
        .map(({ data }) => data[0]),
    ).toEqual(Array.from({ length: 16 }, (_, number) => (number << 4) | 15));
    expect(ourDetails(...sections)).toEqual([
      { heading: '内容', text: STORY },
      { heading: '出演', text: STORY + STORY },
    ]);
  });

  it('give way to titles in a section that is full', () => {
    const event = [mh.short('気象', ''), mh.extended(0, 0, [['内容', 'a亜'.repeat(480)]])];
    const [section] = translate(mh.eit([event, event]));
    expect(section.length).toBeLessThanOrEqual(4096);
    for (const descriptors of descriptorsOf(section)) {
      expect(spaced(descriptors[0].data)).toBe('6A 70 6E 04 35 24 3E 5D 00');
      expect(descriptors.at(-1).data[0]).toBe(0x11 * (descriptors.length - 2));
      expect(detailsIn(descriptors, REGIONS.japan)[0].text).toMatch(/^(a亜){260,}a?$/);
    }
  });

  it('say the same whatever their items', () => {
    const text = (minLength, maxLength) =>
      fc.string({ unit: fc.constantFrom(...'あアー気 A\n🈑𠂉'), minLength, maxLength, size: 'max' });
    fc.assert(
      fc.property(fc.array(fc.tuple(text(1, 8), text(0, 120)), { maxLength: 5 }), (items) => {
        const sections = translate(
          mh.eit([items.map((item, number) => mh.extended(number, items.length - 1, [item]))]),
        );
        expect(ourDetails(...sections).map(Object.values)).toEqual(items);
      }),
    );
  });
});

it('turns the TLV-NIT into a NIT of the kept services', () => {
  const { sent, translator } = translating((serviceId) => serviceId === 101);
  const body = hex(`F010 4006 E9AB98E5BAA6 FE02 0801 CD02 0000
    F026 B110 000B F015 4106 006501 006601 430B 01184256 1100 EB 0337561F  B0E0 000B F005 4103 00C901`);
  for (const tableId of [0x40, 0x41, 0xfe])
    translator.feedTlvSection({ ...mh.eit([]), tableId, tableIdExtension: 11, body });
  expect(sent).toHaveLength(1);
  expectSection(
    sent[0],
    0x10,
    '40 F02F 000B C7 00 00 F00A 4004 3962 4559 FE02 0801 F018 B110 000B F012 4103 006501 430B 01184256 1100 EB 0337561F',
  );
});

it('turns the MH-TOT into a TOT', () => {
  const { sent, translator } = translating();
  const offset = '0D 4A504E 02 0100 EE50020000 0000';
  translator.feedTime(new Date('2025-11-21T21:00:05+09:00'), parseMmtDescriptors(hex(`8023 ${offset}`)));
  expectSection(sent[0], 0x14, `73 701A EE48210005 F00F 58 ${offset}`);
});

it('gives a PMT the tags, the languages and the rules of copying, but no access control', () => {
  const written = (descriptorsOfIt, ...bytes) =>
    spaced(buildDescriptors(descriptorsOfIt({ descriptors: parseMmtDescriptors(Buffer.concat(bytes)) })));
  expect(written(programDescriptorsOf, hex('8004 05 0005 00 0800  8038 01 84'))).toBe('C1 01 84');
  expect(written(streamDescriptorsOf, hex('8011 02 0001'), mh.VIDEO)).toBe('52 01 01');
  expect(written(streamDescriptorsOf, mh.AUDIO)).toBe('52 01 10 0A 08 6A 70 6E 00 65 6E 67 00');
  // Commentary for people who see badly
  expect(written(streamDescriptorsOf, hex('8014 0A F3 23 0011 11 FF 3F 6A706E'))).toBe(
    '52 01 11 0A 04 6A 70 6E 03',
  );
  expect(written(streamDescriptorsOf)).toBe('');
});

it('writes sound sections within their limits, whatever comes in', () => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 6 });
  const wordy = [...mh.FULL_EVENT, mh.extended(1, 1, [['a亜'.repeat(60), 'a亜'.repeat(40)]])];
  const sources = (count) => [
    mh.eit(Array(Math.ceil(count / 34)).fill(wordy)),
    mh.eit(Array(Math.ceil(count / 2)).fill([mh.short('a亜a亜a亜', '')])),
    mh.sdt(Array(count).fill([1, mh.service('a', '亜')])),
  ];
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 200 }), damage, (count, changes) => {
      for (const source of sources(count)) {
        for (const [at, byte] of changes) source.body[at % source.body.length] = byte;
        const [section] = translate(source);
        expect(section.length).toBeLessThanOrEqual(source.tableId === 0x9f ? 1024 : 4096);
        expect(parseSection(section)).toBeDefined();
        if (source.tableId !== 0x9f)
          expect(
            descriptorsOf(section)
              .flat()
              .filter(({ tag }) => tag < 0),
          ).toEqual([]);
      }
    }),
    { numRuns: fc.readConfigureGlobal().numRuns / 4 },
  );
});
