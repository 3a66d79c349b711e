/** What a test card remembers without power. It is also the card file, format version 1. */
import type { z } from 'zod';
import { toHex } from '../../src/base/bytes.js';
import { UsageError } from '../../src/base/errors.js';
import { idClassOf } from '../../src/card/card-id.js';
import { CARD_ID_SIZE } from '../../src/card/fields.js';
import { validate } from '../../src/documents/document.js';
import { choice, day, flag, hex, integer, listOf, record, scalar, time } from '../../src/documents/schema.js';
import { KEY_SIZE } from '../suite/cipher.js';
import { TIER_COUNT } from '../suite/functions.js';
import { DEFAULT_CARD_ID, masterKeyOf, workKeyOf } from '../suite/keys.js';
import { STORED_EXTRA_LIMIT } from '../suite/message.js';

const FORMAT = 'dird-test-card';
const VERSION = 1;
/** Reference 2, 3.12.1 */
export const BROADCASTER_LIMIT = 32;
export const WORK_KEY_LIMIT = 4;
export const PURCHASE_LIMIT = 255;
export const PREVIEW_LIMIT = 16;
export const FAR_FUTURE = '2099-12-31';

export const byte = integer(0, 0xff);
export const word = integer(0, 0xffff);
export const tiers = listOf(integer(1, TIER_COUNT), TIER_COUNT);

const isGroup = (id: string): boolean => idClassOf(Buffer.from(id, 'hex')) > 0;
export const cardId = hex(CARD_ID_SIZE).refine((id) => !isGroup(id), "a card's own ID starts with 0 or 1.");
export const groupId = hex(CARD_ID_SIZE).refine(isGroup, 'a group ID starts with 2 to F.');

export const powerOn = record({
  baseDate: day,
  startOffsetDays: byte.default(0),
  periodDays: byte.default(14),
  holdHours: byte.default(2),
  networkId: word,
  transportStreamId: word,
});

const broadcaster = record({
  id: byte,
  workKeys: listOf(record({ id: byte, key: hex(KEY_SIZE) }), WORK_KEY_LIMIT).default([]),
  /** The last EMM that was applied, for each ID class. */
  updateNumbers: listOf(record({ idClass: integer(0, 7), number: word }), 8).default([]),
  expires: day.default(FAR_FUTURE),
  tiers: tiers.default([]),
  postpaid: flag.default(false),
  prepaid: flag.default(false),
  restricted: flag.default(false),
  powerOn: powerOn.optional(),
  message: record({
    expires: day,
    presetNumber: word,
    extraFormat: byte.default(1),
    extra: hex()
      .refine(
        (digits) => digits.length <= STORED_EXTRA_LIMIT * 2,
        `it is longer than ${STORED_EXTRA_LIMIT} bytes.`,
      )
      .default(''),
    /** A message that the card was issued with shows only after the grace period (table 4-78). */
    preinstalled: flag.default(false),
    graceStart: day.optional(),
  }).optional(),
});

const programme = { broadcaster: byte, programmeNumber: word };

export const cardState = record({
  format: scalar(
    `"${FORMAT}"`,
    (typed) => (typed.toLowerCase() === FORMAT ? FORMAT : undefined),
    () => 'Make a card file with "dird emulator new".',
  ),
  version: scalar(
    `format version ${VERSION}`,
    (typed) => (Number(typed) === VERSION ? VERSION : undefined),
    () => 'Update dird to read this card.',
  ),
  cardId,
  masterKey: hex(KEY_SIZE),
  /** An ACAS card wants other values of P2. */
  kind: choice('a kind of card', ['standard', 'prepaid', 'acas']).default('standard'),
  unusable: flag.default(false),
  groups: listOf(record({ id: groupId, masterKey: hex(KEY_SIZE) }), 7).default([]),
  broadcasters: listOf(broadcaster, BROADCASTER_LIMIT).default([]),
  balance: word.default(0),
  previews: listOf(record({ ...programme, secondsUsed: word, lastSeen: time }), PREVIEW_LIMIT).default([]),
  purchases: listOf(record({ ...programme, recording: flag, validUntil: day }), PURCHASE_LIMIT).default([]),
  /** Purchases that the centre has not acknowledged. */
  viewingLog: listOf(
    record({
      serial: integer(1, 2 ** 32 - 1),
      ...programme,
      time,
      price: word,
      recording: flag,
      prepaid: flag,
    }),
    255,
  ).default([]),
  viewingLogCapacity: integer(1, 255).default(32),
  lastSerial: integer(0, 2 ** 32 - 1).default(0),
  nextCall: time.optional(),
  /** Call at the next chance, even with nothing to send. */
  forcedCall: flag.default(false),
  failedCalls: byte.default(0),
  callCount: integer(0, 2 ** 32 - 1).default(0),
  /** The instruction bits that outlast a reset. */
  instructions: word.default(0),
});

export type CardState = z.output<typeof cardState>;
export type Broadcaster = CardState['broadcasters'][number];

/** How to make a new test card. */
export interface NewCardOptions {
  /** Six bytes in hex. The default is the card that the head-end addresses unless told otherwise. */
  id?: string;
  /** Without work key or contract, so that it needs an EMM first. */
  blank?: boolean;
  kind?: 'standard' | 'prepaid' | 'acas';
}

export function newBroadcaster(id: number): Broadcaster {
  return broadcaster.parse({ id });
}

export function newCardState({
  id = DEFAULT_CARD_ID,
  blank = false,
  kind = 'standard',
}: NewCardOptions = {}): CardState {
  const parsedId = cardId.safeParse(id);
  if (!parsedId.success) throw new UsageError(`The card ID is wrong: ${parsedId.error.issues[0].message}`);
  const card = {
    format: FORMAT,
    version: VERSION,
    cardId: parsedId.data,
    masterKey: toHex(masterKeyOf(parsedId.data)),
    kind,
  };
  const prepaid = kind === 'prepaid';
  const purchase = { broadcaster: 1, programmeNumber: 1, recording: false };
  const subscription = {
    broadcasters: [
      {
        id: 1,
        workKeys: [{ id: 1, key: toHex(workKeyOf(1, 1)) }],
        tiers: [1],
        postpaid: !prepaid,
        prepaid,
        powerOn: { baseDate: FAR_FUTURE, startOffsetDays: 14, networkId: 0x0004, transportStreamId: 0x4010 },
      },
    ],
    balance: prepaid ? 1000 : 0,
    // One unsent purchase and a call that is due, so that a call can be tried at once.
    purchases: [{ ...purchase, validUntil: '2025-12-24' }],
    viewingLog: [{ serial: 1, ...purchase, time: '2025-12-24 21:00', price: 300, prepaid }],
    lastSerial: 1,
    nextCall: '2025-12-25 03:00',
  };
  return validate(cardState, blank ? card : { ...card, ...subscription }, () => 'new card');
}
