/** ECMs and EMMs of STD-B25 Part 3 (3.2.6, 3.2.7). Each parser gives undefined for what 4.8.1 or 4.8.3 discards. */
import { splitBytes, toHex } from '../util/bytes.js';
import { tryRead, Cursor } from '../util/cursor.js';
import type { Descriptor } from '../mpegts/descriptors.js';
import type { Generation, WorkKey } from './state.js';

export const CHECK_SIZE = 16;
export const DEVICE_ID_SIZE = 8;
const KEY_SIZE = 16;
const PAIR_SIZE = 16;
/** Both scramble keys, and the reserved date. */
const F0_FIXED_SIZE = 21;
export const PAIR_LIMIT = 254;

/** Table 3-10: each kind's number is its index plus one. */
export const ID_KINDS = ['model', 'maker'] as const;
export type IdKind = (typeof ID_KINDS)[number];

export const RmpTag = {
  rightsCheck: 0xe0,
  workKeys: 0xf0,
  deviceKey: 0xf1,
  dummy: 0xf2,
  f0Keys: 0xf3,
  f1Keys: 0xf4,
  revocation: 0xf5,
  designatedId: 0xfa,
  display: 0xfb,
  deletion: 0xfc,
} as const;

export interface Sealed {
  protocol: number;
  group: number;
  /** What travels in the clear, and goes into the check code. */
  header: Buffer;
  ciphered: Buffer;
  check: Buffer;
}

export type RmpEcm = { workKeyId: number } & (
  ({ form: 'f0' } & Sealed) | { form: 'f1'; protocol: number; group: number; pairs: Buffer[] }
);

export interface RmpEmm extends Sealed {
  deviceId: string;
  updateNumber: number;
}

export interface RightsCheck {
  serviceId: number;
  threshold: number;
  items: { tag: number; level: number; code: number }[];
}

/** What an EMM descriptor sets in a station's data. */
export interface EmmOrder {
  revoked?: boolean;
  notice?: string;
  f0?: WorkKey[];
  f1?: (WorkKey & { pointer: number })[];
  renewal?: Generation & { kind: IdKind };
}

function sealedRest(bytes: Buffer, cursor: Cursor): Pick<Sealed, 'header' | 'ciphered' | 'check'> {
  return {
    header: bytes.subarray(0, bytes.length - cursor.remaining),
    ciphered: cursor.take(cursor.remaining - CHECK_SIZE),
    check: cursor.take(CHECK_SIZE),
  };
}

/** Tables 3-1 and 3-4 */
export function parseEcm(body: Buffer): RmpEcm | undefined {
  return tryRead(body, (cursor): RmpEcm | undefined => {
    const protocol = cursor.uint8();
    const group = cursor.uint16();
    if ((protocol & 1) === 0) {
      const ecm = { protocol, group, workKeyId: cursor.uint8(), ...sealedRest(body, cursor) };
      return ecm.ciphered.length >= F0_FIXED_SIZE ? { form: 'f0', ...ecm } : undefined;
    }
    const [workKeyId, count] = cursor.take(7).subarray(5);
    if (count < 1 || count > PAIR_LIMIT || cursor.remaining !== count * PAIR_SIZE) return undefined;
    return {
      form: 'f1',
      protocol,
      group,
      workKeyId,
      pairs: splitBytes(cursor.rest(), PAIR_SIZE),
    };
  });
}

/** Undefined unless the descriptors fill the bytes exactly. */
export function wholeDescriptors(bytes: Buffer): Descriptor[] | undefined {
  return tryRead(bytes, (cursor) => cursor.each(() => ({ tag: cursor.uint8(), data: cursor.counted() })));
}

/** A descriptor that is longer or shorter than its table says is out of specification. */
export function readExactly<Value>(data: Buffer, read: (cursor: Cursor) => Value): Value | undefined {
  return tryRead(data, (cursor) => {
    const value = read(cursor);
    return cursor.remaining === 0 ? value : undefined;
  });
}

/** The deciphered part of an ECM-F0. A check whose count is 0 is as good as absent (3.2.6.4). */
export function parseRightsChecks(clear: Buffer): RightsCheck[] | undefined {
  const read = (cursor: Cursor): RightsCheck => ({
    serviceId: cursor.uint16(),
    threshold: cursor.uint8(),
    items: cursor.times(cursor.uint8(), () => ({
      tag: cursor.uint8(),
      level: cursor.uint8(),
      code: cursor.uint32(),
    })),
  });
  return wholeDescriptors(clear.subarray(F0_FIXED_SIZE))
    ?.flatMap(({ tag, data }) => (tag === RmpTag.rightsCheck ? (readExactly(data, read) ?? []) : []))
    .filter(({ threshold }) => threshold > 0);
}

/** Table 3-9. One that is too short is left out; one that runs past the end ends the section. */
export function parseEmms(body: Buffer): RmpEmm[] {
  const emms = new Cursor(body).eachWhole((section) => {
    const id = section.take(DEVICE_ID_SIZE);
    const content = section.counted();
    const bytes = Buffer.concat([id, Buffer.of(content.length), content]);
    return tryRead(bytes, (cursor) => ({
      deviceId: toHex(cursor.take(DEVICE_ID_SIZE + 1).subarray(0, -1)),
      protocol: cursor.uint8(),
      group: cursor.uint16(),
      updateNumber: cursor.uint16(),
      ...sealedRest(bytes, cursor),
    }));
  });
  return emms.filter((emm) => emm !== undefined);
}

const oddAndEven = <Value>(read: () => Value): Value[] => [read(), read()];

const f0Keys = (cursor: Cursor): WorkKey[] =>
  oddAndEven(() => ({ id: cursor.uint8(), key: toHex(cursor.take(KEY_SIZE)) }));

function f1Keys(cursor: Cursor): EmmOrder['f1'] {
  const keys = oddAndEven(() => ({
    id: cursor.uint8(),
    pointer: cursor.uint8(),
    key: toHex(cursor.take(KEY_SIZE)),
  }));
  return keys.every(({ pointer }) => pointer < PAIR_LIMIT) ? keys : undefined;
}

const ORDER_READERS: Partial<Record<number, (cursor: Cursor) => EmmOrder | undefined>> = {
  // Table 3-13. Beside a raised flag the keys mean nothing, so none is kept.
  [RmpTag.workKeys](cursor) {
    const flag = cursor.uint8();
    const f0 = f0Keys(cursor);
    const f1 = f1Keys(cursor);
    if (flag === 1) return { revoked: true, f0: [], f1: [] };
    return flag === 0 && f1 ? { revoked: false, notice: '', f0, f1 } : undefined;
  },
  // Table 3-14
  [RmpTag.deviceKey](cursor) {
    const kind = cursor.uint8();
    const number = cursor.uint8();
    const parameter = toHex(cursor.take(4));
    const isValid = kind >= 1 && kind <= ID_KINDS.length && number > 0;
    return isValid ? { renewal: { kind: ID_KINDS[kind - 1], number, parameter } } : undefined;
  },
  // Tables 3-16 and 3-17
  [RmpTag.f0Keys]: (cursor) => ({ f0: f0Keys(cursor) }),
  [RmpTag.f1Keys](cursor) {
    const f1 = f1Keys(cursor);
    return f1 && { f1 };
  },
  // Table 3-18
  [RmpTag.revocation](cursor) {
    const flag = cursor.uint8();
    const notice = toHex(cursor.rest());
    return flag <= 1 ? { revoked: flag === 1, notice } : undefined;
  },
};

/** The deciphered part of an EMM. Unknown descriptors, and those out of specification, are passed over. */
export function parseEmmOrders(clear: Buffer): EmmOrder[] | undefined {
  return wholeDescriptors(clear)?.flatMap(({ tag, data }) => {
    const read = ORDER_READERS[tag];
    return (read && readExactly(data, read)) ?? [];
  });
}
