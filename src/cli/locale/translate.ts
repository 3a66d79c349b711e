/** The source speaks English, and this turns it into the user's language. In English it changes and loads nothing. */
import { load } from '../../io/package-files.js';
import { textOf, type Message, type MessageValue } from '../../messages/message.js';
import { wantsJapanese } from './language.js';
import type { Translator } from './translator.js';

export const isJapanese = wantsJapanese(process.env);

let loaded: Translator | undefined;
let finishedLines: ReadonlySet<string> | undefined;

function translator(): Translator | undefined {
  if (isJapanese) loaded ??= (load('#japanese') as { japanese: Translator }).japanese;
  return loaded;
}

type Japanese = typeof import('../../messages/ja/index.js');

let catalogues: Japanese | undefined;

/** The Japanese catalogues, if the locale wants them. They are a bundle of their own, loaded when first needed. */
export function japanese(): Japanese | undefined {
  if (isJapanese) catalogues ??= load('#japanese') as Japanese;
  return catalogues;
}

/** A message in the user's language. Anything else stays as it is. */
export function inLocale(value: MessageValue): string {
  return textOf(value, japanese()?.JAPANESE);
}

/** A message or a part of one, such as a label. Never give it outside text. */
export function translate(message: string): string {
  return translator()?.translate(message) ?? message;
}

/** A tag for a template in a table or report. Nothing is matched, so a title in it cannot be taken for a message. */
export function localised(parts: TemplateStringsArray, ...values: (string | number)[]): string {
  return translator()?.fill(parts, values.map(String)) ?? String.raw({ raw: parts }, ...values);
}

/** Marks the lines that are printed next as localised at their source. */
export function finished(lines: string[]): string[] {
  if (isJapanese) finishedLines = new Set(lines);
  return lines;
}

/** A line of JSON, or a bare file name that would be taken for a part of a message. */
const NOT_A_MESSAGE = /^\{"|^[a-z](?!.*(: | {2}))/;

/** A line on its way to the terminal. */
export function translateLine(line: string | Message): string {
  if (typeof line !== 'string') return inLocale(line);
  if (!isJapanese || finishedLines?.has(line) || NOT_A_MESSAGE.test(line)) return line;
  return translate(line);
}
