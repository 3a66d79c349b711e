/** What a maker says that their card opens. docs/testing/card-profiles.md describes the format. */
import type { z } from 'zod';
import { parseHex } from '../util/bytes.js';
import { day, formatAndVersion, integer, record, scalar, text } from '../config/schema.js';

export const PROFILE_FORMAT = 'dird-card-profile';
export const PROFILE_VERSION = 1;
const KEY_SIZE = 8;

function bytesOf(what: string, fewest: number, most: number): z.ZodType<Buffer> {
  return scalar(`${what} of ${fewest} to ${most} bytes in hex`, (typed) => {
    const bytes = parseHex(typed);
    return bytes && bytes.length >= fewest && bytes.length <= most ? bytes : undefined;
  });
}

// Each needs a byte to damage behind its clear header, and has to fit one APDU with what PPV or CHK puts before it.
const ecm = bytesOf('an ECM', 8, 251);
const contractInfo = bytesOf('contract information', 8, 253);
const emm = bytesOf('an EMM', 16, 255).refine(
  // Table 3-2: the byte after the card ID counts the rest.
  (bytes) => bytes[6] === bytes.length - 7,
  'its seventh byte is not the length of the rest. Give one EMM from its card ID on, without section header or CRC.',
);

/** Unlike `scalar`, it does not quote what was typed. */
const key = text
  .transform((typed) => parseHex(typed) ?? Buffer.of())
  .refine(({ length }) => length === KEY_SIZE, `it is not a scramble key. Give ${KEY_SIZE} bytes in hex.`);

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
            message: `${pair.join(' and ')} go together. Give both, or neither.`,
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
      message: `the profile has no case. Give one of: ${CASE_NAMES.join(', ')}.`,
    });
  for (const name of given) {
    const first = given.find((other) => profile[other]?.ecm?.equals(profile[name]?.ecm ?? Buffer.of()));
    if (first !== undefined && first !== name)
      context.addIssue({
        code: 'custom',
        path: [name, 'ecm'],
        message: `it is also the ECM of ${first}. Give each case a programme of its own.`,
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
      message: 'it is also the programme of payPerView, which must stay unbought. Buy another one.',
    });
});
