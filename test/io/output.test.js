import { linkSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { Output, writeWholeFile } from '../../src/io/output.js';
import { atEnd } from '../support/clean-up.js';
import { shellIn } from '../support/shell.js';

it.each([
  ['other', ['out', 'out.~1~'], []],
  ['old and more', ['out', 'out.~1~'], []],
  ['old', ['out'], [expect.stringContaining('is removed')]],
])('tells of its backup during a long job in place, which writes "%s"', async (text, left, later) => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  atEnd(() => vi.useRealTimers());
  const { path, names } = shellIn({ out: 'old' });
  const notices = [];
  const output = await Output.open(path('out'), { inPlace: true, onNotice: (line) => notices.push(line) });
  await output.write([Buffer.from(text)]);
  vi.runAllTimers();
  expect(notices.splice(0)).toEqual([expect.stringContaining('out.~1~')]);
  await output.finish();
  await output.close();
  expect(names()).toEqual(left);
  expect(notices).toEqual(later);
});

it('keeps a file that has appeared during the job', async () => {
  const { path, read, sh } = shellIn({});
  const output = await Output.open(path('out'), { onNotice: () => undefined });
  await output.write([Buffer.from('ours')]);
  await sh('printf theirs > out');
  await output.finish();
  expect(String(read('out'))).toBe('ours');
  expect(String(read('out.~1~'))).toBe('theirs');
});

describe('backups', () => {
  async function writeEach(path, texts, options = {}) {
    const notices = [];
    for (const text of texts)
      await writeWholeFile(path, text, { ...options, onNotice: (line) => notices.push(line) });
    return notices;
  }
  const contents = ({ names, read }) => Object.fromEntries(names().map((name) => [name, String(read(name))]));

  it('are two for good, and then one that is replaced with a warning', async () => {
    const folder = shellIn({ out: '' });
    const notices = await writeEach(folder.path('out'), ['a', 'a', 'ab', 'a', 'd', 'e', 'e']);
    expect(contents(folder)).toEqual({ out: 'e', 'out.~1~': 'a', 'out.~2~': 'ab', 'out.~last~': 'd' });
    expect(notices).toEqual([
      expect.stringMatching(/kept as ".*out\.~1~"\.$/),
      expect.stringMatching(/kept as ".*out\.~2~"\.$/),
      expect.stringMatching(/kept as ".*out\.~last~"\. The next backup will replace that one/),
      expect.stringMatching(/has replaced the earlier ".*out\.~last~"/),
    ]);
  });

  it.each([{ inPlace: true }, { isLive: true }])('take the next free number with %j', async (options) => {
    const folder = shellIn({ out: 'a', 'out.~2~': 'two', 'out.~4~': 'four', 'out.~last~': 'last' });
    await writeEach(folder.path('out'), ['b', 'c', 'c', 'd'], options);
    expect(contents(folder)).toEqual({
      out: 'd',
      'out.~1~': 'a',
      'out.~2~': 'two',
      'out.~3~': 'b',
      'out.~4~': 'four',
      'out.~5~': 'c',
      'out.~last~': 'last',
    });
  });

  it.each([false, true])(
    'are none with overwrite, and a hard link keeps the old file (live: %s)',
    async (inPlace) => {
      const folder = shellIn({ out: 'a long one' });
      linkSync(folder.path('out'), folder.path('archived'));
      expect(await writeEach(folder.path('out'), ['bb', 'c'], { inPlace, overwrite: true })).toEqual([]);
      expect(contents(folder)).toEqual({ out: 'c', archived: 'a long one' });
    },
  );

  it('follow the option before the variable', async () => {
    vi.stubEnv('DIRD_OVERWRITE', '1');
    atEnd(() => vi.unstubAllEnvs());
    const folder = shellIn({ out: 'a' });
    await writeEach(folder.path('out'), ['b']);
    await writeEach(folder.path('out'), ['c'], { overwrite: false });
    expect(contents(folder)).toEqual({ out: 'c', 'out.~1~': 'b' });
  });

  it('see a difference in one byte of a long file', async () => {
    const old = Buffer.alloc(3 << 20);
    const { path, names } = shellIn({ out: old });
    await writeEach(path('out'), [old, Buffer.from(old).fill(1, 2_500_000, 2_500_001)]);
    expect(names()).toEqual(['out', 'out.~1~']);
  });

  it('are not shared by names of 254 bytes that begin alike', async () => {
    const folder = shellIn({});
    for (const end of ['a', 'b'])
      await writeEach(
        folder.path(`${'録'.repeat(83)}-${end}.ts`),
        [1, 2, 3, 4, 5].map((number) => end + number),
      );
    expect(Object.values(contents(folder)).sort().join(' ')).toBe('a1 a2 a4 a5 b1 b2 b4 b5');
  });
});
