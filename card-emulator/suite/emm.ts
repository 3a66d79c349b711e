/** The test suite's EMM (STD-B25 table 3-2). */
import {
  CARD_ID_SIZE,
  bytes,
  code,
  day,
  encodeFields,
  key,
  time,
  unsigned,
  type Values,
} from '../../src/card/fields.js';
import { KEY_SIZE, TAG_SIZE, TEST_PROTOCOL, seal } from './cipher.js';
import { boolean, functions, tierSet } from './functions.js';
import { masterKeyOf } from './keys.js';

/** Card ID, length, protocol number and broadcaster travel in the clear. */
export const EMM_HEADER_SIZE = CARD_ID_SIZE + 3;

export const EMM_CONTENT = {
  /** 0 is unnumbered, and is always applied. */
  updateNumber: unsigned(2),
  expires: day,
  functions: functions({
    workKey: { tag: 0x01, layout: { id: code(1), key: key(KEY_SIZE) } },
    tier: { tag: 0x02, layout: { tiers: tierSet } },
    ppv: { tag: 0x03, layout: { postpaid: boolean, prepaid: boolean } },
    powerOn: {
      tag: 0x04,
      layout: {
        baseDate: day,
        startOffsetDays: unsigned(1),
        periodDays: unsigned(1),
        holdHours: unsigned(1),
        networkId: code(2),
        transportStreamId: code(2),
      },
    },
    restriction: { tag: 0x05, layout: { restricted: boolean } },
    joinGroup: { tag: 0x06, layout: { id: bytes(CARD_ID_SIZE), key: key(KEY_SIZE) } },
    leaveGroup: { tag: 0x07, layout: { id: bytes(CARD_ID_SIZE) } },
    nextCall: { tag: 0x08, layout: { time } },
    topUp: { tag: 0x09, layout: { amount: unsigned(2) } },
    forceCall: { tag: 0x0a, layout: {} },
    deletePassword: { tag: 0x0b, layout: {} },
    reinitialise: { tag: 0x0c, layout: {} },
    replaceCard: { tag: 0x0d, layout: {} },
    disableCard: { tag: 0x0e, layout: {} },
  }),
};

export type EmmContent = Values<typeof EMM_CONTENT>;

/** `addressee` is a card or group ID in upper-case hex. With `isPart4` the length takes two bytes. */
export function sealEmm(
  addressee: string,
  broadcaster: number,
  content: EmmContent,
  isPart4 = false,
): Buffer {
  const clear = encodeFields(EMM_CONTENT, content);
  const length = 2 + clear.length + TAG_SIZE;
  const header = Buffer.concat([
    Buffer.from(addressee, 'hex'),
    Buffer.of(...(isPart4 ? [0] : []), length, TEST_PROTOCOL, broadcaster),
  ]);
  return seal(masterKeyOf(addressee), header, clear);
}
