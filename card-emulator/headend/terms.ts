/** The terms on which a programme is sold, as people type them and as an ECM carries them. */
import type { z } from 'zod';
import { dayOf, formatDay, toBcd } from '../../src/util/broadcast-time.js';
import { RecordingControl } from '../../src/card/commands.js';
import { choice, day, decimal, flag, integer, record, time, refusal } from '../../src/config/schema.js';
import { message } from '../../src/messages/message.js';
import { byte, tiers, word } from '../card/state.js';
import { Judgement, type Terms } from '../crypto/ecm.js';

/** Seconds from the start of the stream. */
export const at = decimal(0, 10_000_000).default(0);

/** The last of `events` that has begun. */
export function eventAt<Event extends { at: number }>(events: Event[], seconds: number): Event | undefined {
  return events
    .filter((event) => event.at <= seconds)
    .sort((a, b) => a.at - b.at)
    .at(-1);
}

const ppv = record({
  programmeNumber: word,
  price: word,
  recordingPrice: word.optional(),
  prepaid: flag.default(false),
  previewSeconds: word.default(0),
  previewUntil: time.optional(),
  saleUntil: time.optional(),
  repeatsUntil: day.optional(),
  reservationMinutes: integer(0, 99 * 60 + 59).default(0),
});

export const termsShape = {
  broadcaster: byte.default(1),
  workKey: byte.default(1),
  /** Scrambled, and open to every card that has the work key. */
  free: flag.default(false),
  /** Tier 1 where neither `free` nor `ppv` is given. */
  tiers: tiers.optional(),
  ppv: ppv.optional(),
  recording: choice(message('expectedRecordingRule'), ['allowed', 'forbidden', 'purchaserOnly']).default(
    'allowed',
  ),
};

export type TypedTerms = z.output<z.ZodObject<typeof termsShape>>;

/** For `refine`: a free programme is not also sold. */
export const CONSISTENT_TERMS = [
  (terms: TypedTerms): boolean => !terms.free || !(terms.tiers ?? terms.ppv),
  refusal(message('freeProgrammeWithTerms')),
] as const;

export function termsOf({ free, tiers: tierList, ppv: offer, recording }: TypedTerms, now: Date): Terms {
  const recordingControl = RecordingControl[recording];
  if (free) return { judgement: Judgement.free, recordingControl, conditions: {} };
  if (!offer)
    return { judgement: Judgement.tier, recordingControl, conditions: { tier: { tiers: tierList ?? [1] } } };
  const { previewUntil, saleUntil, reservationMinutes } = offer;
  return {
    judgement: tierList ? Judgement.tierOrPpv : Judgement.ppv,
    recordingControl,
    conditions: {
      tier: tierList && { tiers: tierList },
      ppv: {
        ...offer,
        recordingPrice: offer.recordingPrice ?? offer.price,
        previewUntil: previewUntil === undefined ? undefined : new Date(previewUntil),
        saleUntil: saleUntil === undefined ? undefined : new Date(saleUntil),
        // One day more, so that a programme that runs past midnight stays bought.
        repeatsUntil: offer.repeatsUntil ?? formatDay(dayOf(now) + 1),
        reservationDeadline:
          (toBcd(Math.floor(reservationMinutes / 60)) << 8) | toBcd(reservationMinutes % 60),
      },
    },
  };
}
