/** What a maker says that their card opens. docs/testing/card-profiles.md describes the format. */
import type { z } from 'zod';
import { message, type Message } from '../messages/message.js';
import { parseHex } from '../util/bytes.js';
import {
  day,
  formatAndVersion,
  integer,
  record,
  scalar,
  text,
  refusal,
  issueText,
} from '../config/schema.js';

export const PROFILE_FORMAT = 'dird-card-profile';
export const PROFILE_VERSION = 1;
const KEY_SIZE = 8;

function bytesOf(what: Message, fewest: number, most: number): z.ZodType<Buffer> {
  return scalar(message('expectedBytesInRange', { what, fewest, most }), (typed) => {
    const bytes = parseHex(typed);
    return bytes && bytes.length >= fewest && bytes.length <= most ? bytes : undefined;
  });
}

// Each needs a byte to damage behind its clear header, and has to fit one APDU with what PPV or CHK puts before it.
const ecm = bytesOf(message('expectedEcm'), 8, 251);
const contractInfo = bytesOf(message('expectedContractInformation'), 8, 253);
const emm = bytesOf(message('expectedEmm'), 16, 255).refine(
  // Table 3-2: the byte after the card ID counts the rest.
  (bytes) => bytes[6] === bytes.length - 7,
  refusal(message('emmLengthWrong')),
);

/** Unlike `scalar`, it does not quote what was typed. */
const key = text
  .transform((typed) => parseHex(typed) ?? Buffer.of())
  .refine(({ length }) => length === KEY_SIZE, refusal(message('notAScrambleKey', { size: KEY_SIZE })));

const keys = { oddKey: key.optional(), evenKey: key.optional() };
const contract = { contractInfo: contractInfo.optional(), date: day.optional() };
const programme = { broadcaster: integer(0, 0xff), programmeNumber: integer(0, 0xffff) };

export interface ProfileCase {
  ecm?: Buffer;
  emm?: Buffer;
  oddKey?: Buffer;
  evenKey?: Buffer;
  contractInfo?: Buffer;
  date?: string;
  broadcaster?: number;
  programmeNumber?: number;
  price?: number;
}

const PAIRS = [
  ['oddKey', 'evenKey'],
  ['contractInfo', 'date'],
  ['broadcaster', 'programmeNumber'],
] as const;

function caseOf(shape: { [Name in keyof ProfileCase]: z.ZodType }): z.ZodType<ProfileCase | undefined> {
  return (record(shape) as z.ZodType<ProfileCase>)
    .superRefine((typed, context) => {
      for (const pair of PAIRS) {
        const given = pair.filter((name) => typed[name] !== undefined);
        if (given.length === 1)
          context.addIssue({
            code: 'custom',
            path: given,
            message: issueText(message('profileKeysGoTogether', { first: pair[0], second: pair[1] })),
          });
      }
    })
    .optional();
}

const cases = {
  entitled: caseOf({ ecm, ...keys, ...contract }),
  notEntitled: caseOf({ ecm, ...contract }),
  expired: caseOf({ ecm, ...contract }),
  noWorkKey: caseOf({ ecm, ...contract }),
  preview: caseOf({ ecm, ...keys }),
  payPerView: caseOf({
    ecm,
    ...contract,
    broadcaster: programme.broadcaster.optional(),
    programmeNumber: programme.programmeNumber.optional(),
    price: integer(0, 0xffff).optional(),
  }),
  purchase: caseOf({ ecm, ...programme, ...keys, ...contract }),
  subscription: caseOf({ emm, ecm, ...keys }),
  cancellation: caseOf({ emm, ecm }),
};

export type CaseName = keyof typeof cases;
export type Profile = Partial<Record<CaseName, ProfileCase>>;
export const CASE_NAMES = Object.keys(cases) as CaseName[];

export const profileSchema: z.ZodType<Profile> = record({
  ...formatAndVersion(PROFILE_FORMAT, PROFILE_VERSION, 'profile', 'dird conform --example-profile'),
  ...cases,
}).superRefine((profile, context) => {
  const given = CASE_NAMES.filter((name) => profile[name] !== undefined);
  if (given.length === 0)
    context.addIssue({
      code: 'custom',
      message: issueText(message('profileEmpty', { cases: CASE_NAMES.join(', ') })),
    });
  for (const name of given) {
    const first = given.find((other) => profile[other]?.ecm?.equals(profile[name]?.ecm ?? Buffer.of()));
    if (first !== undefined && first !== name)
      context.addIssue({
        code: 'custom',
        path: [name, 'ecm'],
        message: issueText(message('profileEcmRepeated', { other: first })),
      });
  }
  const { purchase, payPerView } = profile;
  if (
    purchase &&
    purchase.broadcaster === payPerView?.broadcaster &&
    purchase.programmeNumber === payPerView?.programmeNumber
  )
    context.addIssue({
      code: 'custom',
      path: ['purchase', 'programmeNumber'],
      message: issueText(message('profileProgrammeRepeated')),
    });
});
