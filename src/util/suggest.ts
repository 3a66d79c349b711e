import { message, type Message } from '../messages/message.js';
import { distance } from 'fastest-levenshtein';

/** Names compare without regard to case, width, spaces, dashes and underscores. */
export function looseName(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_-]/g, '');
}

export function findName<Name extends string>(typed: string, names: readonly Name[]): Name | undefined {
  return names.find((name) => looseName(name) === looseName(typed));
}

/** What to tell someone who typed a name that is not among `names`. */
export function suggestion(typed: string, names: readonly string[]): Message {
  const target = looseName(typed).slice(0, 64);
  const sorted = (text: string): string => Array.from(text).sort().join('');
  // Swapped letters are the commonest slip, and count as less than any other.
  const score = (name: string): number => (sorted(name) === sorted(target) ? 0.5 : distance(target, name));
  const best = names
    .map((name) => ({ name, score: score(looseName(name)) }))
    .sort((a, b) => a.score - b.score)
    .at(0);
  if (!best) return message('noNameAllowed');
  return best.score <= Math.max(1, target.length / 3)
    ? message('didYouMean', { name: best.name })
    : message('useOneOf', { names });
}
