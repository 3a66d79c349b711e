/** The graphic sets of STD-B24 (volume 1, part 2, 7.2), by the final byte that designates them. */
import { dirname, join } from 'node:path';
import { load, packageFile } from '../../io/package-files.js';
import { PLANE_1_PAIRS, PLANE_1_RUNS, PLANE_2_RUNS } from './jis-x-0213.js';

export interface GraphicSet {
  /** How many bytes a character takes. */
  readonly width: 1 | 2;
  /** By code. Mosaics and downloaded characters have none. */
  readonly characters: ReadonlyMap<number, string>;
  /** The same for the characters that are one unit of UTF-16, and 0 for the others. */
  readonly units: Uint16Array;
}

export const Final = { kanji: 0x42, alphanumeric: 0x4a, hiragana: 0x30, katakana: 0x31 } as const;

/** The first row of the additional kanji and symbols, where plane 1 of JIS X 0213 has kanji of its own. */
const FIRST_ADDITIONAL_ROW = 0x75;
/** Vendors put signs in row 13, and so does JIS X 0213, though not quite the same ones. */
const VENDOR_ROW = 0x2d;

/** Unicode has no character for these additional symbols: small kanji, and the names of musical instruments. */
const SPELT_OUT = {
  0x7c3a: '氏 副 元 故 前 新',
  0x7c58:
    '(vn) (ob) (cb) (ce mb) (hp) (br) (p) (s) (ms) (t) (bs) (b) (tb) (tp) (ds) (ag) (eg) (vo) (fl) (ke y) (sa x) (sy n) (or g) (pe r)',
};

type Cell = readonly [code: number, character: string];

function cellsOf(
  runs: Record<number, string>,
  split: (run: string) => string[] = (run) => Array.from(run),
): Cell[] {
  return Object.entries(runs).flatMap(([first, run]) =>
    split(run).map((character, index): Cell => [Number(first) + index, character]),
  );
}

function codesFrom(firstCharacter: number, count: number): Cell[] {
  return Array.from({ length: count }, (_, index) => [
    0x21 + index,
    String.fromCharCode(firstCharacter + index),
  ]);
}

/** The library's entry takes a sixth of a second to load, so its tables are taken one by one, from a fixed version. */
function libraryCells(name: 'symbol-unicode' | 'hiragana' | 'katakana'): Cell[] {
  const table = load(join(dirname(packageFile('aribb24.js')), `lib/tokenizer/b24/jis8/ARIB/${name}.js`));
  return [...(table instanceof Map ? table : (table as { default: Map<number, string> }).default)] as Cell[];
}

/** JIS X 0208 is EUC-JP without the top bits. */
function jisCells(): Cell[] {
  const decoder = new TextDecoder('euc-jp');
  const cells: Cell[] = [];
  for (let row = 0x21; row < FIRST_ADDITIONAL_ROW; row++) {
    const bytes = new Uint8Array(94 * 3).map(
      (_, at) => [row | 0x80, 0xa1 + Math.floor(at / 3), 0x0a][at % 3],
    );
    decoder
      .decode(bytes)
      .split('\n')
      .forEach((character, index) => {
        if (character.length === 1 && character !== '\uFFFD')
          cells.push([(row << 8) | (0x21 + index), character]);
      });
  }
  return cells;
}

const kanji = (): Cell[] => [
  ...jisCells(),
  ...libraryCells('symbol-unicode'),
  ...cellsOf(SPELT_OUT, (run) => run.split(' ')),
];
/** A screen shows wide letters. Text reads and searches better in ASCII. */
const alphanumeric = (): Cell[] => [...codesFrom(0x21, 94), [0x5c, '¥'], [0x7e, '‾']];
const hiragana = (): Cell[] => libraryCells('hiragana');
const katakana = (): Cell[] => libraryCells('katakana');

const NARROW_SETS: Partial<Record<number, () => Cell[]>> = {
  [Final.alphanumeric]: alphanumeric,
  [Final.hiragana]: hiragana,
  [Final.katakana]: katakana,
  // The proportional forms of those three
  0x36: alphanumeric,
  0x37: hiragana,
  0x38: katakana,
  // JIS X 0201
  0x49: () => codesFrom(0xff61, 63),
};

const WIDE_SETS: Partial<Record<number, () => Cell[]>> = {
  [Final.kanji]: kanji,
  0x39: () => [
    ...jisCells().filter(([code]) => code >> 8 !== VENDOR_ROW),
    ...cellsOf(PLANE_1_RUNS),
    ...cellsOf(PLANE_1_PAIRS, (pair) => [pair]),
  ],
  0x3a: () => cellsOf(PLANE_2_RUNS),
  // The additional symbols have the same codes here as in the kanji set.
  0x3b: kanji,
};

export function setOf(width: GraphicSet['width'], cells: readonly Cell[] = []): GraphicSet {
  const units = new Uint16Array(width === 1 ? 0x80 : 0x8000);
  for (const [code, character] of cells) units[code] = character.length === 1 ? character.charCodeAt(0) : 0;
  return { width, characters: new Map(cells), units };
}

const built = new Map<number, GraphicSet>();

/** A set that is not known has no characters. */
export function graphicSet(final: number, width: GraphicSet['width']): GraphicSet {
  // Some encoders designate a known set with the escape sequence of the other width.
  const trueWidth = final in WIDE_SETS ? 2 : final in NARROW_SETS ? 1 : width;
  const key = final * 4 + trueWidth;
  let set = built.get(key);
  if (!set) {
    set = setOf(trueWidth, (WIDE_SETS[final] ?? NARROW_SETS[final])?.() ?? []);
    built.set(key, set);
  }
  return set;
}
