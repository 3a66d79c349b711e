import { once } from 'node:events';
import { mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname } from 'node:path';
import { describe, expect, it } from 'vitest';
import { digest, isScrambled, packetsOf } from '../support/bytes.js';
import { atEnd } from '../support/clean-up.js';
import { dird } from '../support/cli.js';
import { scramble } from '../support/clip.js';
import { markAsFinished } from '../support/old-mark.js';
import { digestsOf, shellIn } from '../support/shell.js';

const open = async (input) => (await dird(['descramble', '--card', 'emulator'], { input })).bytes;
const scrambled = await scramble();
const another = await scramble({ seed: 'another day' });
const opened = await open(scrambled);
const anotherOpened = await open(another);
const NO_CARD = '--card pcsc';

function library(files) {
  const shell = shellIn({});
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(shell.path(name)), { recursive: true });
    writeFileSync(shell.path(name), content);
    utimesSync(shell.path(name), 1_500_000_000.25, 1_500_000_000.25);
  }
  const outputs = () =>
    Object.fromEntries(
      readdirSync(shell.path('out'))
        .filter((name) => name !== '.dird-outputs.jsonl')
        .map((name) => [name, digest(shell.read(`out/${name}`))]),
    );
  return { ...shell, outputs, run: (args) => shell.sh(`dird descramble --out-dir out ${args}`) };
}

it('counts as done what release 0.1.0 has finished, and not what was changed since', async () => {
  const { path, run, sh } = library({
    'a/x.ts': scrambled,
    'b/x.ts': another,
    'out/x.ts': opened,
    'out/x-2.ts': anotherOpened,
  });
  markAsFinished(path('out/x.ts'), path('a/x.ts'));
  markAsFinished(path('out/x-2.ts'), path('b/x.ts'));
  expect(await run(`b a ${NO_CARD}`)).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/b\/x.ts: already in "out\/x-2.ts"[^]*a\/x.ts: already in "out\/x.ts"/),
  });
  await sh('touch -d @1400000000 a/x.ts');
  expect((await run(`a ${NO_CARD}`)).code).toBe(1);
});

it('keeps a finished output from a longer recording of the same name, even with --overwrite', async () => {
  const length = 188 * 1500;
  const { run, outputs } = library({ 'a/x.ts': scrambled.subarray(0, length), 'b/x.ts': scrambled });
  await run('a');
  await run('b --overwrite');
  expect(outputs()).toEqual(digestsOf({ 'x.ts': opened.subarray(0, length), 'x-2.ts': opened }));
});

describe('a retry', () => {
  const before = packetsOf(scrambled);
  const partial = Buffer.concat(packetsOf(opened).map((packet, at) => (at < 1000 ? packet : before[at])));
  const withBitChanged = (bytes, packet) => {
    const copy = Buffer.from(bytes);
    copy[packet * 188 + 187] ^= 1;
    return copy;
  };

  it('replaces a partial output, and is then done', async () => {
    const { run, outputs } = library({ 'x.ts': scrambled, 'out/x.ts': partial });
    await run('x.ts');
    expect(outputs()).toEqual(digestsOf({ 'x.ts': opened }));
    expect((await run(`x.ts ${NO_CARD}`)).code).toBe(0);
  });

  it.each(['', '--service 1024'])('with a better card leaves one file, given "%s"', async (flags) => {
    const dearer = await scramble({ services: [{ tiers: [30] }], emms: [{ workKey: 1, tiers: [1, 30] }] });
    const { run, outputs } = library({ 'x.ts': Buffer.concat([scrambled, dearer]) });
    expect((await run(`x.ts ${flags}`)).code).toBe(3);
    expect(Object.keys(outputs())).toEqual(['x.ts']);
    expect((await run(`x.ts ${flags} --emm`)).code).toBe(0);
    expect(Object.keys(outputs())).toEqual(['x.ts']);
  });

  it.each([
    ['clear', before.findIndex(isScrambled)],
    ['scrambled', before.findLastIndex(isScrambled)],
  ])('keeps one that differs in a bit of a %s packet', async (_, packet) => {
    const old = withBitChanged(partial, packet);
    const { run, outputs } = library({ 'x.ts': scrambled, 'out/x.ts': old });
    await run('x.ts');
    expect(outputs()).toEqual(digestsOf({ 'x.ts': old, 'x-2.ts': opened }));
  });

  it('keeps one that has more open, and adds only one file however often it runs', async () => {
    const refused = await scramble({ services: [{ tiers: [30] }] });
    const input = Buffer.concat([scrambled, refused]);
    const better = await open(input);
    const last = packetsOf(better).findLastIndex(isScrambled);
    better[last * 188 + 3] &= 0x3f;
    const { run, outputs } = library({ 'x.ts': input, 'out/x.ts': better });
    for (const attempt of [1, 2]) expect((await run('x.ts')).code, `run ${attempt}`).toBe(3);
    expect(outputs()).toEqual(digestsOf({ 'x.ts': better, 'x-2.ts': await open(input) }));
  });
});

it('loses neither output nor line to runs at the same time', async () => {
  const names = ['x.ts', 'y.ts', 'z.ts'];
  const { run, outputs } = library(
    Object.fromEntries(
      names.flatMap((name) => [
        [`a/${name}`, scrambled],
        [`b/${name}`, another],
      ]),
    ),
  );
  await Promise.all(['a', 'b', 'a'].map(run));
  expect(Object.values(outputs()).sort()).toEqual(
    names.flatMap(() => [digest(opened), digest(anotherOpened)]).sort(),
  );
  expect((await run(`a b ${NO_CARD}`)).stderr).toContain('6 passed over');
});

it.each([
  [`${'a'.repeat(251)}.ts`, `${'a'.repeat(250)}-2.ts`],
  [`${'録'.repeat(83)}ab.ts`, `${'録'.repeat(83)}a-2.ts`],
])('takes a name of 254 bytes, and shortens it for a second', async (name, second) => {
  const { run, outputs } = library({ [`a/${name}`]: scrambled, [`b/${name}`]: another });
  expect((await run('a b')).code).toBe(0);
  expect(outputs()).toEqual(digestsOf({ [name]: opened, [second]: anotherOpened }));
  expect((await run(`b a ${NO_CARD}`)).stderr).toContain('2 passed over');
});

describe('a URL', () => {
  async function serve(answer, name = 'x.ts') {
    const server = createServer((_, response) =>
      response.writeHead(200, { 'content-length': answer.body.length, ...answer.headers }).end(answer.body),
    ).listen(0, '127.0.0.1');
    await once(server, 'listening');
    atEnd(() => server.close().closeAllConnections());
    return `http://127.0.0.1:${server.address().port}/${name}`;
  }

  it.each([
    ['etag', '"1"', '"2"'],
    ['last-modified', 'Mon, 01 Jan 2024 00:00:00 GMT', 'Tue, 02 Jan 2024 00:00:00 GMT'],
  ])('is done until its %s changes', async (header, first, second) => {
    expect(another.length).toBe(scrambled.length);
    const answer = { body: scrambled, headers: { [header]: first } };
    const url = await serve(answer);
    const { run, outputs } = library({});
    await run(url);
    expect((await run(url)).stderr).toContain('already in "out/x.ts"');
    Object.assign(answer, { body: another, headers: { [header]: second } });
    await run(url);
    expect(outputs()).toEqual(digestsOf({ 'x.ts': opened, 'x-2.ts': anotherOpened }));
  });

  it('is fetched every time where it has neither, and its scrambled copy is mended', async () => {
    const url = await serve({ body: scrambled });
    const { sh, run, outputs } = library({});
    await sh('dird emulator new blank.json --blank');
    expect((await run(`${url} --card emulator:blank.json`)).code).toBe(3);
    await run(url);
    expect((await run(url)).stderr).toContain('descrambled to "out/x.ts"');
    expect(outputs()).toEqual(digestsOf({ 'x.ts': opened }));
  });

  it('may end in a name that is too long for a file', async () => {
    const { run, outputs } = library({});
    await run(await serve({ body: scrambled }, `${'a'.repeat(300)}.ts`));
    expect(outputs()).toEqual(digestsOf({ [`${'a'.repeat(252)}.ts`]: opened }));
  });
});
