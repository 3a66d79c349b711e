/** What the test card and the test centre say to each other. The receiver only relays it. See docs/reference/test-ciphers.md. */
import {
  CARD_ID_SIZE,
  boolean,
  bytes,
  code,
  decodeFields,
  encodeFields,
  list,
  readFields,
  rest,
  time,
  unsigned,
  type Field,
  type Layout,
  type Values,
} from '../../src/card/fields.js';
import { KEY_SIZE, TAG_SIZE, counterMode, hmac, seal, tagOf, unseal } from './cipher.js';

export const NONCE_SIZE = 8;
export const HOST_NUMBER = 'DIRDTEST';
/** No real line: 0000 starts no Japanese number. */
export const PHONE_NUMBER = '0000123456';
/** The one centre that takes DIRD data. */
export const DIRD_CENTRE_ID = 0x01;
/**
 * The size of a piece of DIRD data. CRY adds 12 bytes, which makes the card's IFSC of 124, and nothing may be chained
 * (4.3.2.3 (7-2)).
 */
export const DIRD_SPLIT_LENGTH = 112;
/** The size of a piece of an EMM, which fits the IFSC too: CRD adds 7 bytes, and the seal 17. */
export const EMM_PIECE_SIZE = 100;

const LOG_ENTRY = {
  serial: unsigned(4),
  broadcaster: code(1),
  programmeNumber: unsigned(2),
  time,
  price: unsigned(2),
  recording: boolean,
  prepaid: boolean,
};
export type LogEntry = Values<typeof LOG_ENTRY>;

const logEntry: Field<LogEntry> = {
  read: (cursor) => readFields(LOG_ENTRY, cursor),
  write: (entry) => encodeFields(LOG_ENTRY, entry),
  show: ({ serial }) => String(serial),
};

/** The card's first message, the only one in the clear. Its nonce counts the card's calls. */
export const HELLO = {
  type: code(1),
  cardId: bytes(CARD_ID_SIZE),
  nonce: bytes(NONCE_SIZE),
  forDirdData: boolean,
};
export const HELLO_TYPE = 0x01;
/** The centre's answer: this type, its nonce, and a tag that proves that it holds the card's master key. */
export const CHALLENGE_TYPE = 0x81;
export const DIRD_DATA_TYPE = 0x05;

/** The later messages, each a type byte and sealed content. */
const MESSAGES = {
  log: { type: 0x02, layout: { entries: list(logEntry) } },
  emmResult: { type: 0x03, layout: { returnCode: code(2) } },
  dirdEnd: { type: 0x04, layout: {} },
  nextPiece: { type: 0x06, layout: {} },
  /** A piece of a long EMM. Its last piece comes as `emm`. */
  emmPiece: { type: 0x84, layout: { piece: rest } },
  emm: { type: 0x82, layout: { emm: rest } },
  goodbye: { type: 0x83, layout: { lastSerial: unsigned(4), nextCall: time } },
} satisfies Record<string, { type: number; layout: Layout }>;

type MessageName = keyof typeof MESSAGES;
export type CallMessage = {
  [Name in MessageName]: { name: Name } & Values<(typeof MESSAGES)[Name]['layout']>;
}[MessageName];

/** Both ends count the messages of a call, and each message has its own key, so none can be replayed. */
export interface CallKeys {
  sessionKey: Uint8Array;
  messageCount: number;
}

export function startKeys(masterKey: Uint8Array, hello: Uint8Array, centreNonce: Uint8Array): CallKeys {
  return { sessionKey: hmac(masterKey, 'call', hello, centreNonce).subarray(0, KEY_SIZE), messageCount: 0 };
}

export function nextKey(keys: CallKeys): Buffer {
  return hmac(keys.sessionKey, `message ${keys.messageCount++}`).subarray(0, KEY_SIZE);
}

export function sealMessage(keys: CallKeys, message: CallMessage): Buffer {
  const { type, layout } = MESSAGES[message.name];
  return seal(nextKey(keys), Buffer.of(type), encodeFields<Layout>(layout, message));
}

export function unsealMessage(keys: CallKeys, sealed: Buffer): CallMessage | undefined {
  const content = unseal(nextKey(keys), sealed, 1);
  const row = Object.entries(MESSAGES).find(([, { type }]) => type === sealed[0]);
  const values = row && content && decodeFields<Layout>(row[1].layout, content)?.values;
  return values && ({ name: row[0], ...values } as CallMessage);
}

/**
 * DIRD data passes through the card piece by piece, so its counter is fixed and its tag comes last. `header` is
 * the type, the broadcaster and a 16-bit length. The data is padded so that the whole is a multiple of 8 (table 4-43).
 */
export const DIRD_HEADER_SIZE = 4;

export function dirdHeader(broadcaster: number, length: number): Buffer {
  return Buffer.of(DIRD_DATA_TYPE, broadcaster, length >> 8, length);
}

export function cipherDirdData(key: Uint8Array, data: Uint8Array): Buffer {
  return counterMode(key, Buffer.alloc(16), data);
}

export function sealDirdData(key: Uint8Array, broadcaster: number, data: Uint8Array): Buffer {
  const header = dirdHeader(broadcaster, data.length);
  const padding = Buffer.alloc(-(DIRD_HEADER_SIZE + data.length) & 7);
  return Buffer.concat([header, cipherDirdData(key, data), padding, tagOf(key, header, data)]);
}

/** As much of the data as the start of a sealed message holds. It is not checked yet. */
export function peekDirdData(key: Uint8Array, sealed: Buffer): Buffer {
  const length = sealed.length < DIRD_HEADER_SIZE ? 0 : sealed.readUInt16BE(2);
  return cipherDirdData(key, sealed.subarray(DIRD_HEADER_SIZE, DIRD_HEADER_SIZE + length));
}

export function unsealDirdData(key: Uint8Array, sealed: Buffer): Buffer | undefined {
  const data = peekDirdData(key, sealed);
  return sealed.length >= TAG_SIZE && sealDirdData(key, sealed[1], data).equals(sealed) ? data : undefined;
}
