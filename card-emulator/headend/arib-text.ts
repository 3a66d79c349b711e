/** Writes text in the 8-unit code of STD-B24, with the sets that are designated from the start. */

const KANJI_SET = 0x0f;
const ALPHANUMERIC_SET = 0x0e;
const MIDDLE_SIZE = 0x89;
const NORMAL_SIZE = 0x8a;
const NEW_LINE = 0x0d;

let jisCodes: Map<string, [number, number]> | undefined;

/** JIS X 0208, which is EUC-JP without the top bits. Row 13 and those past 84 are vendors' additions. */
function jisCodeOf(character: string): [number, number] | undefined {
  if (!jisCodes) {
    jisCodes = new Map();
    const decoder = new TextDecoder('euc-jp');
    for (let row = 0x21; row <= 0x74; row++) {
      if (row === 0x2d) continue;
      for (let cell = 0x21; cell <= 0x7e; cell++)
        jisCodes.set(decoder.decode(Uint8Array.of(row | 0x80, cell | 0x80)), [row, cell]);
    }
    jisCodes.delete('\uFFFD');
    // Windows and JIS disagree on which wave dash this is.
    for (const dash of ['\u301C', '\uFF5E']) jisCodes.set(dash, [0x21, 0x41]);
  }
  return jisCodes.get(character);
}

function isAscii(character: string): boolean {
  return character >= ' ' && character <= '~';
}

export function firstUnwritable(text: string): string | undefined {
  return Array.from(text.normalize('NFC')).find(
    (character) => character !== '\n' && !isAscii(character) && !jisCodeOf(character),
  );
}

export function encodeAribText(text: string): Buffer {
  const bytes: number[] = [];
  let inAscii = false;
  for (const character of text.normalize('NFC')) {
    if (character === '\n') {
      bytes.push(NEW_LINE);
      continue;
    }
    if (isAscii(character) !== inAscii)
      bytes.push(...(inAscii ? [KANJI_SET, NORMAL_SIZE] : [ALPHANUMERIC_SET, MIDDLE_SIZE]));
    inAscii = isAscii(character);
    bytes.push(...(inAscii ? [character.charCodeAt(0)] : (jisCodeOf(character) ?? [])));
  }
  return Buffer.from(bytes);
}
