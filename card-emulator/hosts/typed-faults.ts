/** Reads the faults that a user types in a flag or a script. */
import type { z } from 'zod';
import { message } from '../../src/messages/message.js';
import { UsageError, asMessage } from '../../src/util/errors.js';
import { validate } from '../../src/config/document.js';
import { decimal, integer, record, text } from '../../src/config/schema.js';
import type { Faults } from './faults.js';

const chance = decimal(0, 1).optional();

export const faultsSchema: z.ZodType<Faults> = record({
  seed: text.optional(),
  slow: integer(0, 600_000).optional(),
  mute: chance,
  pulled: chance,
  short: chance,
  memory: chance,
  lrc: chance,
  lost: chance,
  sequence: chance,
  wtx: chance,
});

/** Reads "slow=500,lrc=0.1,seed=7". A name alone means always. */
export function parseFaults(typed: string): Faults {
  const pairs = typed
    .split(/[,&]/)
    .filter((pair) => pair.trim() !== '')
    .map((pair) => [...pair.split('='), '1']);
  try {
    return validate(faultsSchema, Object.fromEntries(pairs), () => message('wrongFault'));
  } catch (error) {
    throw new UsageError(asMessage(error));
  }
}
