/** The kinds of field that commands and responses are made of. Each reads, writes and shows itself. */
import {
  FIRST_MJD,
  LAST_MJD,
  dayNumber,
  dayOf,
  decodeTime,
  encodeTime,
  formatDay,
  formatTime,
  unwrapMjd,
} from '../util/broadcast-time.js';
import { hexNumber, toHex, uint16Bytes } from '../util/bytes.js';
import { tryRead, type Cursor } from '../util/cursor.js';

export const CARD_ID_SIZE = 6;

/** One field of a command or a response. */
export interface Field<Value> {
  /** Reads the value, and moves the cursor past it. */
  read(cursor: Cursor): Value;
  /** Encodes the value. Throws a RangeError for one that the field cannot hold. */
  write(value: Value): Buffer;
  /** The value as a trace shows it. */
  show(value: Value): string;
  /** A key, which logs and traces mask. */
  secret?: boolean;
  /** How a script types it, where it can be part of a request. */
  type?: 'number' | 'bytes' | 'day' | 'time';
}

/** Fields by name, in the order of their bytes. */
export type Layout = Record<string, Field<unknown>>;
/** The values of a layout's fields, by name. */
export type Values<L> = { [Name in keyof L]: L[Name] extends Field<infer Value> ? Value : never };

export function unsigned(size: number): Field<number> {
  return {
    type: 'number',
    read: (cursor) => cursor.take(size).readUIntBE(0, size),
    write(value) {
      if (!Number.isInteger(value) || value < 0 || value >= 256 ** size) {
        throw new RangeError(`must be a whole number from 0 to ${256 ** size - 1}`);
      }
      const bytes = Buffer.alloc(size);
      bytes.writeUIntBE(value, 0, size);
      return bytes;
    },
    show: String,
  };
}

/** A number that is an identifier, and so is shown in hex. */
export function code(size: number): Field<number> {
  return { ...unsigned(size), show: (value) => `0x${hexNumber(value, size * 2)}` };
}

export const boolean: Field<boolean> = {
  read: (cursor) => cursor.uint8() !== 0,
  write: (value) => Buffer.of(Number(value)),
  show: String,
};

export function bytes(size: number): Field<Uint8Array> {
  return {
    type: 'bytes',
    read: (cursor) => cursor.take(size),
    write(value) {
      if (value.length !== size) throw new RangeError(`must be ${size} bytes`);
      return Buffer.from(value);
    },
    show: (value) => toHex(value),
  };
}

export function key(size: number): Field<Uint8Array> {
  return { ...bytes(size), secret: true };
}

/** All the bytes that are left. */
export const rest: Field<Uint8Array> = {
  type: 'bytes',
  read: (cursor) => cursor.rest(),
  write: (value) => Buffer.from(value),
  show: (value) => toHex(value),
};

/** A 16-bit length, then that many bytes. */
export const sizedBytes: Field<Uint8Array> = {
  type: 'bytes',
  read: (cursor) => cursor.take(cursor.uint16()),
  write: (value) => Buffer.concat([unsigned(2).write(value.length), value]),
  show: (value) => toHex(value),
};

/** Bytes up to a null. */
export const terminatedBytes: Field<Uint8Array> = {
  read(cursor) {
    const value: number[] = [];
    for (let byte = cursor.uint8(); byte !== 0; byte = cursor.uint8()) value.push(byte);
    return Buffer.from(value);
  },
  write: (value) => Buffer.concat([value, Buffer.of(0)]),
  show: (value) => toHex(value),
};

export function ascii(size: number): Field<string> {
  return {
    read: (cursor) => cursor.take(size).toString('latin1'),
    write: (value) => bytes(size).write(Buffer.from(value, 'latin1')),
    show: (value) => JSON.stringify(value),
  };
}

/** BCD digits, ended by F if there are fewer than fit (table 4-36). */
export function digits(size: number): Field<string> {
  return {
    read: (cursor) => toHex(cursor.take(size)).split('F')[0],
    write(value) {
      if (!/^\d*$/.test(value) || value.length > size * 2)
        throw new RangeError(`must be up to ${size * 2} digits`);
      return Buffer.from(value.padEnd(size * 2, 'F'), 'hex');
    },
    show: (value) => value,
  };
}

function checkDay(mjd: number): void {
  if (!(mjd >= FIRST_MJD && mjd <= LAST_MJD)) throw new RangeError('must be a date from 2000 to 2178');
}

/** An MJD, as "2026-04-01". */
export const day: Field<string> = {
  type: 'day',
  read: (cursor) => formatDay(unwrapMjd(cursor.uint16())),
  write(value) {
    checkDay(dayNumber(value));
    return uint16Bytes(dayNumber(value));
  },
  show: (value) => value,
};

/** MJD and BCD. Undefined stands for bytes that are no time. */
export const time: Field<Date | undefined> = {
  type: 'time',
  read: (cursor) => decodeTime(cursor.take(5)),
  write(value) {
    if (!value) return Buffer.alloc(5, 0xff);
    checkDay(dayOf(value));
    return encodeTime(value);
  },
  show: (value) => (value ? formatTime(value) : 'not a time'),
};

/** A count byte, then that many items. */
export function list<Item>(item: Field<Item>): Field<Item[]> {
  return {
    read: (cursor) => Array.from({ length: cursor.uint8() }, () => item.read(cursor)),
    write: (items) =>
      Buffer.concat([unsigned(1).write(items.length), ...items.map((value) => item.write(value))]),
    show: (items) => items.map((value) => item.show(value)).join(', '),
  };
}

export function readFields<L extends Layout>(layout: L, cursor: Cursor): Values<L> {
  return Object.fromEntries(
    Object.entries(layout).map(([name, field]) => [name, field.read(cursor)]),
  ) as Values<L>;
}

/** Undefined where the bytes do not fit the layout. `excess` counts the bytes after the last field. */
export function decodeFields<L extends Layout>(
  layout: L,
  data: Buffer,
): { values: Values<L>; excess: number } | undefined {
  return tryRead(data, (cursor) => ({ values: readFields(layout, cursor), excess: cursor.remaining }));
}

export function encodeFields<L extends Layout>(layout: L, values: Values<L>): Buffer {
  return Buffer.concat(
    Object.entries(layout).map(([name, field]) => {
      try {
        return field.write(values[name]);
      } catch (error) {
        throw error instanceof RangeError ? new RangeError(`${name} ${error.message}`) : error;
      }
    }),
  );
}
