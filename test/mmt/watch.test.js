/** The viewer and its server on MMT/TLV. ffprobe judges what they give. */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { expect, it, vi } from 'vitest';
import { createHeadendStream } from '../../card-emulator/index.js';
import { Activity } from '../../src/web/server/activity.js';
import { serveConsole } from '../../src/web/server/server.js';
import { Viewer } from '../../src/index.js';
import { Packetizer } from '../../src/mpegts/mux.js';
import { Playback } from '../../src/viewer/seek/playback.js';
import { patSection, section } from '../support/broadcast.js';
import { chunked, hex, packetsOf, pidOf } from '../support/bytes.js';
import { atEnd } from '../support/clean-up.js';
import { until } from '../support/cli.js';
import { fakeClock } from '../support/fake-clock.js';
import { scratch } from '../support/files.js';
import { clearMmt, hevcClip } from '../support/mmt.js';
import { startPage } from '../support/page.js';
import { requireSystem } from '../support/pcscd.js';
import { PASSWORD, bookkeepingCard } from '../support/station.js';

const ONE = 1024;
const TWO = 1025;
const FILM = { broadcaster: 1, programmeNumber: 7, price: 500, recording: false };
const NEWS = [
  { title: 'ニュース', text: '今日の出来事', genre: 0x00 },
  { at: 600, minutes: 5, title: '天気' },
];

/** The clip, and a copy of it as a second service. */
function twoServices() {
  const packetizer = new Packetizer();
  const pat = patSection([
    { id: ONE, pmtPid: 0x1000 },
    { id: TWO, pmtPid: 0x1001 },
  ]);
  const pmt = section(2, TWO, hex('E200 F000 24 E200 F000 0F E201 F000'));
  return Buffer.concat(
    packetsOf(hevcClip).flatMap((packet) => {
      if (pidOf(packet) === 0) return [...packetizer.packetize(0, pat), ...packetizer.packetize(0x1001, pmt)];
      return pidOf(packet) >> 8 === 1 ? [packet, Buffer.from(packet).fill(packet[1] + 1, 1, 2)] : [packet];
    }),
  );
}

function scrambled(services, { seconds, ts } = {}) {
  const clear = clearMmt(ts, { plan: { services }, seconds });
  const terms = services.map((service) => ({ ...service, name: undefined, programmes: undefined }));
  return buffer(Readable.from([clear]).pipe(createHeadendStream({ services: terms, emms: [] })));
}

async function watching(bytes, { age, ...options } = {}) {
  const clock = fakeClock();
  const card = bookkeepingCard();
  const chunks = chunked(bytes, [2000]);
  const viewer = await Viewer.open({ card, clock, threads: 0, ...options });
  atEnd(() => viewer.close());
  if (age) {
    await viewer.setPassword(PASSWORD);
    await viewer.setLimits({ age, programmePrice: null, monthPrice: null }, PASSWORD);
  }
  return {
    viewer,
    clock,
    card,
    service: (id = ONE) => viewer.status().services.find(({ serviceId }) => serviceId === id),
    /** Without a time, to the end. */
    async playTo(seconds = Infinity) {
      while (viewer.seconds < seconds && chunks.length > 0) {
        const before = viewer.seconds;
        await viewer.write(chunks.shift());
        await clock.advance((viewer.seconds - before) * 1000);
      }
      if (seconds === Infinity) await clock.during(viewer.end());
    },
    /** Returns a function that takes what has come so far. */
    open(id = ONE) {
      const output = [];
      viewer.openService(id, (piece) => output.push(piece));
      return () => Buffer.concat(output.splice(0));
    },
  };
}

const tool = (name, line, input) =>
  execFileSync(name, `-v error ${line}`.split(' '), { input, encoding: 'utf8' });
const picturesOf = (ts) =>
  tool('ffmpeg', '-i - -map 0:v -fps_mode passthrough -f framecrc -', ts).match(/0x\w{8}/g);
/** The PTS of each picture, in seconds. */
const timesOf = (ts) =>
  packetsOf(ts)
    .filter((packet) => pidOf(packet) === 0x100 && packet[1] & 0x40)
    .map((packet) => packet.subarray(packet[3] & 0x20 ? 5 + packet[4] : 4))
    .map(
      (pes) =>
        (((pes[9] >> 1) & 7) * 2 ** 30 +
          (pes.readUInt16BE(10) >> 1) * 2 ** 15 +
          (pes.readUInt16BE(12) >> 1)) /
        90_000,
    );

it("shows names, guide, time and the card's verdicts, and gives every picture of the service that opens", async (context) => {
  requireSystem(context, ['ffmpeg']);
  const services = [
    { id: ONE, name: '総合４Ｋ', programmes: NEWS },
    { id: TWO, name: '映画', tiers: [9] },
  ];
  const keyChanges = [];
  const rig = await watching(await scrambled(services, { ts: twoServices() }), {
    onKeyChange: (...change) => keyChanges.push(change),
  });
  const first = rig.open(ONE);
  const second = rig.open(TWO);
  await rig.playTo(3.45);
  expect(rig.viewer.status().time).toBe('2026-01-01T20:00:03+09:00');
  expect(rig.service(ONE)).toMatchObject({
    name: '総合４Ｋ',
    access: 'contract',
    present: { title: 'ニュース', text: '今日の出来事', genre: 0, end: '2026-01-01T20:10:00+09:00' },
    coming: [{ title: '天気' }],
    audios: [{ index: 0, isDualMono: false }],
    hasCaptions: false,
  });
  expect(rig.service(TWO)).toMatchObject({ name: '映画', access: 'refused' });
  expect(rig.viewer.guide().flatMap(({ programmes }) => programmes.map(({ title }) => title))).toEqual([
    'ニュース',
    '天気',
  ]);
  expect(keyChanges.filter(([id]) => id === ONE)).toEqual([
    [ONE, false],
    [ONE, true],
  ]);
  await rig.playTo();
  expect(picturesOf(first())).toEqual(picturesOf(hevcClip));
  expect(timesOf(second())).toEqual([]);
});

it('sells a programme, and gives no picture until it is bought', async () => {
  const rig = await watching(
    await scrambled([{ programmes: NEWS, ppv: { programmeNumber: 7, price: 500 } }]),
  );
  const take = rig.open();
  await rig.playTo(1.5);
  expect(rig.service()).toMatchObject({ access: 'offer', offer: { price: 500 } });
  expect(timesOf(take())).toEqual([]);
  await rig.clock.during(rig.viewer.buy(ONE, FILM));
  await rig.playTo(4.5);
  expect(rig.service().access).toBe('bought');
  expect(await rig.card.charges()).toEqual([[7, 500]]);
  expect(rig.viewer.status().purchases).toMatchObject([{ title: 'ニュース', isConfirmed: true }]);
  expect(timesOf(take()).length).toBeGreaterThan(100);
});

it('gives no picture of a programme over the age limit, then or later, without the password', async () => {
  const programmes = [
    { title: 'a' },
    { at: 2, title: 'b', minimumAge: 18 },
    { at: 4, title: 'c' },
    { at: 7, title: 'd', minimumAge: 18 },
  ];
  const bytes = await scrambled([{ programmes }], { seconds: 10 });
  const all = await watching(bytes);
  const limited = await watching(bytes, { age: 12 });
  const takeAll = all.open();
  const take = limited.open();
  await all.playTo();
  const [start] = timesOf(takeAll());
  const seconds = () => [...new Set(timesOf(take()).map((time) => Math.floor(time - start)))].sort();
  await limited.playTo(8);
  expect(seconds()).toEqual([0, 1, 4, 5, 6]);
  expect(limited.service().isLocked).toBe(true);
  await limited.viewer.unlock(ONE, PASSWORD);
  await limited.playTo();
  expect(seconds()).toEqual([8, 9]);
});

it('measures a recording, and plays on from the second that is sought', async () => {
  const bytes = await scrambled([{ programmes: NEWS }], { seconds: 20 });
  const { viewer, clock, open } = await watching(Buffer.of(), { isRecording: true });
  const file = {
    size: async () => bytes.length,
    read: async (at, length) => bytes.subarray(at, at + length),
  };
  const playback = await Playback.open(file, viewer, clock);
  const stop = new AbortController();
  const take = open();
  const running = playback.run(stop.signal, () => undefined);
  atEnd(() => (stop.abort(), running));
  expect(playback.state.length).toBeCloseTo(20, 0);
  await clock.advance(2000);
  const [start] = timesOf(take());
  for (const second of [15, 6]) {
    await playback.seek(second);
    take();
    await clock.advance(2000);
    expect(timesOf(take())[0] - start - second).toSatisfy((late) => late > -0.3 && late < 0.7);
    expect(Date.parse(viewer.status().time) - Date.parse('2026-01-01T20:00:02+09:00')).toBeCloseTo(
      second * 1000,
      -3.4,
    );
  }
});

it('serves a TS and a picture, and says why not for a locked service', async (context) => {
  requireSystem(context, ['ffmpeg', 'ffprobe']);
  const services = [
    { id: ONE, programmes: NEWS },
    { id: TWO, programmes: [{ title: 'b', minimumAge: 18 }] },
  ];
  const rig = await watching(await scrambled(services, { ts: twoServices() }), { age: 12 });
  const page = await serveConsole(rig.viewer, new Activity(), 0);
  atEnd(() => page.close());
  await rig.playTo(1);
  for (const route of ['stream', 'video'])
    expect((await fetch(`${page.url}${route}/${TWO}`)).status).toBe(403);
  const opened = vi.spyOn(rig.viewer, 'openService');
  const answers = ['stream', 'video'].map(async (route) =>
    Buffer.from(await (await fetch(`${page.url}${route}/${ONE}`)).arrayBuffer()),
  );
  await until(() => opened.mock.calls.length === 2);
  await rig.playTo();
  const played = (await Promise.all(answers)).map((ts) =>
    JSON.parse(tool('ffprobe', '-count_frames -show_streams -of json -', ts))
      .streams.filter((stream) => stream.nb_read_frames > 90)
      .map((stream) => stream.codec_name)
      .sort()
      .join(),
  );
  expect(played).toEqual(['aac_latm,hevc', 'aac,h264']);
});

it('takes a file from the command line, with a bar for seeking', async () => {
  const path = scratch();
  writeFileSync(path('in.mmts'), clearMmt());
  const page = await startPage([
    'watch',
    path('in.mmts'),
    '--card',
    'emulator',
    '--state',
    path('state.json'),
  ]);
  await until(async () => (await page.status()).services[0]?.present);
  expect(await page.status()).toMatchObject({
    services: [{ name: 'dird', access: 'free', present: { title: 'テストパターン' } }],
    playback: { length: expect.closeTo(5, 0) },
  });
});
