import { TsChar } from '@chinachu/aribts';
import { ARIBB24JapaneseJIS8Tokenizer } from 'aribb24.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  AribTextWriter,
  encodeAribText,
  encodeSiText,
  firstUnwritable,
} from '../../src/tables/text/arib-encoder.js';
import { decodeAribText } from '../../src/tables/text/arib-text.js';
import { graphicSet } from '../../src/tables/text/graphic-sets.js';
import { hex, spaced } from '../support/bytes.js';
import { sample } from '../support/files.js';

const charactersOf = (final) => [...graphicSet(final, 2).characters.values()];
const byAribts = (bytes) =>
  new TsChar(bytes)
    .decode()
    .replace(/\uFE0E|\uFE0F/g, '')
    .replaceAll('\r', '');
/** It reads captions, so katakana is put in G3 first. */
const byAribb24 = (bytes) =>
  new ARIBB24JapaneseJIS8Tokenizer()
    .tokenizeStatement(Uint8Array.of(...hex('1B2B31'), ...bytes))
    .map((token) => token.character ?? (token.tag === 'Space' ? ' ' : ''))
    .join('');

const textOf = (...alphabets) =>
  fc
    .array(fc.oneof(...alphabets.map((all) => fc.string({ unit: fc.constantFrom(...all), maxLength: 7 }))))
    .map((runs) => runs.join(''));
const COMMON = ['あんをゝ', 'アヴヶヾ', 'ー。「・', '気象　Ａ９！', 'Az09 /[', '🈑🈞⚿㈱𠮷髙'];
const anySet = textOf(...COMMON, 'é€俱¥\n', '𠂉丂');

describe('text for service information', () => {
  it.each([
    ['kanji', '気象', '3524 3E5D'],
    ['hiragana, in a byte each', 'てんき', 'C6 F3 AD'],
    ['a little katakana, by single shifts', 'のドアを', 'CE 1D49 1D22 F2'],
    ['more of it, by a locking shift', 'ニュースタイムを', '1B7C CB E5 F9 B9 BF A4 E0 1972'],
    ['ASCII, in the middle size', 'A 1総', '0E 89 41 20 31 0F 8A 416D'],
    ['full-width letters, as kanji', 'Ａ　', '2341 2121'],
    ['half-width kana, in the middle size', 'ｶﾞｽあ', '89 1D2C 1D39 8A A2'],
    ['additional symbols', '🈑🈞①', '7A56 7A6A 7E61'],
    ['both planes of JIS X 0213', '俱𠂉気', '1B2439 2E21 1B243A 2121 1B2442 3524'],
    ['the yen sign of the alphanumeric set', '¥', '0E 5C'],
    ['a new line', '気\n気', '3524 0D 3524'],
    ['a mark for what has no code', '😀한', '222E 222E'],
  ])('has %s', (_, text, bytes) => {
    expect(spaced(encodeSiText(text))).toBe(spaced(hex(bytes)));
  });

  it.each([
    ['🆞🆧🆠🆢🈻🆬', '[4K][HDR][5.1][22.2][配][VOD]'],
    ['〜−~\\', '～－～＼'],
    ['か\u3099e\u0301', 'がé'],
    ['葛\u{E0100}☀\uFE0F\u200B', '葛☀'],
    ['™㌀ệ∑', 'TMアパートeΣ'],
    ['ｱﾞ', 'ア゛'],
    ['\x1b\x0e\uFFFD\uD800', '〓〓〓〓'],
  ])('spells %j as %j', (text, shown) => {
    expect(decodeAribText(encodeSiText(text))).toBe(shown);
  });

  it('has a code for every character of the kanji set and of JIS X 0213', () => {
    const lost = [0x42, 0x39, 0x3a]
      .flatMap(charactersOf)
      .filter(
        (character) =>
          decodeAribText(encodeSiText(character)).normalize('NFKC') !== character.normalize('NFKC'),
      );
    // Vendors alone have this sign, which is written as the Greek letter.
    expect(lost).toEqual(['∑']);
  });

  it('says what the air said, to aribts too, in fewer bytes', (context) => {
    const pairs = JSON.parse(sample(context, 'text-pairs.json'));
    const ours = pairs.map(({ text }) => encodeSiText(text));
    expect(ours.map(decodeAribText)).toEqual(pairs.map(({ text }) => text));
    expect(ours.map(byAribts)).toEqual(pairs.map(({ text }) => text));
    expect(Buffer.concat(ours).length).toBeLessThan(hex(pairs.map((pair) => pair.hex).join('')).length);
  });

  it('is read by aribts and by aribb24.js', () => {
    fc.assert(
      fc.property(textOf(...COMMON), (text) => {
        const bytes = encodeSiText(text);
        expect(byAribts(bytes)).toBe(text);
        // It leaves the width of letters to the renderer.
        expect(byAribb24(bytes).normalize('NFKC')).toBe(text.normalize('NFKC'));
      }),
    );
  });

  it('is cut behind the last character that fits', () => {
    expect(spaced(encodeSiText('気象A', 6))).toBe('35 24 3E 5D');
    fc.assert(
      fc.property(anySet, fc.nat(40), (text, limit) => {
        const bytes = encodeSiText(text, limit);
        expect(bytes.length).toBeLessThanOrEqual(limit);
        expect(text.startsWith(decodeAribText(bytes))).toBe(true);
        if (decodeAribText(bytes) !== text) expect(bytes.length).toBeGreaterThan(limit - 7);
      }),
    );
  });

  it('is split into pieces that read the same apart and joined', () => {
    fc.assert(
      fc.property(anySet, fc.integer({ min: 8, max: 30 }), (text, limit) => {
        const writer = new AribTextWriter(text);
        const pieces = [];
        while (!writer.isDone) pieces.push(writer.takePiece(limit));
        expect(pieces.filter(({ length }) => length > limit)).toEqual([]);
        expect(pieces.map(decodeAribText).join('')).toBe(text);
        expect(decodeAribText(Buffer.concat(pieces))).toBe(text);
      }),
    );
  });

  it('is sound code whatever the text', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary' }), (text) => {
        expect(decodeAribText(encodeSiText(text))).not.toContain('\uFFFD');
      }),
    );
  });
});

describe('text for captions and messages', () => {
  it('keeps to G0 and G1, and to JIS X 0208', () => {
    expect(spaced(encodeAribText('あア〜~'))).toBe('24 22 25 22 21 41 0E 89 7E');
    expect(['あ\nA', 'あ①', '🈑'].map(firstUnwritable)).toEqual([undefined, '①', '🈑']);
  });
});
