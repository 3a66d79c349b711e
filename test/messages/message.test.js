import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DirdError } from '../../src/index.js';
import { ENGLISH } from '../../src/messages/en/index.js';
import { JAPANESE, JAPANESE_HELP } from '../../src/messages/ja/index.js';
import { message } from '../../src/messages/message.js';
import { ROOT } from '../support/files.js';
import { HELP } from '../../src/messages/en/help.js';

describe('a message', () => {
  it.each([
    [message('packetCount', { count: 1 }), '1 packet', '1 パケット'],
    [message('packetCount', { count: 1200 }), '1,200 packets', '1,200 パケット'],
    [
      message('commaList', { items: [message('dropCount', { count: 2 }), 'standard input', 7] }),
      '2 drops, standard input, 7',
      'ドロップ 2 件、standard input、7',
    ],
    [
      message('warning', { program: 'dird', text: message('standardInput') }),
      'dird: warning: standard input',
      'dird: 警告: 標準入力',
    ],
    [message('quotedSentence', { sentence: 'It is 1.5.' }), 'It is 1.5', 'It is 1.5'],
  ])('reads %s', (said, english, japanese) => {
    expect(String(said)).toBe(english);
    expect(said.textIn(JAPANESE)).toBe(japanese);
  });

  it('leaves outside text as it is, even text that looks like a template or a message', () => {
    const piece = fc.oneof(fc.string(), fc.constantFrom('{text}', '{label}', '$&', 'standard input'));
    fc.assert(
      fc.property(piece, piece, (label, text) => {
        expect(message('labelled', { label, text }).textIn(JAPANESE)).toBe(`${label}: ${text}`);
      }),
    );
  });

  it('can be read from an error', () => {
    const error = new DirdError(message('packetCount', { count: 2 }));
    expect(error.message).toBe('2 packets');
    expect(error.detail).toMatchObject({ code: 'packetCount', parameters: { count: 2 } });
  });

  it("is absent from an error with a program's own text", () => {
    const error = new DirdError('Mine.', { cause: 1 });
    expect(error).toMatchObject({ message: 'Mine.', cause: 1 });
    expect(error.detail).toBeUndefined();
  });
});

describe('the catalogues', () => {
  it('have no code in two files', async () => {
    const names = readdirSync(join(ROOT, 'src/messages/en')).filter(
      (name) => !['index.ts', 'help.ts'].includes(name),
    );
    const modules = await Promise.all(
      names.map((name) => import(`../../src/messages/en/${name.slice(0, -3)}.ts`)),
    );
    const codes = modules.flatMap((module) => Object.values(module).flatMap(Object.keys));
    expect(codes.sort()).toEqual(Object.keys(ENGLISH).sort());
  });

  it.each([
    ['parameters', /(?<=\{)\w+(?=[:|}])/g],
    ['flags', /--[a-z][a-z-]*/g],
  ])('have the same %s in both languages', (_, pattern) => {
    const foundIn = (catalogue) =>
      Object.entries(catalogue).map(([code, text]) => `${code}: ${[...new Set(text.match(pattern))].sort()}`);
    expect(foundIn(JAPANESE).sort()).toEqual(foundIn(ENGLISH).sort());
    expect(foundIn(JAPANESE_HELP).sort()).toEqual(foundIn(HELP).sort());
  });
});
