/** An entry of a public report gives its explanation in English. This keeps the message behind it, for the commands. */
import type { Message } from './message.js';

const messagesBehind = new WeakMap<object, string | Message>();

export function withExplanation<Entry extends object>(
  entry: Entry,
  explanation: string | Message,
): Entry & { explanation: string } {
  messagesBehind.set(entry, explanation);
  return Object.assign(entry, { explanation: String(explanation) });
}

export function explanationIn(entry: { explanation?: string }): string | Message {
  return messagesBehind.get(entry) ?? entry.explanation ?? '';
}
