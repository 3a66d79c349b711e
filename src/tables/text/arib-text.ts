/** Text in the 8-unit code of STD-B24 (volume 1, part 2, chapter 7), as service information uses it. */
import { asBuffer } from '../../util/bytes.js';
import { Final, graphicSet, setOf, type GraphicSet } from './graphic-sets.js';

/** Stands for a character that has no text, and for damage. */
export const UNKNOWN_CHARACTER = '\uFFFD';

const Control = {
  lineFeed: 0x0a,
  newLine: 0x0d,
  lockShift1: 0x0e,
  lockShift0: 0x0f,
  singleShift2: 0x19,
  escape: 0x1b,
  singleShift3: 0x1d,
  space: 0x20,
  delete: 0x7f,
  macro: 0x95,
  repeat: 0x98,
  sequence: 0x9b,
  rightSpace: 0xa0,
  rightDelete: 0xff,
} as const;

/** Controls of position, size, colour and time, with the number of their parameters. They have no text. */
const PARAMETER_COUNTS: Partial<Record<number, number>> = {
  ...{ 0x16: 1, 0x1c: 2, 0x8b: 1, 0x90: 1, 0x91: 1 },
  ...{ 0x92: 1, 0x93: 1, 0x94: 1, 0x97: 1, 0x9d: 2 },
};
/** COL and CDC take a second parameter behind a space. */
const EXTENDED_BY_SPACE = [0x90, 0x92];
const END_OF_MACRO = Uint8Array.of(Control.macro, 0x4f);
/** XCS, which encloses a stand-in for the character before it. */
const STAND_IN_FINAL = 0x66;

const DOWNLOADED = { 1: setOf(1), 2: setOf(2) };
const MACROS = setOf(1);
const MACROS_FINAL = 0x70;
const FIRST_DEFAULT_MACRO = 0x60;
/** Table 7-18: the sets that each default macro puts in G0 to G2. Mosaics and downloaded characters are 0. */
const DEFAULT_MACROS = [
  [Final.kanji, Final.alphanumeric, Final.hiragana],
  [Final.kanji, Final.katakana, Final.hiragana],
  [Final.kanji, 0, Final.hiragana],
  ...Array.from({ length: 8 }, () => [0, 0, 0]),
  ...Array.from({ length: 3 }, () => [Final.kanji, 0, Final.hiragana]),
  [Final.katakana, Final.hiragana, Final.alphanumeric],
  [Final.alphanumeric, 0, 0],
];

const isGraphic = (byte: number): boolean => (byte & 0x7f) > 0x20 && (byte & 0x7f) < 0x7f;

/** G0 to G3. G3 starts as katakana here, and as the macro set in captions. */
let firstSets: readonly GraphicSet[] | undefined;
/** The text so far, in UTF-16. Joining strings instead would take most of a week's guide's time. */
let output = Buffer.alloc(4096);

class TextReader {
  /** Of the output, in bytes. */
  private length = 0;
  private at = 0;
  private sets = (firstSets ??= [Final.kanji, Final.alphanumeric, Final.hiragana, Final.katakana].map(
    (final) => graphicSet(final, 1),
  ));
  private left = 0;
  private right = 2;
  private repeats = 1;
  /** The length before a stand-in that is not needed. */
  private beforeStandIn: number | undefined;

  constructor(private readonly bytes: Uint8Array) {}

  read(): string {
    const { bytes } = this;
    while (this.at < bytes.length) {
      if (this.repeats === 1) this.readPlainCharacters();
      if (this.at === bytes.length) break;
      const byte = bytes[this.at];
      if (isGraphic(byte)) this.readCharacter(this.sets[byte < 0x80 ? this.left : this.right]);
      else this.readControl(bytes[this.at++]);
    }
    return output.toString('utf16le', 0, this.length);
  }

  /** The fast path: it stops at a control, and at any character that is not one unit of UTF-16. */
  private readPlainCharacters(): void {
    const { bytes } = this;
    const left = this.sets[this.left];
    const right = this.sets[this.right];
    const target = this.room(bytes.length);
    let { at, length } = this;
    while (at < bytes.length) {
      const { width, units } = bytes[at] < 0x80 ? left : right;
      if (at + width > bytes.length) break;
      const unit = units[width === 1 ? bytes[at] & 0x7f : ((bytes[at] << 8) | bytes[at + 1]) & 0x7f7f];
      if (unit === 0) break;
      target[length++] = unit;
      target[length++] = unit >> 8;
      at += width;
    }
    this.at = at;
    this.length = length;
  }

  private room(units: number): Buffer {
    const needed = this.length + 2 * units;
    return needed > output.length ? (output = Buffer.concat([output], 2 * needed)) : output;
  }

  private put(character: string): void {
    const text = this.repeats === 1 ? character : character.repeat(this.repeats);
    this.room(text.length);
    for (let index = 0; index < text.length; index++) {
      const unit = text.charCodeAt(index);
      output[this.length++] = unit;
      output[this.length++] = unit >> 8;
    }
    this.repeats = 1;
  }

  private readCharacter(set: GraphicSet): void {
    const { bytes } = this;
    let code = 0;
    for (let count = 0; count < set.width; count++) {
      if (this.at === bytes.length || !isGraphic(bytes[this.at])) return this.put(UNKNOWN_CHARACTER);
      code = (code << 8) | (bytes[this.at++] & 0x7f);
    }
    if (set === MACROS) this.runMacro(code);
    else this.put(set.characters.get(code) ?? UNKNOWN_CHARACTER);
  }

  private runMacro(code: number): void {
    const finals = code >= FIRST_DEFAULT_MACRO ? DEFAULT_MACROS.at(code - FIRST_DEFAULT_MACRO) : undefined;
    if (!finals) return this.put(UNKNOWN_CHARACTER);
    this.sets = [...finals.map((final) => graphicSet(final, 1)), MACROS];
    this.left = 0;
    this.right = 2;
  }

  private readControl(control: number): void {
    switch (control) {
      case Control.lockShift0:
      case Control.lockShift1:
        this.left = Control.lockShift0 - control;
        return;
      case Control.singleShift2:
      case Control.singleShift3:
        return this.readCharacter(this.sets[control === Control.singleShift2 ? 2 : 3]);
      case Control.space:
      case Control.rightSpace:
        return this.put(' ');
      case Control.delete:
      case Control.rightDelete:
        return this.put(UNKNOWN_CHARACTER);
      case Control.newLine:
        if (this.bytes[this.at] === Control.lineFeed) this.at++;
        return this.put('\n');
      case Control.lineFeed:
        return this.put('\n');
      case Control.escape:
        return this.readEscape();
      case Control.repeat:
        // A count of 0 means to the end of the line, and text has no such end.
        this.repeats = this.bytes[this.at++] & 0x3f || 1;
        return;
      case Control.sequence:
        return this.readSequence();
      case Control.macro:
        return this.passMacroDefinition();
      default:
        if (EXTENDED_BY_SPACE.includes(control) && this.bytes[this.at] === Control.space) this.at++;
        this.at += PARAMETER_COUNTS[control] ?? 0;
    }
  }

  /** Passes intermediate bytes, and returns them with the final byte, as ISO 2022 and ISO 6429 lay them out. */
  private readToFinal(lowestFinal: number): [intermediates: Uint8Array, final: number] | undefined {
    const { bytes, at: start } = this;
    while (bytes[this.at] >= 0x20 && bytes[this.at] < lowestFinal) this.at++;
    if (bytes[this.at] >= lowestFinal && bytes[this.at] < 0x7f)
      return [bytes.subarray(start, this.at), bytes[this.at++]];
    this.put(UNKNOWN_CHARACTER);
    return undefined;
  }

  private readEscape(): void {
    const sequence = this.readToFinal(0x30);
    if (!sequence) return;
    const [intermediates, final] = sequence;
    if (intermediates.length > 0) this.designate(intermediates, final);
    else if (final === 0x6e || final === 0x6f) this.left = final - 0x6c;
    else if (final >= 0x7c) this.right = 0x7f - final;
    else this.put(UNKNOWN_CHARACTER);
  }

  /** Table 7-2: an optional 0x24 for two bytes, 0x28 to 0x2B for G0 to G3, and a space for a downloaded set. */
  private designate(intermediates: Uint8Array, final: number): void {
    const width = intermediates[0] === 0x24 ? 2 : 1;
    const index = (intermediates.at(width - 1) ?? 0x28) - 0x28;
    if (index < 0 || index > 3) return this.put(UNKNOWN_CHARACTER);
    const downloaded = final === MACROS_FINAL ? MACROS : DOWNLOADED[width];
    this.sets = this.sets.with(
      index,
      intermediates[width] === Control.space ? downloaded : graphicSet(final, width),
    );
  }

  private readSequence(): void {
    const [parameters, final] = this.readToFinal(0x40) ?? [];
    if (final !== STAND_IN_FINAL) return;
    if (parameters?.[0] !== 0x30) {
      this.length = this.beforeStandIn ?? this.length;
      this.beforeStandIn = undefined;
    } else if (output.toString('utf16le', this.length - 2, this.length) !== UNKNOWN_CHARACTER)
      this.beforeStandIn = this.length;
  }

  /** Service information defines no macros. One that is defined all the same shows as a mark where it is used. */
  private passMacroDefinition(): void {
    const end = asBuffer(this.bytes).indexOf(END_OF_MACRO, this.at - 1);
    if (end < 0) this.put(UNKNOWN_CHARACTER);
    else this.at = end + END_OF_MACRO.length;
  }
}

/** The result has no control character but line feeds. */
export function decodeAribText(bytes: Uint8Array): string {
  return bytes.length === 0 ? '' : new TextReader(bytes).read();
}
