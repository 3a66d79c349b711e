/** The test suite's EMM (STD-B25 table 3-2). */
import { POWER_ON_WINDOW } from '../../src/card/commands.js';
import {
  CARD_ID_SIZE,
  boolean,
  bytes,
  code,
  day,
  encodeFields,
  key,
  time,
  unsigned,
  type Values,
} from '../../src/card/fields.js';
import { KEY_SIZE, LONG_TAG_SIZE, PLAYBACK_PROTOCOL, TAG_SIZE, TEST_PROTOCOL, seal } from './cipher.js';
import { functions, tierSet } from './functions.js';
import { GRANT } from './playback.js';
import { masterKeyOf } from './keys.js';

/** Card ID, length, protocol number and broadcaster travel in the clear. */
export const EMM_FORMS = {
  part1: { lengthSize: 1, protocol: TEST_PROTOCOL, broadcasterSize: 1, tagSize: TAG_SIZE },
  // Table 2-4
  part2: { lengthSize: 2, protocol: PLAYBACK_PROTOCOL, broadcasterSize: 2, tagSize: LONG_TAG_SIZE },
  // Table 2-2
  part4: { lengthSize: 2, protocol: TEST_PROTOCOL, broadcasterSize: 1, tagSize: TAG_SIZE },
};

export const EMM_CONTENT = {
  /** 0 is unnumbered, and is always applied. */
  updateNumber: unsigned(2),
  expires: day,
  functions: functions({
    workKey: { tag: 0x01, layout: { id: code(1), key: key(KEY_SIZE) } },
    tier: { tag: 0x02, layout: { tiers: tierSet } },
    ppv: { tag: 0x03, layout: { postpaid: boolean, prepaid: boolean } },
    powerOn: { tag: 0x04, layout: POWER_ON_WINDOW },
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
    grant: GRANT,
    household: { tag: 0x11, layout: { id: unsigned(4), key: key(KEY_SIZE), expires: day } },
  }),
};

export type EmmContent = Values<typeof EMM_CONTENT>;

/** `addressee` is a card or group ID in upper-case hex. */
export function sealEmm(
  addressee: string,
  broadcaster: number,
  content: EmmContent,
  form: keyof typeof EMM_FORMS,
): Buffer {
  const clear = encodeFields(EMM_CONTENT, content);
  const { lengthSize, protocol, broadcasterSize, tagSize } = EMM_FORMS[form];
  const header = Buffer.concat([
    Buffer.from(addressee, 'hex'),
    unsigned(lengthSize).write(1 + broadcasterSize + clear.length + tagSize),
    Buffer.of(protocol),
    unsigned(broadcasterSize).write(broadcaster),
  ]);
  return seal(masterKeyOf(addressee), header, clear, tagSize);
}
