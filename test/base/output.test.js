import { expect, it, vi } from 'vitest';
import { Output } from '../../src/base/output.js';
import { atEnd } from '../support/clean-up.js';
import { shellIn } from '../support/shell.js';

it.each([
  ['other', ['out', 'out.~1~'], []],
  ['old and more', ['out'], [expect.stringContaining('is removed')]],
])('tells of its backup during a long job in place, which writes "%s"', async (text, left, later) => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  atEnd(() => vi.useRealTimers());
  const [{ path, names }, notices] = [shellIn({ out: 'old' }), []];
  const output = await Output.open(path('out'), { inPlace: true, onNotice: (line) => notices.push(line) });
  await output.write([Buffer.from(text)]);
  vi.runAllTimers();
  expect(notices.splice(0)).toEqual([expect.stringContaining('out.~1~')]);
  await output.finish();
  await output.close();
  expect([names(), notices]).toEqual([left, later]);
});

it('keeps a file that has appeared during the job', async () => {
  const { path, read, sh } = shellIn({});
  const output = await Output.open(path('out'), { onNotice: () => undefined });
  await output.write([Buffer.from('ours')]);
  await sh('printf theirs > out');
  await output.finish();
  expect([String(read('out')), String(read('out.~1~'))]).toEqual(['ours', 'theirs']);
});
