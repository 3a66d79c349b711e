/** Writes text in the 8-unit code of STD-B24 (volume 1, part 2, chapter 7). */
import { glyphsOf, jisCodeOf, type Glyph } from './arib-encoding-table.js';
import { Final } from './graphic-sets.js';

const LOCK_SHIFT_0 = 0x0f;
const LOCK_SHIFT_1 = 0x0e;
const ESCAPE = 0x1b;
const TWO_BYTE_SET = 0x24;
const MIDDLE_SIZE = 0x89;
const NORMAL_SIZE = 0x8a;
const NEW_LINE = 0x0d;

/** How to reach G2 and G3: for one character, or for the codes with the top bit set. */
const KANA_SHIFTS: Partial<Record<number, { single: number; right: number }>> = {
  [Final.hiragana]: { single: 0x19, right: 0x7d },
  [Final.katakana]: { single: 0x1d, right: 0x7c },
};
/** A locking shift there and back takes as many bytes as this many single shifts. */
const KANA_WORTH_A_LOCK = 4;

/** What the bytes so far have left in force. */
interface State {
  /** The set in G0. */
  kanji: number;
  isInLetters: boolean;
  /** The set for the codes with the top bit set. */
  kana: number;
  isHalfWidth: boolean;
}

const START: Readonly<State> = {
  kanji: Final.kanji,
  isInLetters: false,
  kana: Final.hiragana,
  isHalfWidth: false,
};
/** The most that one character takes, with the shifts to it and back to the start. */
const LONGEST_END = 14;

function returnToStart({ kanji, isInLetters, kana, isHalfWidth }: State): number[] {
  return [
    ...(kanji === START.kanji ? [] : [ESCAPE, TWO_BYTE_SET, START.kanji]),
    ...(isInLetters ? [LOCK_SHIFT_0] : []),
    ...(kana === START.kana ? [] : [ESCAPE, KANA_SHIFTS[START.kana]?.right ?? 0]),
    ...(isHalfWidth ? [NORMAL_SIZE] : []),
  ];
}

/** Writes any text for service information, a piece at a time. Not for captions, where G3 is not katakana. */
export class AribTextWriter {
  private readonly glyphs: Glyph[];
  private at = 0;

  constructor(text: string) {
    this.glyphs = glyphsOf(text);
  }

  get isDone(): boolean {
    return this.at === this.glyphs.length;
  }

  /**
   * The next whole characters that fit in `limit` bytes. The piece ends in the state that it began in, so pieces
   * read the same whether a receiver joins their bytes or decodes each alone.
   */
  takePiece(limit: number): Buffer {
    return this.take(limit, returnToStart);
  }

  /** The same for a piece that nothing will be joined to. */
  takeLast(limit: number): Buffer {
    return this.take(limit, () => []);
  }

  private take(limit: number, endingOf: (state: State) => number[]): Buffer {
    const bytes: number[] = [];
    let state = { ...START };
    for (; !this.isDone && bytes.length + LONGEST_END <= limit; this.at++) this.write(bytes, state);
    for (; !this.isDone; this.at++) {
      const length = bytes.length;
      const next = { ...state };
      this.write(bytes, next);
      if (bytes.length + endingOf(next).length > limit) {
        bytes.length = length;
        break;
      }
      state = next;
    }
    return Buffer.from(bytes.concat(endingOf(state)));
  }

  private write(bytes: number[], state: State): void {
    const { final, code, isHalfWidth = state.isHalfWidth, isInBothKana } = this.glyphs[this.at];
    const shifts = final === undefined ? undefined : KANA_SHIFTS[final];
    if (final !== undefined && !shifts) {
      const isLetter = final === Final.alphanumeric;
      if (!isLetter && final !== state.kanji) bytes.push(ESCAPE, TWO_BYTE_SET, (state.kanji = final));
      if (isLetter !== state.isInLetters) bytes.push(isLetter ? LOCK_SHIFT_1 : LOCK_SHIFT_0);
      state.isInLetters = isLetter;
    }
    if (isHalfWidth !== state.isHalfWidth) bytes.push(isHalfWidth ? MIDDLE_SIZE : NORMAL_SIZE);
    state.isHalfWidth = isHalfWidth;

    if (code > 0xff) bytes.push(code >> 8, code & 0xff);
    else if (final === undefined || !shifts) bytes.push(code);
    else if (isInBothKana || final === state.kana) bytes.push(code | 0x80);
    else if (this.isWorthALock(final, state.kana)) {
      bytes.push(ESCAPE, shifts.right, code | 0x80);
      state.kana = final;
    } else bytes.push(shifts.single, code);
  }

  /** Whether enough of the `wanted` kana come before the `present` ones are needed again. */
  private isWorthALock(wanted: number, present: number): boolean {
    let count = 0;
    for (let at = this.at; at < this.glyphs.length; at++) {
      const { final, isInBothKana } = this.glyphs[at];
      if (isInBothKana) continue;
      if (final === present) return false;
      if (final === wanted && ++count === KANA_WORTH_A_LOCK) return true;
    }
    // There is no way back to pay for.
    return count > KANA_WORTH_A_LOCK / 2;
  }
}

/** Any text, for service information, in at most `limit` bytes. A character that has no code becomes 〓. */
export function encodeSiText(text: string, limit = Infinity): Buffer {
  return new AribTextWriter(text).takeLast(limit);
}

const isAscii = (character: string): boolean => character >= ' ' && character <= '~';

/** The first character that `encodeAribText` would leave out. */
export function firstUnwritable(text: string): string | undefined {
  return Array.from(text.normalize('NFC')).find(
    (character) => character !== '\n' && !isAscii(character) && !jisCodeOf(character),
  );
}

/** ASCII and JIS X 0208 in G0 and G1 alone, which are the same in captions, messages and service information. */
export function encodeAribText(text: string): Buffer {
  const bytes: number[] = [];
  let inAscii = false;
  for (const character of text.normalize('NFC')) {
    if (character === '\n') {
      bytes.push(NEW_LINE);
      continue;
    }
    if (isAscii(character) !== inAscii)
      bytes.push(...(inAscii ? [LOCK_SHIFT_0, NORMAL_SIZE] : [LOCK_SHIFT_1, MIDDLE_SIZE]));
    inAscii = isAscii(character);
    const code = jisCodeOf(character);
    if (inAscii) bytes.push(character.charCodeAt(0));
    else if (code) bytes.push(code >> 8, code & 0xff);
  }
  return Buffer.from(bytes);
}
