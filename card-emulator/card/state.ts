/** What a test card remembers without power. It is also the card file, format version 1. */
import type { z } from 'zod';
import { message } from '../../src/messages/message.js';
import { idClassOf } from '../../src/card/card-id.js';
import { CARD_ID_SIZE } from '../../src/card/fields.js';
import {
  choice,
  day,
  flag,
  formatAndVersion,
  hex,
  integer,
  listOf,
  record,
  time,
  refusal,
} from '../../src/config/schema.js';
import { KEY_SIZE } from '../crypto/cipher.js';
import { TIER_COUNT } from '../crypto/functions.js';
import { STORED_EXTRA_LIMIT } from '../crypto/message.js';
import {
  BROADCASTER_LIMIT,
  FAR_FUTURE,
  FORMAT,
  GRANT_LIMIT,
  HOUSEHOLD_LIMIT,
  PREVIEW_LIMIT,
  PURCHASE_LIMIT,
  VERSION,
  VIEWING_LOG_CAPACITY,
  WORK_KEY_LIMIT,
} from './state-constants.js';

export const byte = integer(0, 0xff);
export const word = integer(0, 0xffff);
export const longId = integer(1, 0xffffffff);
export const tiers = listOf(integer(1, TIER_COUNT), TIER_COUNT);

const isGroup = (id: string): boolean => idClassOf(Buffer.from(id, 'hex')) > 0;
const cardId = hex(CARD_ID_SIZE).refine((id) => !isGroup(id), refusal(message('ownIdClassWrong')));
export const groupId = hex(CARD_ID_SIZE).refine(isGroup, refusal(message('groupIdClassWrong')));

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
  /** Km'. The last that has not expired wraps what is stored. */
  households: listOf(record({ id: longId, key: hex(KEY_SIZE), expires: day }), HOUSEHOLD_LIMIT).optional(),
  /** Content keys that came by EMM, with their terms. */
  grants: listOf(record({ id: longId, bytes: hex() }), GRANT_LIMIT).optional(),
  /** Stored content that has been bought. */
  contentPurchases: listOf(record({ id: longId, until: time.optional() }), PURCHASE_LIMIT).optional(),
  message: record({
    expires: day,
    presetNumber: word,
    extraFormat: byte.default(1),
    extra: hex()
      .refine(
        (digits) => digits.length <= STORED_EXTRA_LIMIT * 2,
        refusal(message('storedTextTooLong', { limit: STORED_EXTRA_LIMIT })),
      )
      .default(''),
    /** A message that the card was issued with shows only after the grace period (table 4-78). */
    preinstalled: flag.default(false),
    graceStart: day.optional(),
  }).optional(),
});

const programme = { broadcaster: byte, programmeNumber: word };

export const cardState = record({
  ...formatAndVersion(FORMAT, VERSION, 'card', 'dird emulator new'),
  cardId,
  masterKey: hex(KEY_SIZE),
  /** An ACAS card wants other values of P2. */
  kind: choice(message('expectedCardKind'), ['standard', 'prepaid', 'acas']).default('standard'),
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
  viewingLogCapacity: integer(1, 255).default(VIEWING_LOG_CAPACITY),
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
