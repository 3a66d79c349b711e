/** The terms of stored content, as people type them and as a licence carries them. */
import type { z } from 'zod';
import { day, flag, integer, time, refusal } from '../../src/config/schema.js';
import { message } from '../../src/messages/message.js';
import { FAR_FUTURE } from '../card/state-constants.js';
import { tiers, word } from '../card/state.js';
import { Judgement } from '../crypto/ecm.js';
import { contentKeyOf } from '../crypto/keys.js';
import type { Grant } from '../crypto/playback.js';

export const grantShape = {
  /** The viewing log has 16 bits for it. */
  id: integer(1, 0xffff).default(1),
  free: flag.default(false),
  /** Tier 1 where neither `free` nor `price` is given. */
  tiers: tiers.optional(),
  price: word.optional(),
  prepaid: flag.default(false),
  rentalHours: word.default(0),
  saleUntil: time.optional(),
  previewUntil: time.optional(),
  expires: day.default(FAR_FUTURE),
  shared: flag.default(true),
};

export type TypedGrant = z.output<z.ZodObject<typeof grantShape>>;

/** A check and its complaint, as the arguments of zod's `refine`. */
export const CONSISTENT_GRANT = [
  (grant: TypedGrant): boolean => !grant.free || (grant.tiers ?? grant.price) === undefined,
  refusal(message('freeContentWithTerms')),
] as const;

export function grantOf(broadcaster: number, typed: TypedGrant): Grant {
  const { id, free, tiers: tierList, price, saleUntil, previewUntil } = typed;
  const whenSold = tierList ? Judgement.tierOrPpv : Judgement.ppv;
  return {
    ...typed,
    key: contentKeyOf(broadcaster, id),
    isFile: false,
    judgement: free ? Judgement.free : price === undefined ? Judgement.tier : whenSold,
    tiers: tierList ?? (price === undefined ? [1] : []),
    price: price ?? 0,
    saleUntil: saleUntil === undefined ? undefined : new Date(saleUntil),
    previewUntil: previewUntil === undefined ? undefined : new Date(previewUntil),
  };
}
