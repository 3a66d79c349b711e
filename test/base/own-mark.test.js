import { statSync, utimesSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { isMarkedAsOwn, markAsOwn } from '../../src/base/own-mark.js';
import { scratch } from '../support/files.js';

it('knows a file that it has marked, whatever its size and time, and moves the time by under 0.1 s', () => {
  const path = scratch()('録画.ts');
  fc.assert(
    fc.property(
      fc.nat(999),
      fc.date({ min: new Date(1e12), max: new Date(2.1e12), noInvalidDate: true }),
      (size, time) => {
        writeFileSync(path, Buffer.alloc(size));
        utimesSync(path, time, time);
        markAsOwn(path);
        expect([isMarkedAsOwn(path, path), isMarkedAsOwn(path, 'other.ts')]).toEqual([true, false]);
        expect(Math.abs(time - statSync(path).mtimeMs - 50)).toBeLessThan(50.01);
      },
    ),
  );
});
