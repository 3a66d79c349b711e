/** Puts messages into the user's language. */
import { load } from '../../io/package-files.js';
import { message, textOf, type MessageCode, type MessageValue } from '../../messages/message.js';
import { wantsJapanese } from './language.js';

export const isJapanese = wantsJapanese(process.env);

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

/** The text of one message in the user's language, for a table or a report that is laid out as text. */
export function localText<Code extends MessageCode>(...args: Parameters<typeof message<Code>>): string {
  return inLocale(message<Code>(...args));
}
