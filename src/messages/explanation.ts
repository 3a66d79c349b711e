/** A public report is plain JSON in English. This keeps the messages behind its explanations, for the commands. */
import type { Message } from './message.js';

const messagesBehind = new WeakMap<object, Record<string, string | Message>>();

/** Puts the English text of `explanation` into `entry`, under `key`. */
export function withExplanation<Entry extends object, Key extends string = 'explanation'>(
  entry: Entry,
  explanation: string | Message,
  key = 'explanation' as Key,
): Entry & Record<NoInfer<Key>, string> {
  messagesBehind.set(entry, { ...messagesBehind.get(entry), [key]: explanation });
  return Object.assign(entry, { [key]: String(explanation) } as Record<Key, string>);
}

/** The message behind the text under `key`, or else that text. */
export function explanationIn<Key extends string = 'explanation'>(
  entry: Partial<Record<NoInfer<Key>, string>>,
  key = 'explanation' as Key,
): string | Message {
  return messagesBehind.get(entry)?.[key] ?? entry[key] ?? '';
}
