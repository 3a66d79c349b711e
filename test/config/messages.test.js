/** A mistake in a file has to keep its message on the way through zod, which knows only strings. */
import { expect, it } from 'vitest';
import { TypedDocument } from '../../src/config/document.js';
import { flag, integer, listOf, mapping, record } from '../../src/config/schema.js';
import { JAPANESE } from '../../src/messages/ja/index.js';

const schema = record({
  slot: integer(1, 9),
  flags: listOf(flag, 1).optional(),
  names: mapping(flag).optional(),
});

function mistakeIn(text) {
  try {
    new TypedDocument(text, 'a.yaml').validate(schema);
  } catch (error) {
    return error;
  }
}

it.each([
  [
    'slot: 10',
    'valueNotAsExpected',
    '"10" is not a whole number from 1 to 9.',
    '"10" は、1 から 9 までの整数ではありません。',
  ],
  [
    'flags: []',
    'valueMissing',
    'it is missing. Give a whole number',
    '値がありません。1 から 9 までの整数を',
  ],
  ['{ slot: 1, flags: no }', 'valueOfWrongShape', 'it must be a list.', 'リストでなければなりません。'],
  ['{ slot: 1, flags: [no, no] }', 'listTooLong', 'it has more than 1 items.', '項目が 1 個を超えています。'],
  ['{ slot: 1, names: {} }', 'mappingEmpty', 'it is empty.', '中身が空です。'],
  [
    'solt: 1',
    'keyUnknown',
    '"solt" is not known here. Did you mean "slot"?',
    '"solt" はここでは使えません。"slot" の間違い',
  ],
  ['slot: 1\nslot: 2', 'keyGivenTwice', '"slot" is given twice.', '"slot" が 2 回指定されています。'],
])('gives the mistake in %j a code and both languages', (text, code, english, japanese) => {
  const { message, detail } = mistakeIn(text);
  expect(detail.parameters.problem.code).toBe(code);
  expect(message).toContain(english);
  expect(detail.textIn(JAPANESE)).toContain(japanese);
});
