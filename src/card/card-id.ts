import { asBuffer } from '../util/bytes.js';
import { printable } from '../util/text.js';
import { CARD_ID_SIZE, bytes, unsigned, type Field } from './fields.js';

const ID_BODY_MODULUS = 2 ** 45;

/** One ID of a card as IDI gives it (STD-B25 table 4-52). */
export interface DisplayId {
  /** The card's maker, as one ASCII letter. */
  maker: string;
  /** The maker's version number of the card. */
  version: number;
  /** Six bytes. The top three bits are 0 for the card's own ID, and 1 to 7 for a group. */
  id: Uint8Array;
  /** The check code, which makes the last five of the 20 digits that are shown. */
  checkCode: number;
}

export function idClassOf(id: Uint8Array): number {
  return id[0] >> 5;
}

/** The 20 digits of 4.2.10: ID class (1), ID (14) and check code (5), in groups of four. */
export function formatCardId({ id, checkCode }: DisplayId): string {
  const body = asBuffer(id).readUIntBE(0, CARD_ID_SIZE) % ID_BODY_MODULUS;
  const digits = `${idClassOf(id)}${String(body).padStart(14, '0')}${String(checkCode).padStart(5, '0')}`;
  return digits.replace(/(\d{4})(?=\d)/g, '$1 ');
}

/** The maker's letter and the version, as in "T002" (4.2.10). */
function formatCardKind({ maker, version }: DisplayId): string {
  return printable(maker) + String(version).padStart(3, '0');
}

/** An ID as it is shown to the user. */
export function describeId(id: DisplayId): { isGroup: boolean; kind: string; number: string } {
  return { isGroup: idClassOf(id.id) > 0, kind: formatCardKind(id), number: formatCardId(id) };
}

export const displayId: Field<DisplayId> = {
  read: (cursor) => ({
    maker: cursor.take(1).toString('latin1'),
    version: cursor.uint8(),
    id: cursor.take(CARD_ID_SIZE),
    checkCode: cursor.uint16(),
  }),
  write: ({ maker, version, id, checkCode }) =>
    Buffer.concat([
      bytes(1).write(Buffer.from(maker, 'latin1')),
      unsigned(1).write(version),
      bytes(CARD_ID_SIZE).write(id),
      unsigned(2).write(checkCode),
    ]),
  show: (value) => `${formatCardKind(value)} ${formatCardId(value)}`,
};
