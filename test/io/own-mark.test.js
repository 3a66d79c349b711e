import { utimesSync } from 'node:fs';
import { expect, it } from 'vitest';
import { hasOldMark } from '../../src/io/own-mark.js';
import { oldLabel, oldMark } from '../support/old-mark.js';
import { shellIn } from '../support/shell.js';

// Release 0.1.0 gave the output of this input the time 1500000000.212061.
const SIZE = 398_936;
const LABEL = oldLabel('/tmp/rec/a.ts', 1_500_000_000_250, SIZE);

it.each([
  ['1500000000.2120615', SIZE, true],
  ['1500000000.2120625', SIZE, false],
  ['1500000000.2120615', SIZE - 188, false],
])('takes the time %s and the size %i for a mark: %s', (time, size, expected) => {
  const { path } = shellIn({ out: Buffer.alloc(size) });
  utimesSync(path('out'), time, time);
  expect(hasOldMark(path('out'), LABEL)).toBe(expected);
});

it('is made by the tests as that release made it', () => {
  expect(oldMark(LABEL, SIZE)).toBe(12_061);
});
