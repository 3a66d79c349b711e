/**
 * Names that are not UTF-8, as older recorders wrote in Shift_JIS. In a path, each byte of such a name from 0x80 up
 * stands as a lone surrogate from U+DC80 up, so that it survives as a string. Windows has no such names.
 */
import { isUtf8 } from 'node:buffer';

/** The longest name on common file systems. */
export const NAME_LIMIT = 255;

const ESCAPE_BASE = 0xdc00;

export function hasRawBytes(path: string): boolean {
  return process.platform !== 'win32' && /[\udc80-\udcff]/u.test(path);
}

export function pathFromBytes(path: Buffer): string {
  if (isUtf8(path)) return path.toString();
  const names = path.toString('latin1').split('/');
  return names
    .map((name) => {
      const bytes = Buffer.from(name, 'latin1');
      if (isUtf8(bytes)) return bytes.toString();
      return name.replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(ESCAPE_BASE + byte.charCodeAt(0)));
    })
    .join('/');
}

/** What `node:fs` has to be given for a path that may have come out of a folder. */
export function systemPath(path: string): string | Buffer {
  if (!hasRawBytes(path)) return path;
  // Latin-1 keeps the low byte of each surrogate.
  return Buffer.concat(Array.from(path, (char) => Buffer.from(char, hasRawBytes(char) ? 'latin1' : 'utf8')));
}

/** Text with such names read as Shift_JIS, whose second byte may be ASCII. */
export function withReadableNames(text: string): string {
  if (!hasRawBytes(text)) return text;
  const decoder = new TextDecoder('shift_jis');
  return text.replace(/(?:[\udc80-\udcff][@-~]?)+/gu, (run) => decoder.decode(Buffer.from(run, 'latin1')));
}

export const byteLengthOf = (name: string): number => Buffer.byteLength(systemPath(name));

/** `start` and `ending` as one name, with as many whole characters of `start` as fit. */
export function fittedName(start: string, ending: string): string {
  let room = NAME_LIMIT - byteLengthOf(ending);
  // These bytes begin a character of two in Shift_JIS.
  const characters = start.match(/[\udc81-\udc9f\udce0-\udcfc]?./gsu) ?? [];
  return characters.filter((character) => (room -= byteLengthOf(character)) >= 0).join('') + ending;
}
