import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { demoBroadcast } from '../../card-emulator/scenario/broadcast.js';
import { Activity } from '../../src/console/activity.js';
import { serveConsole } from '../../src/console/server.js';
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
  const ask = async (path, headers = {}, body) =>
    (
      await once(request(page.url + path, { method: body ? 'POST' : 'GET', headers }).end(body), 'response')
    )[0];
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
    for (const path of ['', 'api/status', 'stream/101'])
      expect((await ask(path, headers)).statusCode).toBe(403);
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
  const [wait, waits] = [rig.viewer.awaitRating.bind(rig.viewer), []];
  rig.viewer.awaitRating = (serviceId) => (waits.push(serviceId), wait(serviceId));
  const response = ask('stream/1');
  await until(() => waits.length > 0);
  await rig.play(3);
  expect((await response).on('error', () => undefined).statusCode).toBe(status);
});

it('cuts off a player that has stalled', async () => {
  let [write, isOpen] = [undefined, true];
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
  const [path, broadcast] = [scratch(), demoBroadcast()];
  const stream = Buffer.concat(Array.from({ length: 35 }, () => broadcast.next().value));
  writeFileSync(path('in.ts'), stream);
  const page = await startPage(['watch', ...args(path('in.ts')), '--card', 'emulator'], {
    env: { XDG_STATE_HOME: path('state') },
  });
  page.child.stdin.on('error', () => undefined).end(stream);
  await until(() => page.stderr().includes('has ended'));
  const status = await page.status();
  expect([status.services.map(({ access }) => access), status.mail.length]).toEqual([
    ['free', 'contract', 'refused', 'preview'],
    mail,
  ]);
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
