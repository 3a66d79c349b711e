/** zod types for typed files. They take a value as text, as a file gives it, or as a program would. */
import { z } from 'zod';
import { message, type Message } from '../messages/message.js';
import { parseHex, toHex } from '../util/bytes.js';
import { formatTime, parseTime, formatDayOf } from '../util/broadcast-time.js';
import { findName, suggestion } from '../util/suggest.js';

type Scalar = string | number | boolean;

const OTHER_SHAPE = 'the value has the other shape';

function quote(value: unknown): string {
  const text = String(value);
  return `"${text.length > 60 ? `${text.slice(0, 60)}…` : text}"`;
}

/**
 * The message of a zod issue, as the `error` of any check takes it. zod asks for a string but never reads it, so the
 * Message itself reaches `validate`, and can still be translated.
 */
export function issueText(detail: Message): string {
  return detail as unknown as string;
}

/** The last argument of `refine`, `min` and their like, for a value that fails the check. */
export function refusal(detail: Message): { error: () => { message: string } } {
  return { error: () => ({ message: issueText(detail) }) };
}

function expecting(expected: Message): {
  error: (issue: { input?: unknown }) => { message: string };
} {
  return {
    error: ({ input }) => ({
      message: issueText(message(input === undefined ? 'valueMissing' : 'valueOfWrongShape', { expected })),
    }),
  };
}

/** A single value that `read` turns into a `Value`, or into undefined if it is not as `expected`. */
export function scalar<Value>(
  expected: Message,
  read: (text: string) => Value | undefined,
  advise?: (text: string) => Message,
): z.ZodType<Value, Scalar> {
  return z.union([z.string(), z.number(), z.boolean()], expecting(expected)).transform((input, context) => {
    const text = String(input).trim();
    const value = read(text);
    if (value !== undefined) return value;
    const problem = message('valueNotAsExpected', { value: quote(input), expected });
    const detail = advise ? message('sentences', { items: [problem, advise(text)] }) : problem;
    context.issues.push({ code: 'custom', input, message: issueText(detail) });
    return z.NEVER;
  });
}

export const text = scalar(message('expectedText'), (value) => value);

export function parseInteger(typed: string): number | undefined {
  const digits = typed.normalize('NFKC');
  return /^(0x[0-9a-f]+|\+?\d+(\.0+)?)$/i.test(digits) ? Number(digits) : undefined;
}

export function integer(lowest: number, highest: number): z.ZodType<number, Scalar> {
  return scalar(message('expectedInteger', { lowest, highest }), (typed) => {
    const value = parseInteger(typed);
    return value !== undefined && value >= lowest && value <= highest ? value : undefined;
  });
}

export function decimal(lowest: number, highest: number): z.ZodType<number, Scalar> {
  return scalar(message('expectedNumber', { lowest, highest }), (typed) => {
    const digits = typed.normalize('NFKC');
    return /^(\d+(\.\d*)?|\.\d+)$/.test(digits) && +digits >= lowest && +digits <= highest
      ? +digits
      : undefined;
  });
}

export const flag = scalar(message('expectedFlag'), (typed) =>
  /^(true|yes|on)$/i.test(typed) ? true : /^(false|no|off)$/i.test(typed) ? false : undefined,
);

export function choice<const Name extends string>(
  expected: Message,
  names: readonly Name[],
): z.ZodType<Name, Scalar> {
  return scalar(
    expected,
    (typed) => findName(typed, names),
    (typed) => suggestion(typed, names),
  ).meta({ examples: [...names] });
}

/** Gives upper-case hex without separators. */
export function hex(size?: number): z.ZodType<string, Scalar> {
  return scalar(
    size === undefined ? message('expectedHex') : message('expectedHexOfSize', { size }),
    (typed) => {
      const bytes = parseHex(typed);
      return bytes && bytes.length === (size ?? bytes.length) ? toHex(bytes) : undefined;
    },
  );
}

/** Gives ISO 8601 in JST, which sorts as text. */
export const time = scalar(message('expectedTime'), (typed) => {
  const parsed = parseTime(typed);
  return parsed && formatTime(parsed);
});

export const day = scalar(message('expectedDate'), (typed) => {
  const parsed = parseTime(typed);
  return parsed && formatDayOf(parsed);
});

const STATE_FILE_NOUNS = { card: 'cardNoun', receiver: 'receiverNoun', profile: 'profileNoun' } as const;

/** The keys that a state file begins with. `content` is what the file holds, and `command` makes one. */
export function formatAndVersion<Format extends string, Version extends number>(
  format: Format,
  version: Version,
  content: keyof typeof STATE_FILE_NOUNS,
  command: string,
): { format: z.ZodType<Format, Scalar>; version: z.ZodType<Version, Scalar> } {
  const noun = message(STATE_FILE_NOUNS[content]);
  return {
    format: scalar(
      message('expectedFormat', { format }),
      (typed) => (typed.toLowerCase() === format ? format : undefined),
      () => message('makeStateFile', { noun, command }),
    ),
    version: scalar(
      message('expectedFormatVersion', { version }),
      (typed) => (Number(typed) === version ? version : undefined),
      () => message('updateToReadFile', { noun }),
    ),
  };
}

export function listOf<Item extends z.ZodType>(item: Item, limit: number): z.ZodArray<Item> {
  return z
    .array(item, expecting(message('expectedList')))
    .max(limit, refusal(message('listTooLong', { limit })));
}

export function areDistinct(values: readonly unknown[]): boolean {
  return new Set(values).size === values.length;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A mapping with keys of the user's choice. */
export function mapping<Value>(value: z.ZodType<Value>): z.ZodType<Record<string, Value>> {
  return z
    .record(z.string(), value, expecting(message('expectedMapping')))
    .refine((entries) => Object.keys(entries).length > 0, refusal(message('mappingEmpty')));
}

/** Picks a schema by the shape of the value, so that a mistake is reported in the terms of the one that was meant. */
export function either<First, Second>(
  isFirst: (value: unknown) => boolean,
  first: z.ZodType<First>,
  second: z.ZodType<Second>,
): z.ZodType<First | Second> {
  const only = <Value>(schema: z.ZodType<Value>, side: boolean): z.ZodType<Value> =>
    z.preprocess((input, context) => {
      if (isFirst(input) !== side) context.issues.push({ code: 'custom', input, message: OTHER_SHAPE });
      return input;
    }, schema);
  return z.union([only(first, true), only(second, false)]);
}

/** The issues of a failed parse, with those of each `either` taken from the side that was meant. */
export function meantIssues(issues: readonly z.core.$ZodIssue[]): z.core.$ZodIssue[] {
  return issues.flatMap((issue) => {
    const sides = issue.code === 'invalid_union' ? issue.errors : [];
    const meant = sides.filter((side) => side.at(0)?.message !== OTHER_SHAPE);
    if (meant.length === sides.length) return [issue];
    return meantIssues(meant.flat()).map((inner) => ({ ...inner, path: [...issue.path, ...inner.path] }));
  });
}

/** A mapping whose keys may be in any letter case. An unknown key is a mistake, and gets a suggestion. */
export function record<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodType<z.output<z.ZodObject<Shape>>, z.input<z.ZodObject<Shape>>> {
  const names = Object.keys(shape);
  const strict = z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? refusal(
            message('keyUnknown', {
              key: quote(issue.keys[0]),
              suggestion: suggestion(issue.keys[0], names),
            }),
          ).error()
        : expecting(message('expectedMappingWithKeys', { keys: names.slice(0, 3).join(', ') })).error(issue),
  });
  return z.preprocess(
    (value: z.input<z.ZodObject<Shape>>): unknown =>
      isRecord(value)
        ? Object.fromEntries(Object.entries(value).map(([key, item]) => [findName(key, names) ?? key, item]))
        : value,
    strict,
  );
}
