/** EMMs as people type them and as they go on air. */
import type { z } from 'zod';
import { CARD_ID_SIZE } from '../../src/card/fields.js';
import { day, flag, hex, record, time, refusal } from '../../src/config/schema.js';
import { message } from '../../src/messages/message.js';
import { FAR_FUTURE } from '../card/state-constants.js';
import { byte, groupId, longId, powerOn, tiers, word } from '../card/state.js';
import { sealEmm } from '../crypto/emm.js';
import { DEFAULT_CARD_ID, householdKeyOf, masterKeyOf, workKeyOf } from '../crypto/keys.js';
import { CONSISTENT_GRANT, grantOf, grantShape } from './grants.js';

export const emmShape = {
  to: hex(CARD_ID_SIZE).default(DEFAULT_CARD_ID),
  broadcaster: byte.default(1),
  updateNumber: word.default(0),
  expires: day.default(FAR_FUTURE),
  workKey: byte.optional(),
  tiers: tiers.optional(),
  postpaid: flag.optional(),
  prepaid: flag.optional(),
  restricted: flag.optional(),
  powerOn: powerOn.optional(),
  joinGroup: groupId.optional(),
  leaveGroup: groupId.optional(),
  nextCall: time.optional(),
  topUp: word.optional(),
  forceCall: flag.optional(),
  deletePassword: flag.optional(),
  reinitialise: flag.optional(),
  replaceCard: flag.optional(),
  disableCard: flag.optional(),
  household: longId.optional(),
  contentKey: record(grantShape)
    .refine(...CONSISTENT_GRANT)
    .optional(),
};

export type TypedEmm = z.output<z.ZodObject<typeof emmShape>>;

/** A check and its complaint, as the arguments of zod's `refine`. */
export const NUMBERED_TOP_UP = [
  (emm: TypedEmm): boolean => emm.topUp === undefined || emm.updateNumber > 0,
  refusal(message('topUpNeedsUpdateNumber')),
] as const;

function given<Value, Result>(
  value: Value | undefined,
  convert: (value: Value) => Result,
): Result | undefined {
  return value === undefined ? undefined : convert(value);
}

/** The table_id_extension of Part 2, table 2-4. It is 0 for the EMMs of the other parts. */
export function emmKindOf({ contentKey, household }: TypedEmm): number {
  return contentKey ? 1 : household === undefined ? 0 : 2;
}

export function buildEmm(emm: TypedEmm, isPart4 = false): Buffer {
  const order = (isGiven: boolean | undefined): object | undefined => (isGiven ? {} : undefined);
  return sealEmm(
    emm.to,
    emm.broadcaster,
    {
      updateNumber: emm.updateNumber,
      expires: emm.expires,
      functions: {
        workKey: given(emm.workKey, (id) => ({ id, key: workKeyOf(emm.broadcaster, id) })),
        tier: given(emm.tiers, (list) => ({ tiers: list })),
        ppv: given(emm.postpaid ?? emm.prepaid, () => ({
          postpaid: emm.postpaid ?? false,
          prepaid: emm.prepaid ?? false,
        })),
        restriction: given(emm.restricted, (restricted) => ({ restricted })),
        powerOn: emm.powerOn,
        joinGroup: given(emm.joinGroup, (id) => ({ id: Buffer.from(id, 'hex'), key: masterKeyOf(id) })),
        leaveGroup: given(emm.leaveGroup, (id) => ({ id: Buffer.from(id, 'hex') })),
        nextCall: given(emm.nextCall, (typed) => ({ time: new Date(typed) })),
        topUp: given(emm.topUp, (amount) => ({ amount })),
        forceCall: order(emm.forceCall),
        deletePassword: order(emm.deletePassword),
        reinitialise: order(emm.reinitialise),
        replaceCard: order(emm.replaceCard),
        disableCard: order(emm.disableCard),
        grant: given(emm.contentKey, (grant) => grantOf(emm.broadcaster, grant)),
        household: given(emm.household, (id) => ({
          id,
          key: householdKeyOf(emm.broadcaster, id),
          expires: emm.expires,
        })),
      },
    },
    emmKindOf(emm) > 0 ? 'part2' : isPart4 ? 'part4' : 'part1',
  );
}
