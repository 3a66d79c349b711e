import { grouped } from '../messages/numbers.js';

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** As `printable`, but line feeds stay. */
export function printableLines(text: string): string {
  // All but C0, DEL, C1, U+2028 to U+202E and U+2066 to U+2069. \p{Cc} would take milliseconds to compile.
  return text.replace(/[^\n -~\xa0-\u2027\u202f-\u2065\u206a-\uffff]/g, escaped);
}

/** Makes outside text safe for a terminal: control and direction characters are shown as escapes. */
export function printable(text: string): string {
  return printableLines(text).replaceAll('\n', escaped);
}

/** "1:02:03" */
export function formatDuration(seconds: number): string {
  const whole = Math.round(seconds);
  const two = (value: number): string => String(Math.floor(value) % 60).padStart(2, '0');
  return `${Math.floor(whole / 3600)}:${two(whole / 60)}:${two(whole)}`;
}

/** "1 packet", "1,200 packets". Without Intl, whose data takes tens of milliseconds to load. */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}
