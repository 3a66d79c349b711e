/** Holds the source to its catalogues. The linter refuses an error that is made from a string. */
import { describe, expect, it } from 'vitest';
import { HELP } from '../../src/messages/en/help.js';
import { ENGLISH } from '../../src/messages/en/index.js';
import { isForRecorders, literalsOf, sourceFiles } from '../support/messages.js';

/** Strings that read like prose, and that no recorder's command shows as they are. */
const NOT_MESSAGES = [
  // Syntax, units, and types of C.
  'help [command]',
  '{} Hz',
  '({} ms)',
  'unsigned long',
  'void *',
  // A value in JSON, and a key.
  'dual mono',
  'quake {}',
  // Errors that are always caught, and told in other words.
  'no {}',
  'The card does not answer',
  "The card's answer was lost",
  // The blocks of T=1, in the results of conformance scripts.
  ', checksum error',
  ', other error',
  'a block with a wrong LRC',
  'a malformed block',
];

const literals = sourceFiles().flatMap((path) => literalsOf(path));
const proseIn = (found) => found.filter(({ isProse }) => isProse);

describe("the code of a recorder's commands", () => {
  const prose = proseIn(literals.filter(({ path }) => isForRecorders(path)));

  it('has no English of its own', () => {
    const left = prose.filter(({ text }) => !NOT_MESSAGES.includes(text));
    expect(
      left.map(({ path, text }) => `${path}: ${text}`),
      'Move these to src/messages',
    ).toEqual([]);
  });

  it('still has each string that is excused', () => {
    expect(NOT_MESSAGES.filter((excused) => !prose.some(({ text }) => text === excused))).toEqual([]);
  });

  it('would be found out', () => {
    const source =
      "say(`Wrote ${count} packets.`, message('packetCount')); throw new Error('A fault in dird');";
    expect(proseIn(literalsOf('a.ts', source)).map(({ text }) => text)).toEqual(['Wrote {} packets.']);
  });
});

describe('the source', () => {
  const used = new Set(literals.map(({ text }) => text));

  it('uses every message', () => {
    expect(Object.keys(ENGLISH).filter((code) => !used.has(code))).toEqual([]);
  });

  it('uses every text of the help', () => {
    expect(Object.keys(HELP).filter((key) => !used.has(key) && !used.has(`texts.${key}`))).toEqual([]);
  });
});
