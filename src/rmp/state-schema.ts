/** Checks a receiver file. It stands apart from the state, so that only those who open a file load zod. */
import type { z } from 'zod';
import { day, flag, formatAndVersion, hex, integer, listOf, record, refusal } from '../config/schema.js';
import { message } from '../messages/message.js';
import { DEVICE_ID_SIZE, ID_KINDS, PAIR_LIMIT, type IdKind } from './layouts.js';
import { EXTRA_LIMIT } from './message-layouts.js';
import { FORMAT, GROUP_LIMIT, STATION_LIMIT, VERSION, type RmpState } from './state.js';

const byte = integer(0, 0xff);
const word = integer(0, 0xffff);
const workKey = { id: byte, key: hex(16) };
const generation = record({ number: integer(1, 0xff), parameter: hex(4) }).optional();

function originalId(kind: IdKind): z.ZodType<string> {
  const firstDigit = 2 * (ID_KINDS.indexOf(kind) + 1);
  return hex(DEVICE_ID_SIZE).refine(
    (id) => (parseInt(id[0], 16) & ~1) === firstDigit && id.endsWith('00'),
    refusal(message(kind === 'model' ? 'badModelId' : 'badMakerId')),
  );
}

const station = record({
  transportStreamId: word,
  group: word,
  updateNumber: integer(0, 0xfffe),
  revoked: flag,
  notice: hex(),
  model: generation,
  maker: generation,
  f0: listOf(record(workKey), 2),
  f1: listOf(record({ ...workKey, pointer: integer(0, PAIR_LIMIT - 1) }), 2),
});

const display = record({
  expires: day,
  presetNumber: word,
  extraFormat: byte,
  extra: hex().refine(
    (digits) => digits.length <= EXTRA_LIMIT * 2,
    refusal(message('storedTextTooLong', { limit: EXTRA_LIMIT })),
  ),
});

export const rmpStateSchema: z.ZodType<RmpState> = record({
  ...formatAndVersion(FORMAT, VERSION, 'receiver', 'dird rmp new'),
  model: originalId('model'),
  maker: originalId('maker'),
  receiverType: word,
  individualId: hex(DEVICE_ID_SIZE).optional(),
  designatedId: hex(DEVICE_ID_SIZE).optional(),
  createdOn: day,
  stations: listOf(station, STATION_LIMIT),
  groups: listOf(
    record({ group: word, messageId: byte, graceStart: day.optional(), display: display.optional() }),
    GROUP_LIMIT,
  ),
});
