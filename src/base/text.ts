/** Makes outside text safe for a terminal: control and direction characters are shown as escapes. */
export function printable(text: string): string {
  // All but C0, DEL, C1, U+2028 to U+202E and U+2066 to U+2069. \p{Cc} would take milliseconds to compile.
  return text.replace(
    /[^ -~\xa0-\u2027\u202f-\u2065\u206a-\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** "1 packet", "1,200 packets". Without Intl, whose data takes tens of milliseconds to load. */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}
