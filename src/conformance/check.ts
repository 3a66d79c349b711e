/** Compares an answer with what a step expects. */
import type { Message } from '../messages/message.js';
import { hexNumber } from '../util/bytes.js';
import { ReturnCode, StatusWord, explainReturnCode, explainStatusWord } from '../card/codes.js';
import { instructionNames } from '../card/describe.js';
import { pathNames } from './field-paths.js';
import type { Observation } from './observation.js';
import { matchesPattern, parsePattern } from './pattern.js';
import type { Mismatch } from './results.js';
import type { Codes, Expectation, Step } from './schema.js';
import { describeMatcher, satisfies, show, type Value, type Variables } from './values.js';

/** The fields that a path names, where `*` stands for every item of a list. */
export function fieldsAt(path: string, { fields }: Observation): [string, Value][] {
  return [...fields].filter(([name]) => pathNames(path, name));
}

function checkCode(
  field: string,
  expected: Codes | undefined,
  actual: number | undefined,
  explain: (code: number) => Message,
): Mismatch[] {
  if (!expected) return [];
  const [listed, isWanted] = Array.isArray(expected) ? [expected, true] : [expected.not, false];
  if (actual !== undefined && listed.includes(actual) === isWanted) return [];
  const name = (code: number): string => String(explain(code));
  return [
    {
      field,
      expected: isWanted ? listed.map(name).join(', or ') : `any but ${listed.map(name).join(', and ')}`,
      actual: actual === undefined ? 'none' : name(actual),
    },
  ];
}

function checkInstructions(
  { instructions: expected }: Expectation,
  { instructions: actual }: Observation,
): Mismatch[] {
  if (
    !expected ||
    (actual !== undefined && (actual & expected.set) === expected.set && !(actual & expected.clear))
  )
    return [];
  const name = (bits: number): string =>
    `${hexNumber(bits, 4)} (${instructionNames(bits).join(', ') || 'none'})`;
  const isExact = (expected.set | expected.clear) === 0xffff;
  const wanted = isExact ? name(expected.set) : `${name(expected.set)} set and ${name(expected.clear)} clear`;
  return [{ field: 'instructions', expected: wanted, actual: actual === undefined ? 'none' : name(actual) }];
}

function checkFields({ fields = {} }: Expectation, seen: Observation, variables: Variables): Mismatch[] {
  return Object.entries(fields).flatMap(([path, matcher]) => {
    const found = fieldsAt(path, seen);
    const expected = describeMatcher(matcher, (typed) => variables.explain(typed));
    if (found.length === 0) return [{ field: path, expected, actual: 'the answer has no such field' }];
    return found
      .filter(([, value]) => !satisfies(value, matcher, variables))
      .map(([field, value]) => ({
        field,
        expected,
        actual: seen.secrets.includes(field) ? 'another value (masked; see --show-keys)' : show(value),
      }));
  });
}

function checkTime({ within }: Expectation, { milliseconds = 0 }: Observation): Mismatch[] {
  return within === undefined || milliseconds <= within
    ? []
    : [{ field: 'time', expected: `at most ${within} ms`, actual: `${Math.ceil(milliseconds)} ms` }];
}

function fits(typed: string, { bytes }: Observation, variables: Variables): boolean {
  return bytes !== undefined && matchesPattern(parsePattern(typed, variables.bytesOf) ?? [], bytes);
}

function checkValues(expectation: Expectation, seen: Observation, variables: Variables): Mismatch[] {
  const patterns = expectation.bytes;
  return [
    ...checkCode('status', expectation.status, seen.status, explainStatusWord),
    ...checkCode('returnCode', expectation.returnCode, seen.returnCode, explainReturnCode),
    ...checkInstructions(expectation, seen),
    ...checkFields(expectation, seen, variables),
    ...(patterns && !patterns.some((typed) => fits(typed, seen, variables))
      ? [{ field: 'bytes', expected: patterns.join(', or '), actual: seen.shown }]
      : []),
    ...checkTime(expectation, seen),
  ];
}

/** One mismatch that says what each alternative lacks. */
function noneOf(misses: Mismatch[][]): Mismatch {
  const tell = (side: 'expected' | 'actual', mismatches: Mismatch[]): string =>
    [...new Set(mismatches.map((mismatch) => `${mismatch.field} ${mismatch[side]}`))].join(' and ');
  return {
    field: 'anyOf',
    expected: misses.map((mismatches) => tell('expected', mismatches)).join('; or '),
    actual: tell('actual', misses.flat()),
  };
}

/** Every way in which an answer differs from what is expected. A missing or malformed answer is one in itself. */
export function check(expectation: Expectation, seen: Observation, variables: Variables): Mismatch[] {
  const { anyOf, noAnswer, bytes: patterns = [] } = expectation;
  if (noAnswer) return seen.bytes ? [{ field: 'answer', expected: 'none', actual: seen.shown }] : [];
  if (!seen.bytes && !anyOf?.some((option) => option.noAnswer))
    return [{ field: 'answer', expected: 'an answer', actual: seen.shown }];
  // A script that spells out the bytes may be asking for malformed ones.
  const isSpeltOut = [...patterns, ...(anyOf ?? []).flatMap(({ bytes = [] }) => bytes)].some(
    (typed) => !/[*?]/.test(typed) && fits(typed, seen, variables),
  );
  const misses = anyOf?.map((option) => check(option, { ...seen, malformed: undefined }, variables));
  return [
    ...(seen.malformed !== undefined && !isSpeltOut
      ? [{ field: 'layout', expected: 'a well-formed answer', actual: seen.malformed }]
      : []),
    ...checkValues(expectation, seen, variables),
    ...(misses?.every(({ length }) => length > 0) ? [noneOf(misses)] : []),
  ];
}

function speaksOfStatus({ status, bytes, anyOf = [] }: Expectation = {}): boolean {
  return (status ?? bytes) !== undefined || anyOf.some(speaksOfStatus);
}

/** What makes an answer wrong, and so no reason to skip: an error status that the step ignores, or a code of no table. */
export function checkLegal({ expect, skipUnless }: Step, { status, returnCode }: Observation): Mismatch[] {
  if (status !== StatusWord.ok)
    return [expect, skipUnless].some(speaksOfStatus)
      ? []
      : checkCode('status', [StatusWord.ok], status, explainStatusWord);
  if (returnCode === undefined || Object.values<number>(ReturnCode).includes(returnCode)) return [];
  return [{ field: 'returnCode', expected: 'one that 4.3.3.5 lists', actual: hexNumber(returnCode, 4) }];
}

/** A command sent by name has to be understood, unless the script says otherwise. */
export function withGoodStatus(expectation: Expectation): Expectation {
  const { status, bytes, noAnswer, anyOf } = expectation;
  if (status || bytes || noAnswer) return expectation;
  return anyOf
    ? { ...expectation, anyOf: anyOf.map(withGoodStatus) }
    : { ...expectation, status: [StatusWord.ok] };
}
