/** What the viewer keeps. docs/reference/formats.md describes the file. */
import { z } from 'zod';
import { refusal } from '../config/schema.js';
import { message } from '../messages/message.js';

const FORMAT = 'dird-viewer';
const VERSION = 2;
const count = z.int().min(0);
const time = z.iso.datetime({ offset: true });
const order = { broadcaster: count, programmeNumber: count, price: count, recording: z.boolean() };

export const limitsSchema = z.strictObject({
  age: z.int().min(4).max(20).nullable(),
  programmePrice: count.max(10_000_000).nullable(),
  monthPrice: count.max(10_000_000).nullable(),
});

/** The fields with a default are those that version 1 lacks. The defaults keep what its reservations would have bought. */
export const savedState = z.strictObject({
  format: z.literal(FORMAT),
  version: z.literal([1, VERSION], refusal(message('fileFromLaterDird'))).transform(() => VERSION),
  password: z.strictObject({ salt: z.hex().length(32), scrypt: z.hex().length(64) }).nullable(),
  limits: limitsSchema,
  purchases: z.array(
    z.strictObject({
      time,
      title: z.string(),
      cardId: z.string(),
      ...order,
      airTime: time.nullable().default(null),
      isConfirmed: z.boolean(),
    }),
  ),
  reservations: z.array(
    z.strictObject({
      serviceId: count,
      eventId: count,
      title: z.string(),
      start: time,
      deadline: time,
      order: z.strictObject({ ...order, mayRecord: z.boolean().default(false) }).nullable(),
      allowedAge: count.default(0),
      mayExceedLimits: z.boolean().default(true),
    }),
  ),
  mail: z.array(
    z.strictObject({
      id: z.string(),
      time,
      broadcaster: count,
      /** The common text that has yet to come and go in front, or 0. */
      awaitedPreset: count,
      text: z.string(),
      isRead: z.boolean(),
    }),
  ),
  /** So that deleted mail, which is still on air, does not come back. */
  deletedMail: z.array(z.string()),
  troubles: z.array(
    z.strictObject({ time, kind: z.enum(['card', 'call', 'reservation']), detail: z.string() }),
  ),
});

export type SavedState = z.output<typeof savedState>;

export function newState(): SavedState {
  return {
    format: FORMAT,
    version: VERSION,
    password: null,
    limits: { age: null, programmePrice: null, monthPrice: null },
    purchases: [],
    reservations: [],
    mail: [],
    deletedMail: [],
    troubles: [],
  };
}
