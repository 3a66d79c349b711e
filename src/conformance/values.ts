/** The values that a script captures, sends and compares. */
import { message } from '../messages/message.js';
import { DirdError } from '../util/errors.js';
import { encodeTime, formatDayOf, formatTime, parseTime } from '../util/broadcast-time.js';
import { hexNumber, toHex } from '../util/bytes.js';
import { findName } from '../util/suggest.js';
import type { Field } from '../card/fields.js';
import { isRecord, parseInteger } from '../config/schema.js';
import { isExact, matchesPattern, parsePattern } from './pattern.js';
import type { Matcher } from './schema.js';

export type Value = number | string | boolean | Uint8Array | Date;

/** A mistake in the script that shows only with the values at hand. */
export class ScriptError extends DirdError {}

const TYPE_NAMES = { number: 'numberType', day: 'dayType', time: 'timeType', value: 'valueType' } as const;

export const BUILT_IN_NAMES = ['now', 'today'];
/** The script's clock starts here, so that every run is the same. */
const START = '2026-04-01T21:00:00+09:00';

export class Variables {
  now = new Date(START);
  private readonly values = new Map<string, Value>();

  private readonly secrets = new Set<string>();

  set(name: string, value: Value, isSecret = false): void {
    this.values.set(name.toLowerCase(), value);
    if (isSecret) this.secrets.add(`$${name.toLowerCase()}`);
  }

  /** A `$name` with its value, unless that is a key. */
  explain(typed: string): string {
    const text = this.text(typed);
    return text === typed || this.secrets.has(typed.toLowerCase()) ? typed : `${typed} = ${text}`;
  }

  get(name: string): Value {
    const builtIn = findName(name, BUILT_IN_NAMES);
    const value =
      builtIn === 'now' ? this.now : builtIn ? formatDayOf(this.now) : this.values.get(name.toLowerCase());
    if (value === undefined) throw new ScriptError(message('variableWithoutValue', { name }));
    return value;
  }

  /** A number takes as few bytes as it needs. */
  bytesOf = (name: string): Uint8Array => {
    const value = this.get(name);
    if (value instanceof Uint8Array) return value;
    if (value instanceof Date) return encodeTime(value);
    if (typeof value === 'string')
      return /^\d{4}-\d\d-\d\d$/.test(value)
        ? encodeTime(parseTime(value) ?? this.now).subarray(0, 2)
        : Buffer.from(value, 'latin1');
    const digits = Number(value).toString(16);
    return Buffer.from(digits.padStart(digits.length + (digits.length % 2), '0'), 'hex');
  };

  bytes(typed: string): Buffer {
    const pattern = parsePattern(typed, this.bytesOf);
    if (!pattern || !isExact(pattern)) throw new ScriptError(message('scriptValueNotHex', { value: typed }));
    return Buffer.from(pattern.join(''), 'hex');
  }

  /** The text with a lone `$name` replaced by its value. */
  text(typed: string): string {
    const name = /^\$([A-Za-z]\w*)$/.exec(typed)?.[1];
    const value = name === undefined ? typed : this.get(name);
    return typeof value === 'number' ? String(value) : show(value);
  }

  /** A typed value as a request field takes it. */
  forField(typed: string, { type }: Field<unknown>): unknown {
    if (type === 'bytes') return this.bytes(typed);
    const value = type === 'number' ? parseInteger(this.text(typed)) : parseTime(this.text(typed));
    if (value === undefined)
      throw new ScriptError(
        message('scriptValueNotOfType', { value: typed, type: message(TYPE_NAMES[type ?? 'value']) }),
      );
    return type === 'day' && value instanceof Date ? formatDayOf(value) : value;
  }
}

export function show(value: Value): string {
  if (value instanceof Uint8Array) return toHex(value, ' ');
  if (value instanceof Date) return formatTime(value);
  return typeof value === 'number' && value > 9 ? `${value} (0x${hexNumber(value, 2)})` : String(value);
}

/** Gives nested values the names `ids.0.id` and `ids.length`. */
export function flatten(value: unknown, path = '', into = new Map<string, Value>()): Map<string, Value> {
  const below = (key: string | number): string => (path === '' ? String(key) : `${path}.${key}`);
  if (value instanceof Uint8Array || value instanceof Date || typeof value !== 'object') {
    if (value !== undefined) into.set(path, value as Value);
  } else if (Array.isArray(value) || isRecord(value)) {
    for (const [key, item] of Object.entries(value)) flatten(item, below(key), into);
  }
  if (Array.isArray(value) || value instanceof Uint8Array) into.set(below('length'), value.length);
  return into;
}

/** Negative, zero or positive as `actual` is below, at or above the typed value. */
function compare(actual: Value, typed: string, variables: Variables): number {
  if (actual instanceof Uint8Array) return Buffer.compare(actual, variables.bytes(typed));
  const text = variables.text(typed);
  if (typeof actual === 'boolean') return String(actual) === text.toLowerCase() ? 0 : 1;
  if (typeof actual === 'string') {
    const day = /^\d{4}-\d\d-\d\d$/.test(actual) ? parseTime(text) : undefined;
    const expected = day ? formatDayOf(day) : text;
    return actual < expected ? -1 : Number(actual > expected);
  }
  const expected = typeof actual === 'number' ? parseInteger(text) : parseTime(text);
  if (expected === undefined)
    throw new ScriptError(
      message('scriptValueNotOfType', {
        value: typed,
        type: message(typeof actual === 'number' ? 'numberTypeWithHexAdvice' : 'timeType'),
      }),
    );
  return Number(actual) - Number(expected);
}

export function satisfies(
  actual: Value,
  { oneOf, not = [], min, max }: Matcher,
  variables: Variables,
): boolean {
  const equals = (typed: string): boolean => {
    const pattern = actual instanceof Uint8Array ? parsePattern(typed, variables.bytesOf) : undefined;
    return pattern && actual instanceof Uint8Array
      ? matchesPattern(pattern, actual)
      : compare(actual, typed, variables) === 0;
  };
  return (
    (oneOf?.some(equals) ?? true) &&
    !not.some(equals) &&
    (min === undefined || compare(actual, min, variables) >= 0) &&
    (max === undefined || compare(actual, max, variables) <= 0)
  );
}

export function describeMatcher({ oneOf, not, min, max }: Matcher, name: (typed: string) => string): string {
  const parts = [
    oneOf?.map(name).join(' or '),
    not && `not ${not.map(name).join(' or ')}`,
    min && `at least ${name(min)}`,
    max && `at most ${name(max)}`,
  ];
  return parts.filter((part) => part !== undefined).join(', and ');
}
