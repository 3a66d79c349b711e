import { mkdirSync, readFileSync, symlinkSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { LOG_NAME, OutputLog } from '../../src/cli/commands/descramble/batch/output-log.js';
import { fixture } from '../support/files.js';
import { shellIn } from '../support/shell.js';

const V1 = readFileSync(fixture('out-dir-v1.jsonl'), 'utf8');
const MODIFIED = 1_500_000_000_250;
const source = (name) => ({ path: `/recordings/${name}`, size: 5, modified: MODIFIED });
const ADDED = { output: 'new.ts', size: 5, modified: MODIFIED, finished: true, input: source('新.ts') };

function folderWith(content) {
  const shell = shellIn(content === undefined ? {} : { [LOG_NAME]: content });
  mkdirSync(shell.path('sub'));
  for (const name of ['録画.ts', 'sub/partial.ts', 'news.ts', 'new.ts']) {
    writeFileSync(shell.path(name), '12345');
    utimesSync(shell.path(name), MODIFIED / 1000, MODIFIED / 1000);
  }
  const warnings = [];
  const open = () => new OutputLog(`${shell.path()}/`, (line) => warnings.push(String(line)));
  const outputsOf = async (input) => {
    const log = open();
    await log.refresh();
    return log.finishedOutputsOf(input);
  };
  return { ...shell, warnings, open, outputsOf };
}

it('reads version 1', async () => {
  const { outputsOf, warnings } = folderWith(V1);
  const url = { path: 'http://localhost/news.ts', size: 9, validator: '"v1"' };
  const choice = { stripNull: true, tidy: true, event: 7, services: [1024] };
  expect(await outputsOf(source('録画.ts'))).toEqual(['録画.ts']);
  expect(await outputsOf({ ...source('録画.ts'), modified: MODIFIED + 1 })).toEqual([]);
  expect(await outputsOf(source('sub/partial.ts'))).toEqual([]);
  expect(await outputsOf({ ...url, ...choice })).toEqual(['news.ts']);
  expect(await outputsOf({ ...url, ...choice, validator: '"v2"' })).toEqual([]);
  expect(await outputsOf(url)).toEqual([]);
  expect(warnings).toEqual([]);
});

it('writes version 1, and no line twice running', async () => {
  const { open, read } = folderWith();
  const line = { ...ADDED, output: '録画.ts', input: source('録画.ts') };
  await open().add(line);
  await open().add(line);
  expect(String(read(LOG_NAME))).toBe(V1.slice(0, V1.indexOf('\n') + 1));
});

it.each([
  ['a BOM and CRLF', Buffer.from(`\ufeff${V1.replaceAll('\n', '\r\n\r\n')}`)],
  ['no last newline', Buffer.from(V1.trim())],
  ['UTF-16LE', Buffer.from(`\ufeff${V1.trim()}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(V1, 'utf16le').swap16()],
  ['Shift_JIS', Buffer.from(V1.replaceAll('録画', '\x98\x5e\x89\xe6'), 'latin1')],
])('reads and extends a file that was saved with %s', async (_, bytes) => {
  const { open, outputsOf, warnings } = folderWith(bytes);
  await open().add(ADDED);
  expect(await outputsOf(source('録画.ts'))).toEqual(['録画.ts']);
  expect(await outputsOf(ADDED.input)).toEqual(['new.ts']);
  expect(warnings).toEqual([]);
});

it('loses only the line that a kill has cut or junk has spoilt', async () => {
  const { open, outputsOf, path } = folderWith();
  const [first, second] = V1.split('\n').map((line) => Buffer.from(`${line}\n`));
  await fc.assert(
    fc.asyncProperty(fc.nat(second.length), fc.uint8Array(), async (cut, junk) => {
      writeFileSync(path(LOG_NAME), Buffer.concat([first, second.subarray(0, cut), junk]));
      await open().add(ADDED);
      expect(await outputsOf(source('録画.ts'))).toEqual(['録画.ts']);
      expect(await outputsOf(ADDED.input)).toEqual(['new.ts']);
    }),
    { numRuns: 40 },
  );
});

it.each([
  ['"version":1', '"version":2'],
  ['"output":"録画.ts"', '"output":"sub/../録画.ts"'],
  ['true', 'yes'],
])('names the line in which %s has become %s, and ignores it', async (from, to) => {
  const { outputsOf, warnings } = folderWith(`\n${V1.replace(from, to)}`);
  expect(await outputsOf(source('録画.ts'))).toEqual([]);
  expect(warnings).toEqual([expect.stringMatching(/^Line 2 of .* Delete it\.$/)]);
});

it.each(['rm 録画.ts', 'touch 録画.ts', 'echo >> 録画.ts; touch -r new.ts 録画.ts'])(
  'does not count an output as finished after %s',
  async (line) => {
    const { sh, outputsOf } = folderWith(V1);
    await sh(line);
    expect(await outputsOf(source('録画.ts'))).toEqual([]);
  },
);

it('goes by the last line for an output, and keeps all lines of writers that run together', async () => {
  const { open, outputsOf, read, warnings } = folderWith(V1);
  await Promise.all(
    Array.from({ length: 20 }, (_, size) => open().add({ ...ADDED, output: '録画.ts', size })),
  );
  expect(await outputsOf(source('録画.ts'))).toEqual([]);
  expect(String(read(LOG_NAME)).match(/新\.ts/g)).toHaveLength(20);
  expect(warnings).toEqual([]);
});

it('writes through no link, and reads no huge file', async () => {
  const linked = folderWith();
  symlinkSync('news.ts', linked.path(LOG_NAME));
  await linked.open().add(ADDED);
  expect(String(linked.read('news.ts'))).toBe('12345');
  expect(linked.warnings).toEqual([expect.stringContaining('not a plain file')]);
  const huge = folderWith(V1);
  truncateSync(huge.path(LOG_NAME), (64 << 20) + 1);
  expect(await huge.outputsOf(source('録画.ts'))).toEqual([]);
  expect(huge.warnings).toEqual([expect.stringContaining('over 64 MiB')]);
});
