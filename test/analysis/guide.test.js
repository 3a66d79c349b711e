import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { XMLParser } from 'fast-xml-parser';
import { describe, expect, it } from 'vitest';
import { guideReader, guideServices, isGuideComplete } from '../../src/analysis/guide/guide.js';
import { ServiceInformation } from '../../src/tables/si/service-information.js';
import { hex } from '../support/bytes.js';
import { dird, run, startDird } from '../support/cli.js';
import { CLIP, scratch } from '../support/files.js';
import { requireSystem } from '../support/pcscd.js';
import { descriptor, eitSection, extended, group, sdtSection, short, streamOf, tot } from '../support/si.js';

const at = (clock, day = '01') => `2026-04-${day} ${clock}`;
const ms = (clock, day) => Date.parse(`${at(clock, day).replace(' ', 'T')}+09:00`);
const eit = (...parameters) => [0x12, eitSection(...parameters)];
const NEWS = [1, at('20:00'), 60, short('News')];
const DRAMA = [2, at('21:00'), 60, short('Drama')];
const FILM = [3, at('22:00'), 120, short('Film')];

function read(...sections) {
  const information = new ServiceInformation({ isAcrossStreams: true });
  const reader = guideReader(information);
  reader.write(streamOf(...sections));
  reader.end();
  return information;
}
const programmes = (...sections) =>
  guideServices(read(...sections)).flatMap((service) => [...service.programmes()]);
const names = (...sections) => programmes(...sections).map(({ name }) => name);

const FORMATS = [
  descriptor(0x54, ...hex('30FF E001')),
  descriptor(0x50, ...hex('F1 B3 00 6A706E')),
  descriptor(0xc4, ...hex('F2 02 10 0F FF EF 6A706E 656E67')),
  descriptor(0xc7, ...hex('0008 30 05 01136A706E 00 6A706E 00')),
  descriptor(0xd5, ...hex('0102 03 EEE9 00500C 0E53')),
  descriptor(0x55, ...hex('4A504E 0C')),
];

describe('the guide', () => {
  it("merges titles and details under Mirakurun's field names", () => {
    const details = [
      2,
      at('21:00'),
      60,
      extended(0, 0, [
        ['Cast', 'A'],
        ['__proto__', 'B'],
        ['Cast', 'C'],
      ]),
    ];
    const [programme] = programmes(eit(0x58, 101, [details]), eit(0x50, 101, [[...DRAMA, ...FORMATS]]));
    expect(JSON.parse(JSON.stringify(programme))).toEqual({
      ...{ id: 40010100002, eventId: 2, serviceId: 101, networkId: 4, transportStreamId: 1 },
      ...{
        startAt: 1775044800000,
        duration: 3600000,
        isFree: true,
        name: 'Drama',
        description: '',
        minimumAge: 15,
      },
      extended: JSON.parse('{"Cast": "A\\nC", "__proto__": "B"}'),
      genres: [
        { lv1: 3, lv2: 0, un1: 15, un2: 15 },
        { lv1: 14, lv2: 0, un1: 0, un2: 1 },
      ],
      video: { type: 'mpeg2', resolution: '1080i', streamContent: 1, componentType: 0xb3, aspect: '16:9' },
      audios: [
        {
          componentType: 2,
          componentTag: 16,
          isMain: true,
          samplingRate: 48000,
          langs: ['jpn', 'eng'],
          mode: 'dual mono',
          text: '',
        },
      ],
      captions: [{ componentTag: 0x30, langs: ['jpn'] }],
      series: {
        id: 258,
        repeat: 0,
        pattern: 1,
        expiresAt: Date.parse('2026-05-01T00:00+09:00'),
        episode: 5,
        lastEpisode: 12,
        name: 'S',
      },
    });
  });

  it('keeps networks apart, and reads the tables about other streams', () => {
    const listed = programmes(
      eit(0x60, 1, [NEWS], { networkId: 6 }),
      eit(0x4f, 1, [[1, at('20:00'), 60, short('Other')]]),
    );
    expect(listed).toMatchObject([
      { networkId: 4, name: 'Other' },
      { networkId: 6, name: 'News' },
    ]);
  });

  it.each([
    ['renamed', [NEWS, [2, at('21:00'), 60, short('Special')], FILM], ['News', 'Special', 'Film']],
    ['replaced', [NEWS, [9, at('21:00'), 180, short('Quake')]], ['News', 'Quake']],
    ['cancelled', [NEWS, FILM], ['News', 'Film']],
  ])('follows a new version in which a programme is %s, though the number wraps', (_what, events, titles) => {
    const details = eit(0x58, 1, [[2, at('21:00'), 60, extended(0, 0, [['A', 'a']])]]);
    expect(names(eit(0x50, 1, [NEWS, DRAMA, FILM], { version: 31 }), details, eit(0x50, 1, events))).toEqual(
      titles,
    );
  });

  it('drops the sections that a new version no longer has, and keeps those that have not come again', () => {
    const old = [NEWS, DRAMA, FILM].map((event, index) =>
      eit(0x50, 1, [event], { number: [0, 1, 8][index], last: 8 }),
    );
    expect(names(...old, eit(0x50, 1, [NEWS], { version: 1, last: 8 }))).toEqual(['News', 'Film']);
  });

  it('keeps the details of a programme that moves to another section', () => {
    const moved = programmes(
      eit(0x50, 1, [DRAMA], { last: 8 }),
      eit(0x58, 1, [[2, at('21:00'), 60, extended(0, 0, [['A', 'a']])]]),
      eit(0x50, 1, [], { version: 1, last: 8 }),
      eit(0x50, 1, [[2, at('23:00'), 60, short('Drama')]], { version: 1, number: 8 }),
    );
    expect(moved).toMatchObject([{ startAt: ms('23:00'), extended: { A: 'a' } }]);
  });

  it('keeps what is over, what moves up at midnight, and an event ID that is used again', () => {
    const sections = [
      [0x14, tot(at('21:30'))],
      eit(0x50, 1, [NEWS, DRAMA]),
      eit(0x50, 1, [DRAMA], { version: 1 }),
      [0x14, tot(at('00:00', '02'))],
      eit(0x50, 1, [[1, at('20:00', '03'), 60, short('Later')]], { version: 2 }),
    ];
    expect(names(...sections)).toEqual(['News', 'Drama', 'Later']);
  });

  it('believes the present programme over the schedule, whichever comes last', () => {
    const sections = [
      eit(0x4e, 1, [[1, at('20:00'), 120, short('Long news')]]),
      eit(0x50, 1, [[...NEWS, FORMATS[0]], DRAMA, FILM]),
    ];
    for (const order of [sections, sections.toReversed()])
      expect(programmes(...order)).toMatchObject([
        { name: 'Long news', duration: 7200000, genres: [{}, {}] },
        { name: 'Film' },
      ]);
  });

  it('has a length or a start that is undecided', () => {
    const listed = programmes(
      eit(0x50, 1, [NEWS, DRAMA]),
      eit(0x4e, 1, [[1, at('20:00'), null, short('News')]], { last: 1 }),
      eit(0x4e, 1, [[2, null, 60, short('Drama')]], { number: 1 }),
      eit(0x4e, 2, [[7, null, null]]),
      eit(0x4e, 2, [[8, null, 30, short('Soon')]], { number: 1 }),
    );
    expect(listed).toMatchObject([
      { startAt: ms('20:00'), duration: null },
      { startAt: ms('21:00'), duration: 3600000, isDelayed: true },
      { eventId: 8, startAt: null },
    ]);
  });

  it('fills a shared programme in, and names where a relayed one goes on', () => {
    const main = [
      ...NEWS,
      group(1, [
        [1, 1],
        [2, 5],
      ]),
      group(2, [[3, 6]]),
      group(4, [], [7, 1, 4, 8]),
    ];
    const [first, shared] = programmes(
      eit(0x50, 2, [[5, at('20:00'), 60, group(1, [[1, 1]])]]),
      eit(0x50, 1, [main]),
    );
    expect(shared).toMatchObject({
      name: 'News',
      eventId: 5,
      relatedItems: [{ type: 'shared', serviceId: 1, eventId: 1 }],
    });
    expect(first.relatedItems.slice(2)).toEqual([
      { type: 'relay', serviceId: 3, eventId: 6 },
      { type: 'relay', networkId: 7, serviceId: 4, eventId: 8 },
    ]);
  });

  it('reads the L-EIT beyond the following programme, and lets no M-EIT cut the H-EIT short', () => {
    const low = [NEWS, DRAMA, FILM].map((event, number) => [
      0x27,
      eitSection(0x4e, 9, [event], { number, last: 2 }),
    ]);
    const middle = [0x26, eitSection(0x4e, 1, [[1, at('20:00'), 60, short('N')]], { version: 5 })];
    expect(names(eit(0x4e, 1, [NEWS]), middle, ...low)).toEqual(['News', 'News', 'Drama', 'Film']);
  });

  it('is complete when every section that is announced has come, in any order', () => {
    const sections = [
      [
        0x11,
        sdtSection([
          { id: 1, name: 'One' },
          { id: 2, name: 'Seg', flags: 1 },
        ]),
      ],
      eit(0x4e, 2, [NEWS]),
      // At 19:00 the first six segments are past.
      ...[
        [48, 49],
        [49, 49],
        [56, 56],
      ].map(([number, segmentLast]) => eit(0x50, 1, [], { number, segmentLast, last: 56, lastTable: 0x51 })),
      eit(0x51, 1, [], { lastTable: 0x51 }),
    ];
    fc.assert(
      fc.property(fc.shuffledSubarray(sections, { minLength: sections.length - 1 }), (some) => {
        expect(isGuideComplete(read([0x14, tot(at('19:00'))], ...some))).toBe(
          some.length === sections.length,
        );
      }),
    );
  });

  it('ends as the last whole version has it, whatever came before', () => {
    const hours = fc
      .uniqueArray(fc.tuple(fc.nat(9), fc.nat(23)), { selector: ([id]) => id })
      .map((list) =>
        list.map(([id, hour]) => [id, at(`${String(hour).padStart(2, '0')}:00`), 60, short(`${id} ${hour}`)]),
      );
    const table = (events, version) =>
      [0, 1].map((half) =>
        eit(
          0x50,
          1,
          events.filter(([, start]) => start >= at('12:00') === Boolean(half)),
          { version, number: half * 8, last: 8 },
        ),
      );
    fc.assert(
      fc.property(fc.array(hours, { minLength: 1, maxLength: 4 }), (versions) => {
        expect(programmes(...versions.flatMap(table))).toEqual(programmes(...table(versions.at(-1), 0)));
      }),
    );
  });

  it('forgets services past its limit, and says so', () => {
    const information = read(...Array.from({ length: 1100 }, (_, id) => eit(0x50, id, [NEWS])));
    expect(information.services.length).toBe(1024);
    expect(information.hasForgotten).toBe(true);
  });
});

describe('dird guide', () => {
  const SDT = [0x11, sdtSection([{ id: 1, name: 'One' }])];

  it('lets the newer recording count, and goes on after an input that fails', async () => {
    const file = scratch();
    writeFileSync(
      file('new.ts'),
      streamOf([0x14, tot(at('12:00'))], eit(0x50, 1, [NEWS, FILM], { version: 1 })),
    );
    writeFileSync(file('old.ts'), streamOf([0x14, tot(at('11:00'))], SDT, eit(0x50, 1, [NEWS, DRAMA])));
    writeFileSync(file('text.ts'), 'no stream');
    const { code, stdout, stderr } = await dird(['guide', 'new.ts', 'text.ts', 'absent.ts', 'old.ts'], {
      cwd: file(),
    });
    expect(stdout).toBe(
      'Service 1  One  (network 4)\n  2026-04-01 20:00   60 min  event 1      News\n  2026-04-01 22:00  120 min  event 3      Film\n',
    );
    expect(code).toBe(1);
    expect(stderr).toEqual(expect.stringMatching(/"text.ts": .* not an MPEG.*\n.*"absent.ts": no such file/));
  });

  it('says why a stream has no programmes', async () => {
    expect(await dird(['guide', '--json', CLIP])).toMatchObject({
      code: 0,
      stdout: '[]\n',
      stderr: expect.stringMatching(/needs the EIT/),
    });
  });

  it.each([
    ['when the schedule is complete', [], 0x50, /^$/],
    ['after the time given', ['--timeout', '1'], 0x51, /not complete after 1 s/],
  ])('stops reading a live input %s', async (_when, flags, lastTable, warning) => {
    const { child, result } = startDird(['guide', '--json', '-', ...flags]);
    child.stdin.write(streamOf(SDT, eit(0x50, 1, [NEWS], { lastTable })));
    const { code, stdout, stderr } = await result;
    expect([code, JSON.parse(stdout), stderr]).toMatchObject([
      0,
      [{ name: 'News' }],
      expect.stringMatching(warning),
    ]);
  });

  it("writes XMLTV that XMLTV's validator and its DTD accept, whatever the titles", async (context) => {
    requireSystem(context, ['xmllint', 'tv_validate_file']);
    const titles = [
      '</title><x a="1">&amp;',
      "]]><!-- ' -->",
      hex('0E 41 07 1B 5B 32 4A 00 9B 7F'),
      hex('7A6B 0D 752F'),
      ' ',
      '',
    ];
    const events = titles.map((title, index) => [
      index,
      at(`1${index}:00`),
      index === 2 ? null : 60,
      short(title, title),
      ...FORMATS,
    ]);
    const file = scratch();
    const input = streamOf(
      [0x11, sdtSection([{ id: 1, name: titles[0] }])],
      eit(0x50, 1, events),
      eit(0x4e, 1, [[9, null, 5, short('x')]]),
    );
    const { stdout } = await dird(['guide', '--xmltv', '-'], { input });
    writeFileSync(file('guide.xml'), stdout);
    const DTD = '/usr/share/sgml/xmltv/dtd/0.5/xmltv.dtd';
    expect(await run('xmllint', ['--nonet', '--noout', '--dtdvalid', DTD, file('guide.xml')])).toMatchObject({
      code: 0,
    });
    expect(await run('tv_validate_file', ['--dtd-file', DTD, file('guide.xml')])).toMatchObject({
      stdout: 'Validated ok.\n',
    });
    const { programme } = new XMLParser({
      ignoreAttributes: false,
      attributeNamePrefix: '',
      htmlEntities: true,
    }).parse(stdout).tv;
    expect(programme).toHaveLength(titles.length);
    expect(programme[1].title['#text']).toBe(titles[1]);
    expect(programme[2]).toMatchObject({
      ...{ start: '20260401120000 +0900', stop: '20260401130000 +0900', channel: '400001.dird' },
      'episode-num': { '#text': '.4/12.' },
      audio: { stereo: 'bilingual' },
    });
  });
});
