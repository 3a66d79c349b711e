/** The EMM messages of STD-B25 Part 3 (3.2.8). */
import { formatDay, unwrapMjd } from '../util/broadcast-time.js';
import { toHex } from '../util/bytes.js';
import { Cursor, tryRead } from '../util/cursor.js';
import { readDisplayCycle, type DisplayCycle } from '../tables/psi/display-cycle.js';
import { DEVICE_ID_SIZE, RmpTag, readExactly, wholeDescriptors } from './layouts.js';
import type { MessageDisplay } from './state.js';

export const EXTRA_LIMIT = 20;
const CHECK_SIZE = 4;
const LENGTH_MASK = 0x3fff;
/** Table 3-23, by value. */
export const MESSAGE_KINDS = [undefined, 'new', 'change', undefined] as const;
/** Table 3-20, 11) */
export const NO_DELAY = 0xff;

/** Table 3-20 */
export interface RmpPreset extends DisplayCycle {
  group: number;
  receiverType: number;
  partialId: number;
  mask: number;
  exceptionDays: number;
  /** Receivers whose individual ID is older pass it over. An MJD of 0 excludes none. */
  validFrom: string | undefined;
  delayDays: number;
  position: number;
  /** In hex, as broadcast. */
  text: string;
}

/** Table 3-22 */
export interface RmpMessage {
  receiverId: string;
  kind: (typeof MESSAGE_KINDS)[number];
  protocol: number;
  group: number;
  messageId: number;
  /** Receiver ID, group and message ID, which a check code covers. */
  addressing: Buffer;
  content: Buffer;
}

interface Checked {
  check: Buffer;
  /** The descriptor's bytes behind the check code. */
  rest: Buffer;
  /** The groups that it also applies to. */
  others: { group: number; checkParameter: number }[];
}

export type MessageOrder =
  | { type: 'designate'; id: string }
  | ({ type: 'delete' } & Checked)
  /** `display` is absent where the expiry date is the reserved 0. */
  | ({ type: 'display'; display: MessageDisplay | undefined } & Checked);

function optionalDay(mjd: number): string | undefined {
  return mjd === 0 ? undefined : formatDay(unwrapMjd(mjd));
}

export function parsePreset(body: Buffer): RmpPreset | undefined {
  return tryRead(body, (cursor) => {
    const fixed = {
      group: cursor.uint16(),
      ...readDisplayCycle(cursor),
      receiverType: cursor.uint16(),
      partialId: cursor.uint8(),
      mask: cursor.uint8(),
      exceptionDays: cursor.uint8(),
      validFrom: optionalDay(cursor.uint16()),
      delayDays: cursor.uint8(),
    };
    const length = cursor.uint16();
    const position = cursor.uint8();
    // The length of a withdrawn message is to be ignored.
    return { ...fixed, position, text: toHex(cursor.take(fixed.erasure === 'withdrawn' ? 0 : length)) };
  });
}

/** One that is too short is left out; one that runs past the end ends the section. */
export function parseMessages(body: Buffer): RmpMessage[] {
  const messages = new Cursor(body).eachWhole((cursor) => {
    const id = cursor.take(DEVICE_ID_SIZE);
    const word = cursor.uint16();
    const bytes = cursor.take(word & LENGTH_MASK);
    if (bytes.length < 4) return undefined;
    return {
      receiverId: toHex(id),
      kind: MESSAGE_KINDS[word >> 14],
      protocol: bytes[0],
      group: bytes.readUInt16BE(1),
      messageId: bytes[3],
      addressing: Buffer.concat([id, bytes.subarray(1, 4)]),
      content: bytes.subarray(4),
    };
  });
  return messages.filter((message) => message !== undefined);
}

function otherGroups(cursor: Cursor): Checked['others'] {
  return cursor.each(() => ({ group: cursor.uint16(), checkParameter: cursor.uint16() }));
}

function readOrder(tag: number, data: Buffer, cursor: Cursor): MessageOrder | undefined {
  // Table 3-25. An ID of zeros stands for none (4.7.5).
  if (tag === RmpTag.designatedId) {
    const id = cursor.take(DEVICE_ID_SIZE);
    return id.some(Boolean) ? { type: 'designate', id: toHex(id) } : undefined;
  }
  const checked = { check: cursor.take(CHECK_SIZE), rest: data.subarray(CHECK_SIZE) };
  // Table 3-27
  if (tag === RmpTag.deletion)
    return { type: 'delete', ...checked, others: otherGroups(new Cursor(cursor.counted())) };
  if (tag !== RmpTag.display) return undefined;
  // Table 3-26
  const expires = optionalDay(cursor.uint16());
  const presetNumber = cursor.uint16();
  const extraFormat = cursor.uint8();
  const extra = cursor.take(cursor.uint16());
  if (extra.length > EXTRA_LIMIT) return undefined;
  const display =
    expires === undefined ? undefined : { expires, presetNumber, extraFormat, extra: toHex(extra) };
  return { type: 'display', ...checked, display, others: otherGroups(cursor) };
}

/** The deciphered part of an individual message. Unknown descriptors, and those out of specification, are passed over. */
export function parseMessageOrders(clear: Buffer): MessageOrder[] | undefined {
  return wholeDescriptors(clear)?.flatMap(
    ({ tag, data }) => readExactly(data, (cursor) => readOrder(tag, data, cursor)) ?? [],
  );
}
