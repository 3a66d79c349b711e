/** The script format. docs/testing/scripts.md describes it, and docs/script.schema.json is made from it. */
import { z } from 'zod';
import { message, type Message } from '../messages/message.js';
import { parseTime } from '../util/broadcast-time.js';
import { parseHex } from '../util/bytes.js';
import { findName, suggestion } from '../util/suggest.js';
import { Instruction, ReturnCode, StatusWord } from '../card/codes.js';
import { COMMAND_NAMES, type CommandName } from '../card/commands.js';
import {
  choice,
  either,
  flag,
  integer,
  isRecord,
  listOf,
  mapping,
  record,
  scalar,
  text,
  refusal,
} from '../config/schema.js';
import { CARD_NEEDS, PRODUCTS, type CardNeed, type Lab, type Maker } from './lab.js';
import { isExact, parsePattern } from './pattern.js';
import { LEVELS, type Level } from './results.js';

const REPEAT_LIMIT = 1000;
/** For a time limit, and for all the waits of a script together. */
export const WAIT_LIMIT_MS = 600_000;
const CARD_ACTIONS = ['reset', 'pull', 'insert', 'readAtr'] as const;
export const ACTIONS = [
  'send',
  'block',
  'do',
  'clock',
  'wait',
  'fault',
  'headend',
  'centre',
  'repeat',
] as const;
const UNIT_SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400 };

function oneOrMore<Value>(item: z.ZodType<Value>): z.ZodType<Value[]> {
  return either(
    Array.isArray,
    listOf(item, 64).min(1, refusal(message('valueListEmpty'))),
    item.transform((value) => [value]),
  );
}

function readCode(typed: string, names: Readonly<Record<string, number>>): number | undefined {
  const name = findName(typed, Object.keys(names));
  const bytes = parseHex(typed);
  return name !== undefined ? names[name] : bytes?.length === 2 ? bytes.readUInt16BE() : undefined;
}

function code(what: Message, names: Readonly<Record<string, number>>): z.ZodType<number> {
  const advise = (typed: string): Message =>
    /^[\da-f\s]*$/i.test(typed) ? message('giveFourHexDigits') : suggestion(typed, Object.keys(names));
  return scalar(what, (typed) => readCode(typed, names), advise);
}

function codes(what: Message, names: Readonly<Record<string, number>>): z.ZodType<Codes> {
  const list = oneOrMore(code(what, names));
  return either(isRecord, record({ not: list }), list);
}

const milliseconds = scalar(message('expectedDuration', { seconds: WAIT_LIMIT_MS / 1000 }), (typed) => {
  const [, count, unit = ''] = /^(\d+(?:\.\d+)?) ?(m?s)$/i.exec(typed) ?? [];
  const ms = Math.round(Number(count) * (unit.length === 1 ? 1000 : 1));
  return ms >= 1 && ms <= WAIT_LIMIT_MS ? ms : undefined;
});

function exactBytes(typed: string): string | undefined {
  const pattern = parsePattern(typed);
  return pattern?.length && isExact(pattern) ? typed : undefined;
}

const hexText = scalar(message('expectedHex'), exactBytes);
const patternText = scalar(message('expectedBytePattern'), (typed) => parsePattern(typed) && typed);
const variable = scalar(message('expectedVariableName'), (typed) => /^\$?([A-Za-z]\w*)$/.exec(typed)?.[1]);

const BITS = {
  ...Instruction,
  ...Object.fromEntries(Array.from({ length: 16 }, (_, bit) => [`b${bit}`, 1 << bit])),
  none: 0,
};
const bits = oneOrMore(code(message('expectedInstructionBit'), BITS)).transform((masks) =>
  masks.reduce((all, mask) => all | mask),
);
const instructions = either(
  isRecord,
  record({ set: bits.default(0), clear: bits.default(0) }),
  bits.transform((set) => ({ set, clear: ~set & 0xffff })),
);

const matcher = either(
  isRecord,
  record({
    min: text.optional(),
    max: text.optional(),
    not: oneOrMore(text).optional(),
    oneOf: oneOrMore(text).optional(),
  }).refine((tests) => Object.keys(tests).length > 0, refusal(message('matcherEmpty'))),
  oneOrMore(text).transform((oneOf) => ({ oneOf })),
);

const testsShape = {
  status: codes(message('expectedStatusWord'), StatusWord).optional(),
  returnCode: codes(message('expectedReturnCode'), ReturnCode).optional(),
  instructions: instructions.optional(),
  fields: mapping(matcher).optional(),
  bytes: oneOrMore(patternText).optional(),
  noAnswer: flag.optional(),
  within: milliseconds.optional(),
};
const tests = record(testsShape);
const expectation = record({
  ...testsShape,
  anyOf: listOf(tests, 64)
    .min(1, refusal(message('alternativeListEmpty')))
    .optional(),
});

const command = scalar(
  message('expectedCommandOrApdu'),
  (typed): { name: CommandName } | { hex: string } | undefined => {
    const name = findName(typed, COMMAND_NAMES);
    return name ? { name } : exactBytes(typed) === undefined ? undefined : { hex: typed };
  },
  (typed) => (/^[a-z]+$/i.test(typed) ? suggestion(typed, COMMAND_NAMES) : message('giveTwoHexDigits')),
).meta({ examples: COMMAND_NAMES });

const clock = scalar(
  message('expectedClockMove'),
  (typed): { to: Date } | { seconds: number } | undefined => {
    const step = /^\+?(\d{1,6}) ?([smhd])$/i.exec(typed);
    const to = parseTime(typed);
    return step ? { seconds: Number(step[1]) * UNIT_SECONDS[step[2].toLowerCase()] } : to && { to };
  },
);

export interface Matcher {
  oneOf?: string[];
  not?: string[];
  min?: string;
  max?: string;
}

/** Those that will do, or those that will not. */
export type Codes = number[] | { not: number[] };

export interface Expectation extends Omit<z.output<typeof tests>, 'fields'> {
  fields?: Record<string, Matcher>;
  /** One of these has to hold, as well as the other keys. */
  anyOf?: Expectation[];
}

export interface Step {
  send?: z.output<typeof command>;
  with?: Record<string, string | Maker | undefined>;
  block?: string;
  do?: (typeof CARD_ACTIONS)[number];
  clock?: z.output<typeof clock>;
  /** In milliseconds. */
  wait?: number;
  fault?: object;
  headend?: Record<string, Maker | undefined>;
  centre?: string;
  as?: string;
  repeat?: number;
  steps?: Step[];
  clause?: string;
  expect?: Expectation;
  skipUnless?: Expectation;
  /** Names for fields of the answer. */
  capture?: Record<string, string>;
  /** Set by the loader. */
  line?: number;
}

export interface TypedScript {
  name: string;
  clause: string;
  card: CardNeed;
  level: Level;
  /** The values that it takes from a profile. */
  needs: string[];
  steps: Step[];
}

/** Whether a file holds a list of scripts, and not a single one. */
export const isScriptList = (content: unknown): boolean =>
  isRecord(content) && findName('scripts', Object.keys(content)) !== undefined;

export function scriptFileOf<Script>(script: z.ZodType<Script>): z.ZodType<Script[]> {
  return either(
    isScriptList,
    record({ scripts: listOf(script, 1000).min(1, refusal(message('scriptListEmpty'))) }).transform(
      ({ scripts }) => scripts,
    ),
    script.transform((single) => [single]),
  );
}

/** `requestFields` is every field name that some command takes. */
export function scriptSchema(lab: Lab, requestFields: readonly string[]): z.ZodType<TypedScript[]> {
  const products = Object.fromEntries(PRODUCTS.map((name) => [name, lab.makers[name].optional()]));
  const inline = Object.fromEntries(
    PRODUCTS.map((name) => [name, either(isRecord, lab.makers[name], text).optional()]),
  );
  const shorthand = scalar(
    message('expectedStep'),
    (typed): Step | undefined => {
      const action = findName(typed, CARD_ACTIONS);
      const send = command.safeParse(typed).data;
      return action ? { do: action } : send && { send };
    },
    (typed) => suggestion(typed, [...CARD_ACTIONS, ...COMMAND_NAMES]),
  );
  const steps: z.ZodType<Step[]> = listOf(
    z.lazy(() => step),
    10_000,
  ).min(1, refusal(message('stepListEmpty')));
  const step: z.ZodType<Step> = either(
    isRecord,
    record({
      send: command.optional(),
      with: record({
        ...Object.fromEntries(requestFields.map((name) => [name, text.optional()])),
        ...inline,
      }).optional(),
      block: hexText.optional(),
      do: choice(message('expectedCardAction'), CARD_ACTIONS).optional(),
      clock: clock.optional(),
      wait: milliseconds.optional(),
      fault: lab.faults.optional(),
      headend: record(products).optional(),
      centre: hexText.optional(),
      as: variable.optional(),
      repeat: integer(1, REPEAT_LIMIT).optional(),
      steps: steps.optional(),
      clause: text.optional(),
      expect: expectation.optional(),
      skipUnless: expectation.optional(),
      capture: mapping(text).optional(),
    }),
    shorthand,
  );
  const script = record({
    name: text.default(''),
    clause: text.default(''),
    card: choice(message('expectedCardKind'), CARD_NEEDS).default('any'),
    level: choice(message('expectedLevel'), LEVELS).optional(),
    needs: oneOrMore(variable).optional(),
    steps,
  }).transform(({ level, needs = [], ...rest }): TypedScript => ({
    ...rest,
    needs,
    level: level ?? (rest.card === 'any' ? 'standard' : 'emulator'),
  }));
  return scriptFileOf(script);
}
