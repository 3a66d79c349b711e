import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { AREAS } from '../../src/eew/areas.js';
import { japanese } from '../../src/cli/locale/japanese.js';
import { wantsJapanese } from '../../src/cli/locale/language.js';
import { widthOf, wrap } from '../../src/cli/locale/width.js';
import { ROOT } from '../support/files.js';
import { recorderFiles, stringsOf } from '../support/messages.js';

/** Strings that read like messages, and are none. */
const NOT_MESSAGES = ['to', 'or', 'no {}', 'quake {}', 'unsigned long', 'void *'];

const catalogues = {};
for (const name of readdirSync(join(ROOT, 'src/cli/locale/ja')))
  Object.assign(catalogues, await import(`../../src/cli/locale/ja/${name.replace('.ts', '')}.ts`));
const { COMMANDER, JOINTS, NOUNS, ...bySubject } = catalogues;
const entries = Object.values(bySubject).flatMap(Object.entries);
const strings = recorderFiles().flatMap(stringsOf);
const translate = (message) => japanese.translate(message);

describe('the Japanese catalogue', () => {
  const english = [...entries.map(([key]) => key), ...Object.keys(NOUNS), ...NOT_MESSAGES];

  it('has every message of the source', () => {
    const known = new Set([...english, ...Object.keys(COMMANDER)]);
    const missing = strings.filter(({ text, isProse }) => isProse && !known.has(text));
    expect(
      missing.map(({ path, text }) => `${path}: ${text}`),
      'Add these to src/cli/locale/ja',
    ).toEqual([]);
  });

  it('has nothing that the source does not say, and nothing twice', () => {
    const said = new Set(strings.map(({ text }) => text));
    expect(english.filter((text) => !said.has(text))).toEqual([]);
    const keys = [...entries, ...Object.entries(COMMANDER), ...Object.entries(JOINTS)].map(([key]) => key);
    expect(keys.filter((key, index) => keys.indexOf(key) !== index)).toEqual([]);
  });

  it("has commander's words as commander spells them", () => {
    const folder = join(ROOT, 'node_modules/commander/lib');
    const source = readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'));
    const pieces = Object.keys(COMMANDER).flatMap((key) => key.match(/[a-z][a-z -]*[a-z]/gi));
    expect(
      pieces.filter((piece) => !source.some((text) => text.includes(piece.replace(/ (option|for)$/, '')))),
    ).toEqual([]);
  });

  it('keeps every value and every flag', () => {
    const flagsOf = (text) => [...new Set(text.match(/--[a-z][a-z-]*/g))].sort();
    for (const [key, translation] of [...entries, ...Object.entries(JOINTS)]) {
      const used = new Set([...translation.matchAll(/\{[#@!]?(\d)\}/g)].map(([, number]) => Number(number)));
      expect([...used].sort(), key).toEqual((key.match(/\{\}/g) ?? []).map((_, index) => index + 1));
      expect(flagsOf(translation), key).toEqual(flagsOf(key));
    }
  });

  it('finds each template again once it is filled in, whatever the others are', () => {
    const SAMPLES = {
      '': ['X', 'X'],
      '#': ['7', '7'],
      '@': ['standard input', '標準入力'],
      '!': ['2 bits', '2 ビット'],
    };
    const wrong = entries.flatMap(([key, translation]) => {
      let number = 0;
      const message = key.replaceAll(
        '{}',
        () => SAMPLES[new RegExp(`\\{([#@!]?)${++number}\\}`).exec(translation)[1]][0],
      );
      const expected = translation.replace(/\{([#@!]?)\d\}/g, (_, kind) => SAMPLES[kind][1]);
      // Values that adjoin can be told apart only at the source, by `localised`.
      return key.includes('{}{}') || translate(message) === expected ? [] : [[message, translate(message)]];
    });
    expect(wrong).toEqual([]);
  });
});

describe('translation', () => {
  it.each([
    [
      'dird: Cannot write "a.ts": the disk is full. Free some space.',
      'dird: "a.ts" への書き込みに失敗しました: ディスクがいっぱいです。空き容量を増やしてください。',
    ],
    [
      'dird: The card refused INT with A101: the card is out of service; ask the operator for a new one.',
      'dird: カードが INT を拒否しました（A101: このカードは使用できません。事業者にカードの交換を依頼してください）。',
    ],
    [
      'The input has 1 drop, 1,200 transport errors.',
      '入力に異常があります: ドロップ 1 件、エラーパケット 1,200 個。',
    ],
    [
      'damaged     sound  none.ts  2 drops (0:00:01, 0:10:00); 1 error packet (0:00:01)',
      '破損      sound  none.ts  ドロップ 2 件 (0:00:01, 0:10:00)、エラーパケット 1 個 (0:00:01)',
    ],
    [
      '[1/2] 1 of 2.ts  50%  1.0 MB of 2.0 MB  9.0 MB/s  0:00:01 left  0:00:09 for all',
      '[1/2] 1 of 2.ts  50%  1.0 MB / 2.0 MB  9.0 MB/s  残り 0:00:01  全体 0:00:09',
    ],
    [
      'dird-b25: warning: Services 1, 2 and 3 more; PID 0x0100: 5 packets still scrambled: the contract has expired; renew it, then let the card receive EMMs (return code 8902). Add -m 1, or set DIRD_EMM=1 where no argument can be given, to send the card its EMMs.',
      'dird-b25: 警告: サービス 1, 2 ほか 3 件、PID 0x0100: 5 パケットのスクランブルを解除できませんでした: 契約の期限が切れています。更新してから、カードに EMM を受信させてください（リターンコード 8902）。-m 1 を付けるか、引数を渡せない場合は DIRD_EMM=1 を設定すると、EMM をカードに送ります。',
    ],
    [
      `Line 1: TEST SIGNAL: earthquake warning for ${AREAS.join(', ')} (outside this station's coverage); 2 bits corrected`,
      `1 行目: 試験信号: 緊急地震速報 対象地域: ${AREAS.join(', ')} （この局の放送区域外）（2 ビットを訂正）`,
    ],
    [
      `damaged     a, b: c.ts  ${['3 PES headers opened with a wrong key', '2 drops', '5 error packets', '9 bytes of junk', '2 bad sections'].join(' (0:00:01, 0:10:00, 0:20:00, …); ')}`,
      `破損      a, b: c.ts  ${['誤った鍵で解除された PES ヘッダー 3 個', 'ドロップ 2 件', 'エラーパケット 5 個', '不要なデータ 9 バイト', '不正なセクション 2 個'].join(' (0:00:01, 0:10:00, 0:20:00, …)、')}`,
    ],
    ['dird: warning: Something new.', 'dird: 警告: Something new.'],
  ])('%s', (message, expected) => expect(translate(message)).toBe(expected));

  it('leaves a file name as it is, even one made of messages', () => {
    const piece = fc.oneof(
      fc.constantFrom(': ', ', ', '. ', '{1}', '$&', 'none', '3 packets'),
      fc.constantFrom(
        ...entries.map(([key]) => key.replaceAll('{}', '1')).filter((key) => !key.includes('"')),
      ),
    );
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 4 }), (pieces) => {
        const name = pieces.join('');
        expect(translate(`dird: Cannot read "${name}": it is a folder. Name a file.`)).toBe(
          `dird: "${name}" の読み込みに失敗しました: フォルダーです。ファイルを指定してください。`,
        );
      }),
      { numRuns: 500 },
    );
  });

  it('gives up on text that can be split in endless ways', () => {
    for (const piece of [': ', ', ', '. ', '.', 'Cannot ', '1 bit, ', ' of ', 'a: warning: '])
      for (const count of [100, 1000, 100_000]) expect(translate(`${piece.repeat(count)}z`)).toMatch(/z$/);
    fc.assert(fc.property(fc.string({ unit: 'binary' }), (text) => translate(`"${text}"`) === `"${text}"`));
  });
});

it.each([
  [{}, false],
  [{ LANG: 'ja_JP.UTF-8' }, true],
  [{ LANG: 'ja_JP.utf8', LC_ALL: '', LANGUAGE: '' }, true],
  [{ LANG: 'ja_JP.eucJP' }, false],
  [{ LANG: 'ja_JP' }, false],
  [{ LANG: 'jam_JM.UTF-8' }, false],
  [{ LANG: 'ja_JP.UTF-8', LC_ALL: 'C' }, false],
  [{ LANG: 'ja_JP.UTF-8', LC_MESSAGES: 'en_US.UTF-8' }, false],
  [{ LANG: 'ja_JP.UTF-8', LC_CTYPE: 'ja_JP.SJIS' }, false],
  [{ LANG: 'ja_JP.UTF-8', LC_CTYPE: 'UTF-8' }, true],
  [{ LANG: 'ja_JP.UTF-8', LANGUAGE: 'en:ja' }, false],
  [{ LANG: 'en_US.UTF-8', LANGUAGE: 'fr:ja:en' }, true],
  [{ LANG: 'C.UTF-8', LANGUAGE: 'ja' }, false],
  [{ LC_MESSAGES: 'ja_JP.UTF-8' }, true],
  [{ LC_ALL: 'ja_JP.UTF-8', LC_MESSAGES: 'C', LANG: 'C' }, true],
])('the locale %j is Japanese: %s', (environment, expected) =>
  expect(wantsJapanese(environment)).toBe(expected),
);

it('wraps by columns, and keeps flags and punctuation whole', () => {
  expect(widthOf('EMM を送る。')).toBe(12);
  expect(wrap('あいう。えお --strip-null かき', 6)).toEqual(['あい', 'う。え', 'お', '--strip-null', 'かき']);
});
