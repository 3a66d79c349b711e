import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { TypedDocument } from '../../src/config/document.js';
import * as schema from '../../src/config/schema.js';
import { decodeText, readTextFile } from '../../src/config/text-file.js';
import { DirdError } from '../../src/index.js';
import { hex } from '../support/bytes.js';
import { scratch } from '../support/files.js';

const shape = schema.record({
  cardId: schema.hex().optional(),
  on: schema.flag.optional(),
  at: schema.time.optional(),
  items: schema.listOf(schema.integer(0, 255), 3).optional(),
});
const read = (text) => new TypedDocument(text, 'f.yaml').validate(shape);

describe('typed files', () => {
  const text = '# 契約\non: yes\n';
  it.each([
    ['UTF-8 with a BOM', Buffer.from(`\uFEFF${text}`)],
    ['UTF-16LE with a BOM', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['UTF-16LE without one', Buffer.from(text, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
    ['Shift_JIS and CRLF', Buffer.concat([hex('23 20 8C5F 96F1'), Buffer.from('\r\non: yes\r\n')])],
  ])('reads %s as a clean file', (_, bytes) => {
    expect(decodeText(bytes, 'f')).toBe(text);
  });

  it.each(['9000', '0800', '6E00', '1e10', '0012'])('keeps the hex %s as it was typed', (digits) => {
    expect(read(`cardId: ${digits}`).cardId).toBe(digits.toUpperCase());
  });

  it.each(['90 3a', '90:3A', '0x903a', '0x90, 0x3A', '９０　３Ａ'])('reads the hex %s', (typed) => {
    expect(read(`cardId: ${typed}`).cardId).toBe('903A');
  });

  it('takes keys in any case, tabs, and times as people write them', () => {
    expect(read('CARD_ID: ab\nOn:\u00A0TRUE\nat: 2026/4/1 9:05\nitems:\n\t- 0x10\n\t- 010')).toEqual({
      cardId: 'AB',
      on: true,
      at: '2026-04-01T09:05:00+09:00',
      items: [16, 10],
    });
    expect(read('at: 2026-04-01T00:00:00Z').at).toBe('2026-04-01T09:00:00+09:00');
  });

  it.each([
    ['on: yes\nitems:\n  - 1\n  - 300', 'f.yaml:4: items[2]: "300" is not a whole number from 0 to 255.'],
    ['on: yes\ncardid: 123', 'f.yaml:2: cardId: "123" is not whole bytes in hex.'],
    ['at: 2026-02-30', 'f.yaml:1: at: "2026-02-30" is not a time'],
    ['on: yes\nON: no', 'f.yaml:2: "ON" is given twice.'],
    ['on: yes\nitems: [1', 'f.yaml:2:'],
    ['__proto__: {}', '"__proto__" is not known here'],
    ['# nothing', 'f.yaml:1: the file is empty.'],
    ['- 1', 'it must be a mapping'],
    ['items: &a [*a]', 'no finished anchor'],
    ['['.repeat(100_000), 'nested more than 32 levels'],
    ['- '.repeat(100_000), 'nested more than 32 levels'],
    [
      Array.from({ length: 600 }, (_, depth) => `${' '.repeat(depth)}a:`).join('\n'),
      'nested more than 32 levels',
    ],
    [
      Array.from({ length: 12 }, (_, n) => `k${n}: &k${n} [${Array(9).fill(n ? `*k${n - 1}` : 'x')}]`).join(
        '\n',
      ),
      'more than 100000 values',
    ],
  ])('names the place and the cause of mistake %#', (source, message) => {
    expect(() => read(source)).toThrow(message);
  });

  it('refuses a file that is too large or not text', async () => {
    const path = scratch()('big.yaml');
    writeFileSync(path, Buffer.alloc(300_000, '#'));
    await expect(readTextFile(path)).rejects.toThrow(/larger than the limit of 256 KiB/);
    expect(() => decodeText(hex('89 50 FF FF 81'), 'f')).toThrow(/Save it as UTF-8/);
  });

  it('gives a value or a clear error for any text', () => {
    const token = fc.constantFrom(
      'on',
      'items',
      ': ',
      '- ',
      '\n',
      '  ',
      '[',
      ']',
      '{',
      '}',
      ',',
      '&a ',
      '*a',
      '? ',
      '!!set ',
      '!x ',
      '<<',
      '"',
      '|',
      '1',
      '---',
      '%',
      '#',
    );
    fc.assert(
      fc.property(fc.array(token, { maxLength: 30 }), (tokens) => {
        let outcome;
        try {
          outcome = read(tokens.join(''));
        } catch (error) {
          outcome = error;
        }
        expect(outcome instanceof DirdError || outcome.constructor === Object).toBe(true);
      }),
      { numRuns: 1000 },
    );
  });
});
