/** The plan of "dird pack". docs/guide/playback.md describes every key. */
import type { z } from 'zod';
import { CARD_ID_SIZE } from '../../src/card/fields.js';
import { readDocument, validate } from '../../src/config/document.js';
import { areDistinct, choice, hex, listOf, record, text, refusal } from '../../src/config/schema.js';
import { ENTRY_LIMIT } from '../../src/playback/manifest.js';
import { message } from '../../src/messages/message.js';
import { byte } from '../card/state.js';
import { DEFAULT_CARD_ID } from '../crypto/keys.js';
import { CONSISTENT_GRANT, grantShape } from './grants.js';
import { messageText } from './messages.js';

const FEE_NAME_LIMIT = 80;
const FORMS = ['header', 'link', 'download'] as const;

const unit = record({
  ...grantShape,
  name: messageText
    .refine(
      ({ length }) => length <= FEE_NAME_LIMIT,
      refusal(message('storedTextTooLong', { limit: FEE_NAME_LIMIT })),
    )
    .optional(),
  /** Without it, every file that no other unit names. */
  files: listOf(text, ENTRY_LIMIT).optional(),
}).refine(...CONSISTENT_GRANT);

/** The keys of a plan for file content, with their ranges and defaults. */
const packSchema = record({
  form: choice(message('expectedFileContentForm'), FORMS).default('header'),
  cipher: choice(message('expectedCipher'), ['aes', 'camellia']).default('aes'),
  broadcaster: byte.default(1),
  workKey: byte.default(1),
  to: hex(CARD_ID_SIZE).default(DEFAULT_CARD_ID),
  units: listOf(unit, 64)
    .refine((units) => areDistinct(units.map(({ id }) => id)), refusal(message('unitIdUsedTwice')))
    .prefault([{}]),
}).refine(
  ({ form, units }) => form !== 'download' || units.length === 1,
  refusal(message('downloadWithSeveralUnits')),
);

/** A plan for file content, as a program writes it: the keys of its plan file. */
export type PackPlan = z.input<typeof packSchema>;
export type CheckedPackPlan = z.output<typeof packSchema>;

export function checkPackPlan(plan: PackPlan): CheckedPackPlan {
  return validate(packSchema, plan, () => 'plan');
}

export function readPackPlan(path: string): Promise<PackPlan> {
  return readDocument(path, packSchema);
}
