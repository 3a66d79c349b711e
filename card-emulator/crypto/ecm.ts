/** The test suite's ECM (STD-B25 table 3-1), and the contract information of CHK, which is an ECM without keys. */
import {
  boolean,
  code,
  day,
  encodeFields,
  key,
  time,
  unsigned,
  type Layout,
  type Values,
} from '../../src/card/fields.js';
import { TEST_PROTOCOL, seal } from './cipher.js';
import { functions, tierSet } from './functions.js';
import { workKeyOf } from './keys.js';

/** Protocol number, broadcaster and work key ID travel in the clear. */
export const ECM_HEADER_SIZE = 3;

export const Judgement = { free: 0, tier: 1, ppv: 2, tierOrPpv: 3 } as const;

const PPV_OFFER = {
  programmeNumber: unsigned(2),
  prepaid: boolean,
  price: unsigned(2),
  /** The whole price with the right to record. */
  recordingPrice: unsigned(2),
  previewSeconds: unsigned(2),
  previewUntil: time,
  saleUntil: time,
  /** A purchase covers repeats under the same programme number through this day (reference 1, section 7). */
  repeatsUntil: day,
  reservationDeadline: code(2),
};

const conditions = functions({
  tier: { tag: 0x01, layout: { tiers: tierSet } },
  ppv: { tag: 0x02, layout: PPV_OFFER },
});

export const ECM_CONTENT = {
  oddKey: key(8),
  evenKey: key(8),
  judgement: code(1),
  time,
  recordingControl: code(1),
  conditions,
};
/** Part 4, table 2-1 */
export const AES_CAMELLIA_ECM_CONTENT = { ...ECM_CONTENT, oddKey: key(16), evenKey: key(16) };
export const CONTRACT_INFO_CONTENT = { judgement: code(1), recordingControl: code(1), conditions };

export type PpvOffer = Values<typeof PPV_OFFER>;
/** The terms on which a programme may be watched. */
export type Terms = Values<typeof CONTRACT_INFO_CONTENT>;

export interface Sender {
  broadcaster: number;
  workKey: number;
}

export function sealUnderWorkKey<L extends Layout>(
  { broadcaster, workKey }: Sender,
  layout: L,
  content: Values<L>,
  protocol: number = TEST_PROTOCOL,
): Buffer {
  return seal(
    workKeyOf(broadcaster, workKey),
    Buffer.of(protocol, broadcaster, workKey),
    encodeFields(layout, content),
  );
}
