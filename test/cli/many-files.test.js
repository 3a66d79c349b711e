import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { digest, isScrambled, noise, packetsOf, pidOf } from '../support/bytes.js';
import { atEnd } from '../support/clean-up.js';
import { dird, until } from '../support/cli.js';
import { clip, mediaOf, scramble, twoServices } from '../support/clip.js';
import { requireSystem } from '../support/pcscd.js';
import { shellIn } from '../support/shell.js';

const LOG = '.dird-outputs.jsonl';
const LONG_AGO = 1_500_000_000.25;
const scrambled = await scramble();
const opened = (await dird(['descramble', '--card', 'emulator'], { input: scrambled })).bytes;
const half = (bytes) => bytes.subarray(0, 188 * Math.floor(scrambled.length / 376));
const withoutEcms = Buffer.concat(packetsOf(scrambled).filter(isScrambled));
const isRoot = process.getuid?.() === 0;

/** Files that were recorded long ago. */
function library(files) {
  const shell = shellIn({});
  const put = (name, content) => {
    fs.mkdirSync(dirname(shell.path(name)), { recursive: true });
    fs.writeFileSync(shell.path(name), content);
    fs.utimesSync(shell.path(name), LONG_AGO, LONG_AGO);
  };
  for (const [name, content] of Object.entries(files)) put(name, content);
  const stat = (name) => fs.lstatSync(shell.path(name));
  const tree = (folder = '') =>
    Object.fromEntries(
      fs
        .readdirSync(shell.path(folder), { recursive: true })
        .filter((name) => name !== LOG && !stat(`${folder}/${name}`).isDirectory())
        .map((name) => [name, digest(shell.read(`${folder}/${name}`))]),
    );
  const begin = (args) => shell.start(`exec "$NODE" "$DIRD" descramble ${args}`);
  const hasDraft = () => shell.names().some((name) => name.endsWith('.part'));
  return { ...shell, put, stat, tree, begin, hasDraft };
}

describe('descramble --in-place', () => {
  it('opens what is scrambled over one connection, and goes on after a failure', async () => {
    expect(mediaOf(opened)).toBe(mediaOf(clip));
    const lateCard = Buffer.concat([opened, scrambled]);
    const files = {
      'a.ts': scrambled,
      'b.ts': 'text',
      'c.ts': clip,
      'd/録画.M2TS': lateCard,
      'e.txt': scrambled,
    };
    const { sh, tree, stat, read } = library(files);
    const { ino } = stat('c.ts');
    const { code, stderr } = await sh('dird descramble --in-place . missing.ts --trace --report r.json');
    expect(code).toBe(1);
    expect(stderr.match(/^> 90 30 /gm)).toHaveLength(1);
    expect(stderr).toContain('b.ts: The input is not an MPEG transport stream');
    expect(stderr).toContain(
      '2 descrambled, 1 passed over, 0 with scrambled packets left, 0 still being written, 2 failed',
    );
    expect(tree()).toEqual({
      'a.ts': digest(opened),
      'b.ts': digest('text'),
      'c.ts': digest(clip),
      'd/録画.M2TS': digest(Buffer.concat([opened, opened])),
      'e.txt': digest(scrambled),
      'r.json': expect.anything(),
    });
    expect(stat('c.ts').ino).toBe(ino);
    expect(JSON.parse(read('r.json')).files.map(({ result }) => result)).toEqual([
      'descrambled',
      'failed',
      'clear',
      'descrambled',
      'failed',
    ]);
    expect(await sh('dird descramble --in-place a.ts d -q --card pcsc --report r.json')).toMatchObject({
      code: 0,
      stderr: '',
    });
  });

  it('keeps times, owner, mode and links', async () => {
    const { sh, path, stat, read } = library({ 'a.ts': scrambled });
    if (isRoot) fs.chownSync(path('a.ts'), 1234, 5678);
    await sh(
      'chmod 2440 a.ts; ln a.ts hard.ts; ln a.ts other.bak; ln -s a.ts soft.ts; touch -d @1500000000.123456 a.ts',
    );
    const facts = () => {
      const { uid, gid, mode, mtimeNs, atimeNs } = fs.statSync(path('a.ts'), { bigint: true });
      return { uid, gid, mode, mtimeNs, atimeNs };
    };
    const before = facts();
    const { code, stderr } = await sh('dird descramble --in-place soft.ts hard.ts a.ts');
    expect(code).toBe(0);
    expect(facts()).toEqual(before);
    expect(stderr).toMatch(/Other hard links[^]*1 descrambled, 0 passed over/);
    expect(stat('soft.ts').isSymbolicLink()).toBe(true);
    expect(stat('hard.ts').ino).toEqual(stat('a.ts').ino);
    expect([read('a.ts'), read('other.bak')].map(digest)).toEqual([opened, scrambled].map(digest));
  });

  it('keeps junk and a cut-off packet where they were', async () => {
    const tailed = (bytes) => Buffer.concat([bytes, clip.subarray(0, 100)]);
    // The packet before junk may be two halves, and would stay scrambled.
    const nullPacket = Buffer.alloc(188, 0xff).fill(Buffer.from('471fff10', 'hex'), 0, 4);
    const dirty = (bytes) =>
      Buffer.concat([
        Buffer.alloc(77, 1),
        half(bytes),
        nullPacket,
        Buffer.alloc(1_500_001, 2),
        bytes.subarray(half(bytes).length),
        nullPacket,
        Buffer.alloc(999, 3),
      ]);
    const { sh, tree } = library({ 'a.ts': dirty(scrambled), 'b.ts': tailed(scrambled) });
    expect((await sh('dird descramble --in-place .')).code).toBe(0);
    expect(tree()).toEqual({ 'a.ts': digest(dirty(opened)), 'b.ts': digest(tailed(opened)) });
  });

  it('changes nothing where nothing opens, or without a card', async () => {
    const { sh, tree, stat } = library({ 'a.ts': withoutEcms, 'b.ts': scrambled });
    const before = [tree(), stat('a.ts').ctimeMs, stat('b.ts').ctimeMs];
    expect(await sh('dird descramble --in-place a.ts')).toMatchObject({
      code: 3,
      stderr: expect.stringContaining('nothing could be opened'),
    });
    expect((await sh('dird descramble --in-place b.ts --card pcsc')).code).toBe(1);
    expect([tree(), stat('a.ts').ctimeMs, stat('b.ts').ctimeMs]).toEqual(before);
  });

  it('leaves alone a file that grows, that is held open, or that grows during the work', async () => {
    const { sh, path, read, begin, hasDraft } = library({
      'a.ts': scrambled,
      'b.ts': scrambled,
      'c.ts': scrambled,
    });
    const grow = (name) => fs.appendFileSync(path(name), clip.subarray(0, 188));
    grow('a.ts');
    const recorder = setInterval(() => grow('a.ts'), 300);
    const held = fs.openSync(path('b.ts'), 'a');
    atEnd(() => fs.closeSync(held));
    const first = await sh('dird descramble --in-place a.ts b.ts').finally(() => clearInterval(recorder));
    expect(first).toMatchObject({ code: 3, stderr: expect.stringContaining('2 still being written') });
    const { result } = begin('--in-place c.ts --card "emulator?slow=200"');
    await until(hasDraft);
    await delay(100);
    grow('c.ts');
    expect(await result).toMatchObject({ code: 3, stderr: expect.stringContaining('1 still being written') });
    for (const name of ['a.ts', 'b.ts', 'c.ts'])
      expect(digest(read(name).subarray(0, scrambled.length))).toBe(digest(scrambled));
    expect(hasDraft()).toBe(false);
  });

  it('leaves each file old or new wherever it is killed, and cleans up on the next run', async () => {
    const names = ['a.ts', 'b.ts', 'c.ts'];
    const { sh, put, path, read, stat, tree, begin } = library({});
    const seen = new Set();
    // At the nth change in the folder, which follows the work on any machine.
    for (const changes of [1, 3, 5, 7, 9, 12, 15, 19, 24]) {
      for (const name of names) put(name, scrambled);
      const { child, result } = begin('--in-place .');
      let left = changes;
      const watcher = fs.watch(
        path(),
        (_, name) => name.includes(`-${child.pid}-`) && --left === 0 && child.kill('SIGKILL'),
      );
      await result.finally(() => watcher.close());
      for (const name of names) {
        seen.add(digest(read(name)));
        expect(stat(name).mtimeMs).toBe(LONG_AGO * 1000);
      }
    }
    expect(seen).toEqual(new Set([digest(scrambled), digest(opened)]));
    put(`.dird-${spawnSync('true').pid}-abc.part`, 'left by a killed run');
    expect((await sh('dird descramble --in-place .')).code).toBe(0);
    expect(tree()).toEqual(Object.fromEntries(names.map((name) => [name, digest(opened)])));
  });

  it('stops at Ctrl-C, and leaves no draft', async () => {
    const { begin, tree, hasDraft } = library({ 'a.ts': scrambled, 'b.ts': scrambled });
    const { child, result } = begin('--in-place . --card "emulator?slow=400"');
    await until(hasDraft);
    child.kill('SIGINT');
    expect(await result).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Stopped after 0 of 2 files'),
    });
    expect(tree()).toEqual({ 'a.ts': digest(scrambled), 'b.ts': digest(scrambled) });
  });

  it('keeps the old file when the disk fills, and goes on with one that fits', async (context) => {
    const unshare = `unshare --mount ${isRoot ? '' : '--user --map-root-user'}`;
    const canMount = spawnSync('sh', ['-c', `${unshare} true`]).status === 0;
    requireSystem(context, ['mount'], canMount ? [] : ['private namespaces']);
    const { sh, tree } = library({ 'in/a.ts': scrambled, 'in/b.ts': half(scrambled) });
    const mount = `mount -t tmpfs -o size=${Math.round(scrambled.length * 2.25)} none disk`;
    const job = '"$NODE" "$DIRD" descramble --in-place disk; echo $?';
    const { stdout, stderr } = await sh(
      `mkdir disk; ${unshare} sh -c '${mount} && cp -p in/* disk && ${job}; cp -r disk after'`,
    );
    expect(stdout).toBe('1\n');
    expect(stderr).toEqual(expect.stringContaining('"disk/a.ts": the disk is full'));
    expect(tree('after')).toEqual({ 'a.ts': digest(scrambled), 'b.ts': digest(half(opened)) });
  });
});

describe('descramble --out-dir', () => {
  it('keeps equal names apart, the same way in every run', async () => {
    const { sh, tree, put, stat } = library({
      'a/x.ts': half(scrambled),
      'b/x.ts': scrambled,
      'b/sub/y.ts': scrambled,
      'b/clear.ts': clip,
      'b/shut.ts': withoutEcms,
      'b/out/x-2.ts': 'mine',
    });
    expect((await sh('dird descramble --out-dir b/out a b')).code).toBe(3);
    const expected = {
      'x.ts': digest(half(opened)),
      'x-2.ts': digest('mine'),
      'x-3.ts': digest(opened),
      'sub/y.ts': digest(opened),
    };
    expect(tree('b/out')).toEqual(expected);
    expect(stat('b/out/x.ts').mtimeMs).toBe(LONG_AGO * 1000);
    const again = await sh('dird descramble --out-dir b/out b/x.ts a/x.ts --card pcsc');
    expect(again).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('b/x.ts: already in "b/out/x-3.ts"'),
    });
    // As on a disk that keeps no fine times.
    await sh('touch -d @1500000000 b/out/*.ts');
    put('c/x.ts', await scramble({}, twoServices()));
    expect((await sh('dird descramble --out-dir b/out c a b/x.ts')).code).toBe(0);
    expect(tree('b/out')).toEqual({ ...expected, 'x-4.ts': expect.anything() });
  });

  it('cuts services out of clear files too', async () => {
    const { sh, read } = library({ 'a.ts': twoServices() });
    const media = (name) =>
      [0x100, 0x101].filter((pid) =>
        packetsOf(read(name)).some((packet) => pidOf(packet) === pid && packet[1] & 0x40),
      );
    await sh(
      'dird descramble --out-dir one --service 1024 a.ts; dird descramble --out-dir list --service 1024,0x401 a.ts; dird descramble a.ts both.ts --service 1024 --service 1025',
    );
    expect(['one/a.ts', 'list/a.ts', 'both.ts'].map(media)).toEqual([
      [0x100],
      [0x100, 0x101],
      [0x100, 0x101],
    ]);
  });
});

it.for([
  ['--in-place a.ts --service 1024', 2, 'would lose for good'],
  ['--in-place a.ts --event 0', 2, 'would lose for good'],
  ['--in-place', 2, 'Name files or folders'],
  ['--in-place http://127.0.0.1:1/', 2, 'Use --out-dir'],
  ['--in-place . --report a.ts', 2, 'same file as the input'],
  ['--out-dir . a.ts', 2, 'its own output'],
  ['--out-dir out empty', 1, 'No recording was found'],
  ['a.ts b.ts c.ts', 2, 'use --out-dir or --in-place'],
])('refuses descramble %s', async ([args, code, words]) => {
  const { sh, tree } = library({ 'a.ts': scrambled, 'empty/note.txt': noise(1, 10) });
  const before = tree();
  expect(await sh(`dird descramble ${args}`)).toMatchObject({ code, stderr: expect.stringContaining(words) });
  expect(tree()).toEqual(before);
});
