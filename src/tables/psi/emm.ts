/** The EMMs in a section, each of which is addressed to one card. */

export const CARD_ID_SIZE = 6;
/** The protocol number of a message that is not ciphered. */
export const NO_CIPHER = 0xff;
/** Protocol number, broadcaster, update number and expiry date. */
const FIXED_SIZE = 6;

function split(body: Buffer, lengthSize: number): Buffer[] {
  const emms: Buffer[] = [];
  for (let at = 0; at + CARD_ID_SIZE + lengthSize <= body.length;) {
    const end = at + CARD_ID_SIZE + lengthSize + body.readUIntBE(at + CARD_ID_SIZE, lengthSize);
    if (end > body.length) break;
    emms.push(body.subarray(at, end));
    at = end;
  }
  return emms;
}

/**
 * Splits an EMM section's body into EMMs: card ID, a length, and that many bytes. The length takes one byte in STD-B25
 * Part 1 (table 3-2) and two in Part 4 (table 2-2), which is chosen where it alone fills the section exactly.
 */
export function splitEmms(body: Buffer): Buffer[] {
  const fills = (emms: Buffer[]): boolean =>
    emms.every(({ length }) => length > CARD_ID_SIZE + FIXED_SIZE) &&
    emms.reduce((sum, { length }) => sum + length, 0) === body.length;
  const narrow = split(body, 1);
  return !fills(narrow) && fills(split(body, 2)) ? split(body, 2) : narrow;
}
