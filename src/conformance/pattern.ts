/** Bytes as scripts write them: hex, `$name` for a captured value, `?` for any digit, and `*` for any run of bytes. */
import { hexGroups, toHex } from '../util/bytes.js';

const NAME = /\$([A-Za-z]\w*)/g;
const ANY_RUN = '*';

export function namesIn(text: string): string[] {
  return [...text.matchAll(NAME)].map((match) => match[1]);
}

/** One item for each byte or `*`. Undefined unless the text is a pattern. `bytesOf` gives a name's value. */
export function parsePattern(
  text: string,
  bytesOf: (name: string) => Uint8Array = () => Buffer.of(0),
): string[] | undefined {
  const groups = hexGroups(
    text.replace(NAME, (_, name: string) => ` ${toHex(bytesOf(name))} `).replaceAll(ANY_RUN, ` ${ANY_RUN} `),
  );
  if (!groups.every((group) => group === ANY_RUN || (group.length % 2 === 0 && /^[\da-f?]+$/i.test(group))))
    return undefined;
  return groups.flatMap((group) => group.toUpperCase().match(/..?/g) ?? []);
}

export function isExact(pattern: readonly string[]): boolean {
  return pattern.every((item) => /^[\dA-F]{2}$/.test(item));
}

/** Backtracks only to the last `*`, so that no pattern can take long. */
export function matchesPattern(pattern: readonly string[], bytes: Uint8Array): boolean {
  const hex = toHex(bytes);
  const fits = (item: string, at: number): boolean =>
    [0, 1].every((half) => item[half] === '?' || item[half] === hex[at * 2 + half]);
  let next = 0;
  let star: { next: number; at: number } | undefined;
  for (let at = 0; at < bytes.length;) {
    if (pattern[next] === ANY_RUN) star = { next: ++next, at };
    else if (next < pattern.length && fits(pattern[next], at)) [next, at] = [next + 1, at + 1];
    else if (star) [next, at] = [star.next, ++star.at];
    else return false;
  }
  return pattern.slice(next).every((item) => item === ANY_RUN);
}
