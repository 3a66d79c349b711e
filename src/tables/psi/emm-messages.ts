/** The bodies of EMM message sections (STD-B25 3.2.5). Undefined or left out where malformed. */
import { Cursor, tryRead } from '../../util/cursor.js';
import { decodeAribText } from '../text/arib-text.js';
import { ERASURES, readDisplayCycle, type DisplayCycle } from './display-cycle.js';
import { CARD_ID_SIZE } from './emm.js';

export interface CommonMessage extends DisplayCycle {
  broadcaster: number;
  text: string;
}

export interface IndividualMessage {
  cardId: Buffer;
  protocol: number;
  broadcaster: number;
  messageId: number;
  messageControl: number;
  messageCode: Buffer;
}

/** Table 3-4. Everything behind "withdrawn" is to be ignored, so it may be missing. */
export function parseCommonMessage(body: Buffer): CommonMessage | undefined {
  const isWithdrawn = ERASURES.at(body[1]) === 'withdrawn';
  return tryRead(isWithdrawn ? Buffer.concat([body.subarray(0, 2), Buffer.alloc(7)]) : body, (cursor) => {
    const broadcaster = cursor.uint8();
    const cycle = readDisplayCycle(cursor);
    return { broadcaster, ...cycle, text: decodeAribText(cursor.take(cursor.uint16())) };
  });
}

/** Table 3-6 */
export function parseIndividualMessages(body: Buffer): IndividualMessage[] {
  const messages: IndividualMessage[] = [];
  tryRead(body, (cursor) =>
    cursor.each(() => {
      const cardId = cursor.take(CARD_ID_SIZE);
      const content = new Cursor(cursor.take(cursor.uint16()));
      const [protocol, broadcaster, messageId, messageControl] = content.take(4);
      const messageCode = content.rest();
      messages.push({ cardId, protocol, broadcaster, messageId, messageControl, messageCode });
    }),
  );
  return messages;
}

/** Table 3-7, in the clear. */
export function parseMessageCode(code: Buffer): { presetNumber: number; text: string } | undefined {
  return tryRead(code, (cursor) => ({
    presetNumber: cursor.take(7).readUInt16BE(4),
    text: decodeAribText(cursor.take(cursor.uint16())),
  }));
}
