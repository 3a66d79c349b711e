import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { commentsIn } from '../../src/config/comments.js';
import { TypedDocument } from '../../src/config/document.js';
import { readStateFile } from '../../src/config/state-file.js';
import { scratch } from '../support/files.js';

const schema = z.strictObject({ url: z.string(), count: z.coerce.number() });
const typed = (text) => new TypedDocument(text, 'card.json').validate(schema);
function stored(text) {
  const path = scratch()('state.json');
  writeFileSync(path, text);
  return readStateFile(path, schema, 'Restore it.');
}

describe('a comment in JSON', () => {
  it.for([
    ['// mine\n{\n  "url": "http://a//b",\n  "count": 1\n}', 1, '//'],
    ['{\n  "url": "http://a//b",\n  // mine\n  "count": 1\n}', 3, '//'],
    ['{\n  "url": "a \\" // b", // it\'s mine: yes\n  "count": 1\n}', 2, '//'],
    ['{\n  "url": "a",\n  "count": 1// mine\n}', 3, '//'],
    ['{\n  "url": "a",\n  "count": 1\n  // mine\n}', 4, '//'],
    ['{\n  /* one,\n     two */\n  "url": "a",\n  "count": 1\n}', 2, '/*'],
    ['{ "url": "a", "count":/* mine */ 1 }', 1, '/*'],
    ['{\n  "url": "a",\n\u3000// メモ\n  "count": 1\n}', 3, '//'],
    ['{\n  "url": "a",\n  "count": 1\n}\n// mine', 5, '//'],
  ])('is named with its line in %j', async ([text, line, mark]) => {
    const message = `.json:${line}: ${mark} starts a comment, which this file cannot have. Remove the comment.`;
    expect(() => typed(text)).toThrow(message);
    await expect(stored(text)).rejects.toThrow(message);
  });

  it('with # is one of YAML in a typed file, and a mistake in a state file', async () => {
    const text = '{\n  # see a // b\n  "url": "a",\n  "count": 1\n}';
    expect(typed(text)).toEqual({ url: 'a', count: 1 });
    await expect(stored(text)).rejects.toThrow('state.json:2: # starts a comment');
  });

  it('is not blamed for another mistake', async () => {
    expect(() => typed('url: //host/share\ncount: many')).toThrow('card.json:2: count:');
    expect(() => typed('count: 1\nurls: http://host/a')).toThrow('urls');
    await expect(stored('{\n  "url": "a//b"\n  "count": 1\n}')).rejects.toThrow(
      'is not JSON. Line 3 is the first',
    );
  });

  it('is not confused with a fence that was copied from a page', () => {
    expect(() => typed('```json\n{\n  "url": "a"\n}\n```')).toThrow('card.json:1: this line of backticks');
  });

  it('is never found in what is JSON', () => {
    const text = fc.string({ unit: fc.constantFrom(...'/*#"\'\\ a\n') });
    fc.assert(
      fc.property(fc.dictionary(text, text), fc.nat(2), (value, indent) => {
        expect([...commentsIn(JSON.stringify(value, undefined, indent))]).toEqual([]);
      }),
    );
  });
});
