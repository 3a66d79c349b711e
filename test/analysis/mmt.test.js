import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { adviceFor } from '../../src/cli/commands/check/output.js';
import { Checker } from '../../src/analysis/check/checker.js';
import { guideReader, guideServices, isGuideComplete } from '../../src/analysis/guide/guide.js';
import { Inspector } from '../../src/analysis/inspect/inspector.js';
import { ServiceInformation } from '../../src/tables/si/service-information.js';
import { chunked, noise, spaced } from '../support/bytes.js';
import { dird } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { clearMmt } from '../support/mmt.js';
import { eitSection, extended, short, streamOf } from '../support/si.js';
import {
  AUDIO,
  Air,
  CAPTIONS,
  VIDEO,
  asset,
  eit,
  event,
  extendedEvent,
  m2,
  mpt,
  plt,
  sdt,
  section,
  shortEvent,
  sized,
  tot,
  utf8,
} from '../tables/mmt-bytes.js';

function readWith(tool, bytes, size = Infinity) {
  for (const chunk of chunked(bytes, [size])) tool.reader.write(chunk);
  return tool.end();
}
const inspect = (bytes, size) => readWith(new Inspector(), bytes, size);
const check = (bytes) => readWith(new Checker(), bytes);
const faults = (air) =>
  Object.fromEntries(Object.entries(check(air.bytes).counts).filter(([, count]) => count > 0));

const FILM = event(
  7,
  '210000',
  '013000',
  `${shortEvent('映画🈑', '筋'.repeat(120))} 8012 02 60FF ${VIDEO} ${AUDIO} ${CAPTIONS}`,
);
const ASSETS = [
  asset('hev1', 'F100', `8011 02 0000 ${VIDEO} 0001 0C 00000001 ${'00'.repeat(8)}`),
  asset('mp4a', 'F110', `8011 02 0010 ${AUDIO}`),
  asset('stpp', 'F130', '8011 02 0030 8020 02 0020 8004 05 0005 00 FFFF'),
  asset('stpp', 'F138', '8011 02 0038 8020 02 0020'),
];

/** Twenty seconds, from ten seconds before the film. `at` may add to a quarter of a second, or return what replaces it. */
function recording(at = () => undefined) {
  const air = new Air()
    .tlv(
      'FE',
      section(
        '40',
        '000B C1 00 00',
        `${sized(2, `40 06 ${utf8('高度')} CD 06 01 04 0065 FFFF`, 0xf000)} F006 B110 000B F000`,
      ),
    )
    .message('8005', tot('205950'))
    .message('8004', sdt('9F', '0065', 'ＢＳ４Ｋ'))
    .message('8002', m2('9D', '000B C1 00 00', `F000 05 ${sized(2, `8018 03 ${utf8('局')}`, 0xf000)}`))
    .message('8000', eit('8B', '00 01', FILM));
  for (let tick = 0; tick <= 80; tick++) {
    const { assets = ASSETS, video, isLost } = at(tick / 4, air) ?? {};
    const { length } = air.packets;
    air.ntp(tick / 4).message('0000', plt(['0065', 'FF01'], ['0066', 'FF02'], ['0067', 'FF03']));
    const timed = assets.map((each) =>
      each.replace('0C 00000001', `0C 000000${tick.toString().padStart(2, '0')}`),
    );
    air.message('FF02', mpt('0066', timed.slice(0, 2), { version: tick }));
    air.message(
      'FF01',
      mpt('0065', timed, { version: tick, descriptors: '8004 05 0005 00 0901 8038 01 80' }),
    );
    air.media('F100', video).media('F110');
    if (isLost) air.packets.length = length;
  }
  return air;
}

describe('inspecting MMT/TLV', () => {
  it('tells what it tells of a TS', () => {
    const inspection = inspect(recording().bytes);
    expect(inspection).toMatchObject({
      ...{
        container: 'tlv',
        transportStreamId: 0xb110,
        start: '2026-04-01T20:59:50+09:00',
        seconds: 20,
        badSections: 0,
      },
      networks: [{ networkId: 11, name: '高度' }],
      broadcasters: [{ broadcasterId: 5, name: '局' }],
      caSystems: [{ caSystemId: 5, ecmPids: [0x0901] }],
      services: [
        {
          ...{ serviceId: 101, name: 'ＢＳ４Ｋ', provider: '局', pmtPid: 0xff01 },
          control: [{ type: 'ca' }, { type: 'copyControl', recordingControl: 2 }],
          streams: [
            { pid: 0xf100, componentTag: 0, resolution: '2160p', descriptors: [{}, { type: 'component' }] },
            { pid: 0xf110, componentTag: 0x10, resolution: null },
            { pid: 0xf130, textKind: 'captions' },
            { pid: 0xf138, textKind: 'superimposed' },
          ],
          programmes: [
            {
              ...{ eventId: 7, slot: 'present', start: '2026-04-01T21:00:00+09:00', seconds: 5400 },
              ...{ name: '映画🈑', text: '筋'.repeat(120), genres: [{ lv1: 6, lv2: 0 }] },
              video: {
                type: 'h.265',
                resolution: '2160p',
                aspect: '16:9',
                frameRate: 59.94,
                transfer: 'HLG',
              },
              audios: [{ mode: '22.2', langs: ['jpn'], samplingRate: 48000, isMain: true, text: '主' }],
              captions: [{ componentTag: 0x30, langs: ['jpn'] }],
            },
          ],
        },
        { serviceId: 102, pmtPid: 0xff02, streams: [{ pid: 0xf100 }, { pid: 0xf110 }] },
        { serviceId: 103, pmtPid: 0xff03, streams: [] },
      ],
    });
    expect(inspect(recording().bytes, 333)).toEqual(inspection);
  });

  it('takes the start from NTP in a recording too short for an MH-TOT', () => {
    expect(inspect(new Air().ntp(3).ntp(3.5).ntp(4).ntp(4.5).bytes)).toMatchObject({
      start: '2026-04-01T20:59:53+09:00',
      seconds: 1.5,
      pids: [],
    });
  });

  it('does not take a network with names in plain letters for Brazil', () => {
    const air = new Air().tlv('FE', section('40', '0100 C1 00 00', `F004 40 02 ${utf8('TV')} F000`));
    expect(inspect(air.ntp(0).ntp(1).ntp(2).bytes)).toMatchObject({
      region: 'japan',
      networks: [{ name: 'TV' }],
    });
  });

  it('survives damage anywhere, and so do the check and the guide', () => {
    const { bytes } = recording();
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.nat(3999), fc.nat(255)), { maxLength: 30 }), (changes) => {
        const damaged = Buffer.from(bytes.subarray(0, 9000));
        for (const [at, value] of changes) damaged[at] = value;
        expect(check(damaged).packets).toBe(inspect(damaged).packets);
        expect(programmes(damaged).length).toBeLessThan(2);
      }),
    );
  });
});

function guideOf(...inputs) {
  const information = new ServiceInformation({ isAcrossStreams: true });
  for (const input of inputs) {
    const reader = guideReader(information);
    reader.write(input);
    reader.end();
  }
  return information;
}
const programmes = (...inputs) =>
  guideServices(guideOf(...inputs)).flatMap((service) => [...service.programmes()]);

describe('the guide of MMT/TLV', () => {
  const cast = Buffer.from('俳優'.repeat(60));
  const piece = (numbers, heading, from, to) =>
    event(7, '210000', '013000', extendedEvent(numbers, heading, spaced(cast.subarray(from, to))));
  /** From 21:00, which is the last three-hour segment of the day. */
  const SCHEDULE = [
    eit('8C', '38 38', FILM, '8D'),
    eit('8D', '00 00', '', '8D'),
    eit('94', '38 39', piece('01', '出演', 0, 301)),
    eit('94', '39 39', piece('11', '', 301)),
  ];
  const onAir = (messages) => {
    const air = new Air()
      .message('8005', tot('210500'))
      .message('8004', sdt('9F', '0065', '４Ｋ'))
      .message('8004', sdt('A0', '00C8', '他'));
    for (const message of messages) air.message('8000', message);
    return air.ntp(0).bytes;
  };

  it('joins details that run on across sections, in the middle of a character', () => {
    expect(programmes(onAir(SCHEDULE.toReversed()))).toMatchObject([
      {
        id: 110010100007,
        name: '映画🈑',
        startAt: Date.parse('2026-04-01T12:00Z'),
        extended: { 出演: cast.toString() },
      },
    ]);
  });

  it('is complete with every table of the schedule, and does not wait for other streams', () => {
    expect(isGuideComplete(guideOf(onAir(SCHEDULE)))).toBe(true);
    for (const index of SCHEDULE.keys())
      expect(isGuideComplete(guideOf(onAir(SCHEDULE.toSpliced(index, 1))))).toBe(false);
  });

  it('reads each descriptor in its own encoding where a TS lists the same programme', () => {
    const ts = streamOf([
      0x12,
      eitSection(0x4e, 101, [[7, '2026-04-01 21:00', 90, short('Film'), extended(0, 0, [['Cast', 'A']])]], {
        networkId: 11,
      }),
    ]);
    expect(programmes(onAir(SCHEDULE), ts)).toMatchObject([
      { name: 'Film', video: { resolution: '2160p' }, audios: [{ text: '主' }] },
    ]);
    expect(programmes(onAir(SCHEDULE), ts)[0].extended).toEqual({ Cast: 'A' });
  });
});

describe('checking MMT/TLV', () => {
  const only = (when, change) => recording((seconds, air) => (seconds === when ? change(air) : undefined));
  const renumber = (packetId, sequence) => (air) => void air.sequences.set(packetId, sequence);

  it("finds the head-end's stream sound, and one of null packets empty", () => {
    expect(check(clearMmt())).toMatchObject({ verdict: 'sound', container: 'tlv' });
    expect(check(Buffer.concat(Array(9).fill(new Air().tlv('FF', 'FFFF').bytes)))).toMatchObject({
      verdict: 'damaged',
      isEmpty: true,
    });
  });

  it('places a drop in its programme, though the MP table changes its version all the time', () => {
    expect(check(only(15, renumber('F100', 61)).bytes).incidents).toMatchObject([
      {
        kind: 'drop',
        count: 1,
        from: 15,
        pids: [0xf100],
        time: '2026-04-01T21:00:05+09:00',
        programme: { serviceId: 101, name: '映画🈑', seconds: 5 },
      },
    ]);
  });

  it('counts lost time, so that what follows has its true place', () => {
    const air = recording((seconds) => ({
      isLost: seconds > 2 && seconds < 8,
      video: { isScrambled: seconds === 16 },
    }));
    expect(check(air.bytes)).toMatchObject({
      verdict: 'scrambled',
      seconds: 20,
      incidents: [
        { kind: 'drop', count: 5 },
        { kind: 'scrambled', from: 16, programme: { seconds: 6 } },
      ],
    });
  });

  it('sees no damage where numbers wrap, or start afresh with new tables', () => {
    expect(faults(only(0, renumber('F100', 2 ** 32 - 9)))).toEqual({});
    const changed = recording((seconds, air) => {
      if (seconds === 10) air.sequences.set('F100', 0);
      if (seconds === 15) air.sequences.set('F110', 0);
      return seconds >= 10 ? { assets: [ASSETS[0], asset('mp4a', 'F111', '')] } : undefined;
    });
    expect(faults(changed)).toEqual({});
  });

  it('finds packets that were opened with a wrong key, and takes sound aggregates for none', () => {
    const unit = sized(2, `${'00'.repeat(14)} AABB`);
    expect(faults(only(3, () => ({ video: { flags: '29', units: `${unit} ${unit}` } })))).toEqual({});
    for (const flags of ['28', '29', '2C'])
      expect(
        faults(
          recording((seconds) => ({
            video: seconds < 5 ? { flags, units: spaced(noise(seconds, 99)) } : undefined,
          })),
        ),
      ).toEqual({ garbage: 20 });
  });

  it('does not promise that a card opens a scrambled 4K recording', () => {
    const findings = check(only(3, () => ({ video: { isScrambled: true } })).bytes);
    expect(adviceFor([{ path: 'in.mmts', ...findings }]).map(String)).toEqual([
      expect.stringContaining('stays closed'),
    ]);
  });

  it('finds bad sections', () => {
    const broken = (text) => `${text.slice(0, -8)}00000000`;
    const air = only(
      3,
      (each) =>
        void each
          .message('8004', broken(sdt('9F', '0065', 'A')))
          .tlv('FE', broken(section('40', '000B C1 00 00', 'F000 F000'))),
    );
    expect(faults(air)).toEqual({ badTable: 2 });
  });
});

it('prints MMT/TLV for a person, and as XMLTV', async () => {
  const path = scratch()('in.mmts');
  writeFileSync(
    path,
    recording((seconds) => ({ video: seconds === 12 ? { units: 'FF'.repeat(20) } : undefined })).bytes,
  );
  const [inspected, checked, guide] = await Promise.all(
    [['inspect'], ['check'], ['guide', '--xmltv']].map((words) => dird([...words, path])),
  );
  for (const line of [
    'Service 101  ＢＳ４Ｋ  (MMT package)',
    'Service 103  (no MP table)',
    '0xF100  H.265 video, 2160p',
    '0xF130  captions  CA system 0x0005: no ECM',
    'Video: h.265, 2160p, 16:9, 59.94 Hz, HLG',
  ])
    expect(inspected.stdout).toContain(line);
  expect(checked).toMatchObject({
    code: 4,
    stdout: expect.stringContaining('1 packet opened with a wrong key (0:00:12)'),
  });
  expect(guide.stdout).toMatch(/ＢＳ４Ｋ<\/display-name>\s*<display-name>4<[^]*映画🈑[^]*HDTV/);
});
