import { message, type Message } from '../messages/message.js';

/** An APDU this short fits the IFSC that a card has by default (ISO/IEC 7816-3 11.4.2). */
const DEFAULT_IFSC = 32;

/**
 * Adds a hint to a failure if the command is longer than the card's IFSC. Where the reader speaks T=1 itself, a card
 * that takes no chain of blocks (4.3.2.3 (7-2)) gives no clearer sign of that.
 */
export async function withIfscHint(
  detail: Message,
  command: Uint8Array,
  atrBytes: Uint8Array,
): Promise<Message> {
  if (command.length <= DEFAULT_IFSC) return detail;
  const atr = (await import('../iso7816/atr.js')).parseAtr(Buffer.from(atrBytes));
  return 'problem' in atr || !atr.protocols.includes(1) || command.length <= atr.ifsc
    ? detail
    : message('apduExceedsIfsc', { failure: detail, size: command.length, ifsc: atr.ifsc });
}
