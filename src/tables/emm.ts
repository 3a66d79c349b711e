export const CARD_ID_SIZE = 6;

/** Splits an EMM section's body into EMMs: card ID, a length byte, and that many bytes (STD-B25 table 3-2). */
export function splitEmms(body: Buffer): Buffer[] {
  const emms: Buffer[] = [];
  for (let at = 0; at + CARD_ID_SIZE < body.length;) {
    const end = at + CARD_ID_SIZE + 1 + body[at + CARD_ID_SIZE];
    if (end > body.length) break;
    emms.push(body.subarray(at, end));
    at = end;
  }
  return emms;
}
