import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { json, text } from 'node:stream/consumers';
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { demoBroadcast } from '../../card-emulator/demo/broadcast.js';
import { Activity } from '../../src/web/server/activity.js';
import { playlistOf } from '../../src/web/server/playlist.js';
import { serveConsole } from '../../src/web/server/server.js';
import { atEnd } from '../support/clean-up.js';
import { dird, until } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { startPage } from '../support/page.js';
import { tunedTo } from '../support/station.js';
import { CINEMA, FILM, watching } from '../support/viewer.js';

async function serve(viewer) {
  const page = await serveConsole(viewer, new Activity(), 0);
  atEnd(() => page.close());
  const [, token] = /dird-token" content="(\w+)/.exec(await (await fetch(page.url)).text());
  const ask = async (path, headers = {}, body, method = body ? 'POST' : 'GET') =>
    (await once(request(page.url + path, { method, headers }).end(body), 'response'))[0];
  return { ask, own: { origin: page.url.slice(0, -1), 'x-dird-token': token }, port: new URL(page.url).port };
}

it('takes changes only from its own page, and shows nothing to another site', async () => {
  const { viewer } = await watching();
  const { ask, own, port } = await serve(viewer);
  const order = JSON.stringify({ serviceId: CINEMA, order: FILM });
  const foreign = [
    { host: `other.example:${port}` },
    { host: `127.0.0.1.other.example:${port}` },
    { host: 'localhost:1' },
    { origin: 'http://other.example' },
    { origin: 'null' },
    { 'sec-fetch-site': 'same-site' },
  ];
  for (const headers of foreign) {
    for (const path of ['', 'api/status', 'api/guide', 'playlist.m3u', 'stream/101', 'video/101'])
      for (const method of ['GET', 'HEAD'])
        expect((await ask(path, headers, undefined, method)).statusCode).toBe(403);
    expect((await ask('api/buy', { ...own, ...headers }, order)).statusCode).toBe(403);
  }
  for (const headers of [{}, { origin: own.origin }, { ...own, 'x-dird-token': 'guess' }])
    expect((await ask('api/buy', headers, order)).statusCode).toBe(403);
  const statuses = [
    ask('api/buy', own),
    ask('api/buy', own, '{'),
    ask('api/buy', own, '{}'),
    ask('api/buy', own, ' '.repeat(5000)),
    ask('api/emulator', own, '{}'),
  ];
  expect((await Promise.all(statuses)).map(({ statusCode }) => statusCode)).toEqual([
    404, 400, 400, 413, 404,
  ]);
  expect(viewer.status().purchases).toEqual([]);
  expect((await ask('api/buy', own, order)).statusCode).toBe(200);
  expect(await json(await ask('api/buy', own, order))).toMatchObject({ code: 'offerChanged' });
});

it.each([
  [18, 403],
  [12, 200],
])("answers a service's URL only once its EIT has come, with age %i as %i", async (age, status) => {
  const rig = await tunedTo(
    { services: [{ id: 1, eitFrom: 3, programmes: [{ id: 7, age }] }] },
    { limits: { age: 15 } },
  );
  const { ask } = await serve(rig.viewer);
  const wait = rig.viewer.awaitRating.bind(rig.viewer);
  const waits = [];
  rig.viewer.awaitRating = (serviceId) => (waits.push(serviceId), wait(serviceId));
  const response = ask('stream/1');
  await until(() => waits.length > 0);
  await rig.play(3);
  expect((await response).on('error', () => undefined).statusCode).toBe(status);
});

it('tells a player why a service cannot be played, and opens nothing for HEAD', async () => {
  const { viewer, reader, play } = await watching();
  const { ask } = await serve(viewer);
  const opened = vi.spyOn(viewer, 'openService');
  const heads = (...ids) =>
    Promise.all(ids.map(async (id) => (await ask(`stream/${id}`, {}, undefined, 'HEAD')).statusCode));
  expect(await heads(101, 102, 103, 104, 105)).toEqual([200, 200, 403, 200, 404]);
  for (const route of ['stream', 'video']) {
    const refused = await ask(`${route}/103`);
    expect(refused.statusCode).toBe(403);
    expect(refused.statusMessage).toEqual(expect.stringContaining('no contract'));
    expect(await json(refused)).toEqual({ code: 'cardRefused', message: refused.statusMessage });
  }
  for (const query of ['audio=2', 'dual=left', 'quality=540p%20-y', 'quality=constructor'])
    expect((await ask(`video/101?${query}`)).statusCode).toBe(400);
  expect(opened).not.toHaveBeenCalled();
  reader.pull();
  await play(3);
  expect(await heads(101, 102)).toEqual([200, 503]);
  const playing = await ask('stream/101');
  await viewer.end();
  await once(playing.resume(), 'end');
  expect(await heads(101, 102)).toEqual([410, 410]);
});

it('plays a preview, lets its player go when it is over, and then asks for a purchase', async () => {
  const { viewer, play, service } = await watching();
  const { ask } = await serve(viewer);
  const preview = (await ask(`stream/${CINEMA}`)).resume();
  expect(preview.statusCode).toBe(200);
  while (service(CINEMA).access === 'preview') await play(1);
  expect((await ask(`stream/${CINEMA}`)).statusCode).toBe(402);
  await until(async () => (await play(2), preview.complete));
});

it('lists the services as a playlist and as a guide', async () => {
  const { viewer } = await watching();
  const { ask, port } = await serve(viewer);
  expect((await text(await ask('playlist.m3u'))).split('\n').slice(0, 5)).toEqual([
    '#EXTM3U',
    '#EXTINF:-1,Open One',
    `http://127.0.0.1:${port}/stream/101`,
    '#EXTINF:-1,Drama Plus',
    `http://127.0.0.1:${port}/stream/102`,
  ]);
  expect((await json(await ask('api/guide'))).map(({ serviceId }) => serviceId)).toEqual([
    101, 102, 103, 104,
  ]);
});

it('keeps any name on its line of the playlist', () => {
  const unit = fc.constantFrom('a', '#', '\n', '\r', '\0', '\u0085', '\u2028', ' ');
  fc.assert(
    fc.property(fc.string({ unit }), (name) => {
      expect(playlistOf([{ serviceId: 1, name }], 'x')).toMatch(
        /^#EXTM3U\n#EXTINF:-1,[a# 1]+\nx\/stream\/1\n$/,
      );
    }),
    { seed: 1 },
  );
});

it('cuts off a player that has stalled', async () => {
  let write = undefined;
  let isOpen = true;
  const { ask } = await serve({
    status: () => ({ services: [{ serviceId: 1 }] }),
    awaitRating: async () => undefined,
    openService: (_, sink) => ((write = sink), () => (isOpen = false)),
  });
  (await ask('stream/1')).on('error', () => undefined);
  for (let megabytes = 0; megabytes < 64; megabytes++) write(Buffer.alloc(1 << 20));
  await until(() => !isOpen);
  expect(isOpen).toBe(false);
});

it.for([
  ['a file as a recording', (file) => [file], 0],
  ['a pipe as live', () => ['-'], 1],
])('dird watch plays %s, and serves until it is stopped', async ([, args, mail]) => {
  const path = scratch();
  const broadcast = demoBroadcast();
  const stream = Buffer.concat(Array.from({ length: 35 }, () => broadcast.next().value));
  writeFileSync(path('in.ts'), stream);
  const page = await startPage(['watch', ...args(path('in.ts')), '--card', 'emulator'], {
    env: { XDG_STATE_HOME: path('state') },
  });
  page.child.stdin.on('error', () => undefined).end(stream);
  await until(() => page.stderr().includes('has ended'));
  const status = await page.status();
  expect(status.services.map(({ access }) => access)).toEqual(['free', 'contract', 'refused', 'preview']);
  expect(status.mail.length).toEqual(mail);
  expect(JSON.stringify(status.trace)).not.toMatch(/oddKey: [0-9A-F]{16}/);
  page.child.kill('SIGINT');
  expect((await page.result).code).toBe(0);
});

it('dird watch says that a file is not a stream, and ends', async () => {
  const path = scratch();
  writeFileSync(path('in.ts'), 'text');
  const result = await dird([
    'watch',
    path('in.ts'),
    '--card',
    'emulator',
    '--port',
    '0',
    '--state',
    path('state.json'),
  ]);
  expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(/dird: .*stream/) });
});
