import { hexNumber } from '../base/bytes.js';
import { looseName } from '../base/suggest.js';
import { describeReturnCode, describeStatusWord, formatCode, type CodeInfo } from '../card/codes.js';
import { instructionNames } from '../card/describe.js';
import type { Observation } from './observation.js';
import { matchesPattern, parsePattern } from './pattern.js';
import type { Expectation } from './schema.js';
import { describeMatcher, satisfies, show, type Value, type Variables } from './values.js';

export interface Mismatch {
  field: string;
  expected: string;
  actual: string;
}

/** The fields that a path names, where `*` stands for every item of a list. */
export function fieldsAt(path: string, { fields }: Observation): [string, Value][] {
  const wanted = path.split('.').map(looseName);
  return [...fields].filter(([name]) => {
    const parts = name.split('.').map(looseName);
    return (
      parts.length === wanted.length &&
      parts.every((part, index) => part === wanted[index] || (wanted[index] === '*' && part !== 'length'))
    );
  });
}

function checkCode(
  field: string,
  expected: number[] | undefined,
  actual: number | undefined,
  describe: (code: number) => CodeInfo,
): Mismatch[] {
  if (!expected || (actual !== undefined && expected.includes(actual))) return [];
  const name = (code: number): string => formatCode(describe(code));
  return [
    {
      field,
      expected: expected.map(name).join(', or '),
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

/** Every way in which an answer differs from what is expected. A missing or malformed answer is one in itself. */
export function check(expectation: Expectation, seen: Observation, variables: Variables): Mismatch[] {
  const { bytes } = seen;
  if (expectation.noAnswer) return bytes ? [{ field: 'answer', expected: 'none', actual: seen.shown }] : [];
  if (!bytes) return [{ field: 'answer', expected: 'an answer', actual: seen.shown }];
  const patterns = expectation.bytes;
  const hasBytes = patterns?.some((typed) =>
    matchesPattern(parsePattern(typed, variables.bytesOf) ?? [], bytes),
  );
  // A script that spells out the bytes may be asking for malformed ones.
  const isMalformed =
    seen.malformed !== undefined && !patterns?.some((typed) => !/[*?]/.test(typed) && hasBytes);
  return [
    ...(isMalformed
      ? [{ field: 'layout', expected: 'a well-formed answer', actual: seen.malformed ?? '' }]
      : []),
    ...checkCode('status', expectation.status, seen.status, describeStatusWord),
    ...checkCode('returnCode', expectation.returnCode, seen.returnCode, describeReturnCode),
    ...checkInstructions(expectation, seen),
    ...checkFields(expectation, seen, variables),
    ...(patterns && !hasBytes
      ? [{ field: 'bytes', expected: patterns.join(', or '), actual: seen.shown }]
      : []),
  ];
}
