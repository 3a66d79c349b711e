import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fittedName, pathFromBytes, systemPath, withReadableNames } from '../../src/io/file-names.js';

const bytesOf = (path) => Buffer.from(systemPath(path));
const fromHex = (hex) => pathFromBytes(Buffer.from(hex, 'hex'));

it('gives back the bytes of any path, also below a folder in UTF-8', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), fc.uint8Array(), (folder, name) => {
      const bytes = Buffer.concat([Buffer.from(`${folder}/`), name]);
      expect(bytesOf(pathFromBytes(bytes))).toEqual(bytes);
      expect(bytesOf(`${folder}/${pathFromBytes(Buffer.from(name))}`)).toEqual(bytes);
    }),
    { numRuns: 1000, examples: [['\u{20080}', Uint8Array.of(0x80)]] },
  );
});

it.each([
  ['985e89e62e7473', '録画.ts'],
  ['955c835c41b12e7473', '表ソAｱ.ts'],
  ['e98cb22f89e6', '録/画'],
  ['ff2e7473', '\ufffd.ts'],
])('shows %s as %s', (hex, text) => expect(withReadableNames(fromHex(hex))).toBe(text));

it('cuts a name between characters', () => {
  expect(fittedName('録'.repeat(90), '-2.ts')).toBe(`${'録'.repeat(83)}-2.ts`);
  expect(fittedName('a'.repeat(251), '-2.ts')).toBe(`${'a'.repeat(250)}-2.ts`);
  expect(withReadableNames(fittedName(fromHex('985e'.repeat(125)), '-10.ts'))).toBe(
    `${'録'.repeat(124)}-10.ts`,
  );
});
