/** Tracks, the guide, and a partial TS, from tables that are written out byte by byte. */
import { describe, expect, it } from 'vitest';
import { Packetizer } from '../../src/mpegts/mux.js';
import { NULL_PACKET, patSection, section } from '../support/broadcast.js';
import { hex } from '../support/bytes.js';
import { PASSWORD, outcomeOf, tunedTo } from '../support/station.js';

const sized = (bytes) => [bytes.length, ...bytes];
const loop = (bytes, flags = 0xf0) => [flags | (bytes.length >> 8), bytes.length & 0xff, ...bytes];
const text = (ascii) => [0x0e, 0x89, ...Buffer.from(ascii)];
const title = (name) => [0x4d, ...sized([...Buffer.from('jpn'), ...sized(text(name)), 0])];
const stream = (type, pid, descriptors) => [type, 0xe1, pid, ...loop(hex(descriptors))];
/** On 1 April 2026. */
const event = (id, hour, descriptors, flags = 0) => [
  0,
  id,
  ...hex(`EECB ${hour}0000 010000`),
  ...loop(descriptors, flags),
];
const eit = (tableId, number, events, version = 0) => [
  0x12,
  section(tableId, 1, [0, 1, 0x7f, 0xff, number, tableId, ...events.flat()], { number, last: 8, version }),
];
const pmt = (...streams) => [
  0x1001,
  section(2, 1, [...hex('E100 F000'), ...stream(2, 0, '52 01 00'), ...streams.flat()]),
];
const TDT = [0x14, hex('70 7005 EECB 101500')];

async function told(options, ...sections) {
  const rig = await tunedTo({ services: [] }, { seconds: 0, ...options });
  const packetizer = new Packetizer();
  rig.tell = (...more) =>
    rig.viewer.write(
      Buffer.concat([
        ...more.flatMap(([pid, bytes]) => packetizer.packetize(pid, bytes)),
        ...Array(8).fill(NULL_PACKET),
      ]),
    );
  await rig.tell([0, patSection([{ id: 1, pmtPid: 0x1001 }])], ...sections);
  return rig;
}

describe('the tracks of a service', () => {
  it('go by component tag, and are described by the present programme', async () => {
    const audios = [
      ...[0xc4, ...sized([...hex('F2 03 11 0F FF 2F'), ...Buffer.from('eng'), ...text('Commentary')])],
      ...[0xc4, ...sized([...hex('F2 02 10 0F FF EF'), ...Buffer.from('jpneng')])],
    ];
    const streams = [stream(0x0f, 1, '52 01 11'), stream(0x0f, 2, '52 01 12'), stream(0x0f, 3, '52 01 10')];
    const rig = await told(
      {},
      pmt(...streams, stream(6, 4, '52 01 30')),
      eit(0x4e, 0, [event(1, 10, audios)]),
    );
    expect(rig.service()).toMatchObject({
      hasCaptions: true,
      audios: [
        { index: 0, languages: ['jpn', 'eng'], isDualMono: true, text: '' },
        { index: 1, languages: ['eng'], isDualMono: false, text: 'Commentary' },
      ],
    });
  });

  it('come from the PMT alone without an EIT, where superimposed text is no caption', async () => {
    const rig = await told({}, pmt(stream(0x0f, 1, '0A 04 706F72 00'), stream(6, 4, '52 01 38')));
    expect(rig.service()).toMatchObject({
      hasCaptions: false,
      audios: [{ index: 0, languages: ['por'], isDualMono: false, text: '' }],
    });
  });
});

describe('the guide', () => {
  it('has the whole schedule with details, without what is displaced, and any of it can be reserved', async () => {
    const item = [...sized(text('Cast')), ...sized(text('Ann'))];
    const details = [0x4e, ...sized([0, ...Buffer.from('jpn'), ...sized(item), 0])];
    const later = Array.from({ length: 11 }, (_, index) => event(11 + index, 11 + index, title('Later')));
    const rig = await told(
      {},
      pmt(),
      TDT,
      eit(0x50, 0, [
        event(22, 22, [...title('Game'), ...hex('54 02 11FF'), ...details], 0x10),
        event(2, 10, title('Dropped')),
        ...later,
      ]),
      eit(0x4e, 0, [event(1, 10, title('News'))]),
    );
    const [{ serviceId, programmes }] = rig.viewer.guide();
    expect(serviceId).toBe(1);
    expect(programmes.map(({ eventId }) => eventId)).toEqual([1, ...later.map(([, id]) => id), 22]);
    expect(programmes.at(-1)).toEqual({
      ...{ eventId: 22, title: 'Game', text: '', minimumAge: null, genre: 1, isPaid: true },
      ...{ start: '2026-04-01T22:00:00+09:00', end: '2026-04-01T23:00:00+09:00' },
      details: [{ heading: 'Cast', text: 'Ann' }],
      genres: [
        { en: 'Sports', ja: 'スポーツ' },
        { en: 'Baseball', ja: '野球' },
      ],
    });
    await rig.viewer.reserve(1, 21);
    expect(rig.viewer.status().reservations).toMatchObject([
      { eventId: 21, start: '2026-04-01T21:00:00+09:00' },
    ]);
    expect(await outcomeOf(rig.viewer.reserve(1, 1))).toBe('notReservable');
  });
});

describe('a partial TS', () => {
  const sit = (name, rating = '') => [
    0x1f,
    section(0x7f, 0xffff, [...loop([]), 0, 1, ...loop([...title(name), ...hex(rating)], 0x80)]),
  ];
  const ADULT = '55 04 4A504E 0F';

  it("has its SIT's programme as the present one, and a password opens that alone", async () => {
    const rig = await told({ limits: { age: 15 }, isRecording: true }, pmt(), sit('News'));
    const now = () => [rig.service().present?.title, rig.service().isLocked];
    expect(now()).toEqual(['News', false]);
    expect(rig.viewer.guide()[0].programmes.map(({ title }) => title)).toEqual(['News']);
    await rig.tell(sit('Film', ADULT));
    expect(now()).toEqual(['Film', true]);
    await rig.viewer.unlock(1, PASSWORD);
    await rig.tell(sit('Film', ADULT));
    expect(now()).toEqual(['Film', false]);
    await rig.tell(sit('Sequel', ADULT));
    expect(now()).toEqual(['Sequel', true]);
  });
});
