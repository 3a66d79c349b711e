/** The message code area of an individual message (STD-B25 table 3-7), and its cipher. */
import { splitBytes } from '../../src/util/bytes.js';
import { code, day, encodeFields, sizedBytes, unsigned, type Values } from '../../src/card/fields.js';
import { counterMode, hmac } from './cipher.js';

/** What the test card gives in INT. */
export const MESSAGE_SPLIT_LENGTH = 80;
/** STD-B25 3.2.5.2 (1) */
export const STORED_EXTRA_LIMIT = 20;
export const CHECK_SIZE = 2;

const MESSAGE_TEXT = { presetNumber: unsigned(2), extraFormat: code(1), extra: sizedBytes };
/** What follows the tamper check in a message for the card to store. */
export const STORED_MESSAGE = { expires: day, ...MESSAGE_TEXT };

export function messageCheck(key: Uint8Array, broadcaster: number, content: Uint8Array): Buffer {
  return hmac(key, 'message check', Buffer.of(broadcaster), content).subarray(0, CHECK_SIZE);
}

export function storedMessageCode(
  key: Uint8Array,
  broadcaster: number,
  message: Values<typeof STORED_MESSAGE>,
): Buffer {
  const content = encodeFields(STORED_MESSAGE, message);
  return Buffer.concat([messageCheck(key, broadcaster, content), content]);
}

/** Mail has four reserved bytes where a stored message has its check and its date. */
export function mailCode(message: Values<typeof MESSAGE_TEXT>): Buffer {
  return Buffer.concat([Buffer.alloc(4), encodeFields(MESSAGE_TEXT, message)]);
}

/** Both directions. EMG does not say which piece it carries, so each piece is ciphered by itself. */
export function cipherMessage(key: Uint8Array, broadcaster: number, messageCode: Buffer): Buffer {
  const counter = hmac(key, 'message counter', Buffer.of(broadcaster));
  return Buffer.concat(
    splitBytes(messageCode, MESSAGE_SPLIT_LENGTH).map((piece) => counterMode(key, counter, piece)),
  );
}
