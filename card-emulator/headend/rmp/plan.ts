/** The `rmp` part of a plan. docs/testing/rmp.md describes every key. */
import type { z } from 'zod';
import {
  choice,
  day,
  decimal,
  flag,
  hex,
  integer,
  listOf,
  record,
  refusal,
} from '../../../src/config/schema.js';
import { DEVICE_ID_SIZE, ID_KINDS, PAIR_LIMIT } from '../../../src/rmp/layouts.js';
import { EXTRA_LIMIT, NO_DELAY } from '../../../src/rmp/message-layouts.js';
import { message } from '../../../src/messages/message.js';
import { FAR_FUTURE } from '../../card/state-constants.js';
import { byte, word } from '../../card/state.js';
import { DEFAULT_INDIVIDUAL_ID, DEFAULT_RECEIVER_TYPE } from '../../crypto/rmp.js';
import { commonShape, messageText } from '../messages.js';
import { at } from '../terms.js';

/** With the longest other descriptors, and what is appended, an EMM still fits its length byte. */
const NOTICE_LIMIT = 80;
const APPEND_LIMIT = 64;

const cbcValue = integer(0, 3).default(0);
const deviceNumber = integer(0, 0xffffffff).default(1);
const parameter = hex(4).default('00000000');
const textOfUpTo = (limit: number): typeof messageText =>
  messageText.refine(({ length }) => length <= limit, refusal(message('aribTextTooLong', { limit })));
/** Raw bytes behind the descriptors, for trying a receiver with unknown or broken ones. */
const append = hex()
  .refine(
    ({ length }) => length <= APPEND_LIMIT * 2,
    refusal(message('storedTextTooLong', { limit: APPEND_LIMIT })),
  )
  .default('');

export const rmpEcmShape = {
  group: word.default(1),
  form: choice(message('expectedEcmForm'), ['f0', 'f1']).default('f0'),
  workKey: byte.default(1),
  pairs: integer(1, PAIR_LIMIT).default(4),
  cbc: cbcValue,
};

export const rightsCheck = record({
  serviceId: word.default(1),
  threshold: byte.default(1),
  items: listOf(record({ tag: byte, level: byte, code: integer(0, 0xffffffff) }), 8).default([]),
});

export const rmpEmmShape = {
  to: choice(message('expectedDeviceIdKind'), ID_KINDS).default('maker'),
  id: deviceNumber,
  generation: byte.default(0),
  parameter,
  updateNumber: word.default(0),
  cbc: cbcValue,
  /** The odd and the even one. */
  workKeys: listOf(byte, 2)
    .min(1, refusal(message('workKeyListEmpty')))
    .optional(),
  only: choice(message('expectedEcmForm'), ['f0', 'f1']).optional(),
  pointer: integer(0, PAIR_LIMIT - 1).default(0),
  revoked: flag.optional(),
  notice: textOfUpTo(NOTICE_LIMIT).optional(),
  renew: record({ generation: integer(1, 0xff), parameter }).optional(),
  append,
};

export const rmpMessageShape = {
  to: hex(DEVICE_ID_SIZE).default(DEFAULT_INDIVIDUAL_ID),
  kind: choice(message('expectedMessageKind'), ['new', 'change']).default('new'),
  messageId: byte.default(1),
  designate: hex(DEVICE_ID_SIZE).optional(),
  preset: word.optional(),
  text: textOfUpTo(EXTRA_LIMIT).optional(),
  expires: day.default(FAR_FUTURE),
  delete: flag.default(false),
  alsoFor: listOf(word, 16).default([]),
  cipherFor: record({ to: rmpEmmShape.to, id: deviceNumber, cbc: cbcValue }).optional(),
  append,
};

export const rmpPresetShape = {
  ...commonShape,
  // Reference 3, 1.1.6: 400 bytes with the individual part.
  text: textOfUpTo(400 - EXTRA_LIMIT),
  receiverType: word.default(DEFAULT_RECEIVER_TYPE),
  partialId: byte.default(0),
  mask: byte.default(0),
  exceptionDays: byte.default(0),
  validFrom: day.optional(),
  delayDays: byte.default(NO_DELAY),
  position: byte.default(0xff),
};

export const rmpPlan = record({
  /** Without Part 1 beside it. */
  alone: flag.default(false),
  ...rmpEcmShape,
  form: choice(message('expectedEcmForm'), ['f0', 'f1', 'both']).default('both'),
  events: listOf(record({ at, workKey: byte }), 1000).default([]),
  copyControl: record({
    rule: choice(message('expectedCopyRule'), ['once', 'never']).default('once'),
    level: choice(message('expectedCheckLevel'), ['all', 'fields']).default('all'),
    threshold: integer(1, 0xff).default(2),
    tamperAt: decimal(0, 10_000_000).optional(),
  }).optional(),
  emms: listOf(record({ at, ...rmpEmmShape }), 1000).prefault([{ workKeys: [1] }]),
  messages: listOf(record({ at, ...rmpMessageShape }), 256).default([]),
  presets: listOf(record({ at, ...rmpPresetShape }), 256).default([]),
});

export type RmpPlan = z.output<typeof rmpPlan>;
/** The values of a shape, and the group that sends them. */
export type FromGroup<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>> & { group: number };
