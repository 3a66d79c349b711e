/** The test suite's layouts for conditional playback (STD-B25 Part 2) and for downloads (Part 4, chapter 3). */
import { uint16Bytes } from '../../src/util/bytes.js';
import {
  boolean,
  code,
  day,
  encodeFields,
  key,
  rest,
  time,
  unsigned,
  type Values,
} from '../../src/card/fields.js';
import { KEY_SIZE, LONG_TAG_SIZE, PLAYBACK_PROTOCOL, seal } from './cipher.js';
import type { Sender } from './ecm.js';
import { functions, tierSet } from './functions.js';
import { contentKeyOf, masterKeyOf, workKeyOf } from './keys.js';

/** Whatever holds a grant starts with protocol number, broadcaster and ten bytes that name the key over it. */
export const LICENCE_HEADER_SIZE = 13;
const KEY_NAME_SIZE = 10;
export const CONTENT_ECM_HEADER_SIZE = 7;

export const LicenceProtocol = {
  keyEcm: PLAYBACK_PROTOCOL,
  aci: 0xe3,
  wrapped: 0xe4,
  download: 0xe5,
} as const;
const LICENCE_VERSION = 1;

/** A content key with its terms: the functions that 2.3.2.3.4 (3) lists, in one descriptor. */
export const GRANT = {
  tag: 0x10,
  layout: {
    id: code(4),
    key: key(KEY_SIZE),
    /** The key of a stream never leaves the card. */
    isFile: boolean,
    /** Wrapped under the household's Km', and not the card's own. */
    shared: boolean,
    expires: day,
    judgement: code(1),
    tiers: tierSet,
    price: unsigned(2),
    prepaid: boolean,
    rentalHours: unsigned(2),
    saleUntil: time,
    /** By the time in the ECM-Kc, so the preview is the start of the programme. */
    previewUntil: time,
  },
};
export type Grant = Values<typeof GRANT.layout>;

export const LICENCE_CONTENT = {
  functions: functions({
    grant: GRANT,
    download: { tag: 0x12, layout: { version: unsigned(1), crid: rest } },
  }),
};

/** Table 2-2 */
export const CONTENT_ECM = {
  oddKey: key(8),
  evenKey: key(8),
  judgement: code(1),
  time,
  recordingControl: code(1),
};

export function sealLicence(
  sealingKey: Uint8Array,
  [protocol, broadcaster, keyName]: [number, number, Buffer],
  content: Values<typeof LICENCE_CONTENT>['functions'],
): Buffer {
  const header = Buffer.concat([Buffer.of(protocol), uint16Bytes(broadcaster), keyName]);
  return seal(sealingKey, header, encodeFields(LICENCE_CONTENT, { functions: content }), LONG_TAG_SIZE);
}

function sealUnderWorkKey(protocol: number, { broadcaster, workKey }: Sender, grant: Grant): Buffer {
  const keyName = Buffer.concat([Buffer.alloc(KEY_NAME_SIZE - 1), Buffer.of(workKey)]);
  return sealLicence(workKeyOf(broadcaster, workKey), [protocol, broadcaster, keyName], { grant });
}

/** Table 2-3 */
export function sealKeyEcm(sender: Sender, grant: Grant): Buffer {
  return sealUnderWorkKey(LicenceProtocol.keyEcm, sender, grant);
}

/** Table 3-1 */
export function sealAci(sender: Sender, grant: Grant): Buffer {
  return sealUnderWorkKey(LicenceProtocol.aci, sender, grant);
}

/** Part 4, table 3-1. The card's ID and the content key's make up the licence's own. */
export function sealDownloadLicence(
  { to, broadcaster, crid }: { to: string; broadcaster: number; crid: string },
  grant: Grant,
): Buffer {
  const keyName = Buffer.concat([Buffer.from(to, 'hex'), unsigned(4).write(grant.id)]);
  const download = { version: LICENCE_VERSION, crid: Buffer.from(crid) };
  return sealLicence(masterKeyOf(to), [LicenceProtocol.download, broadcaster, keyName], { grant, download });
}

export function sealContentEcm(
  broadcaster: number,
  contentKeyId: number,
  content: Values<typeof CONTENT_ECM>,
): Buffer {
  const header = Buffer.concat([
    Buffer.of(PLAYBACK_PROTOCOL),
    uint16Bytes(broadcaster),
    unsigned(4).write(contentKeyId),
  ]);
  return seal(
    contentKeyOf(broadcaster, contentKeyId),
    header,
    encodeFields(CONTENT_ECM, content),
    LONG_TAG_SIZE,
  );
}
