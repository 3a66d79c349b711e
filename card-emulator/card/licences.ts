/** Opens what holds a content key, and wraps the key again under Km' (STD-B25 Part 2, 2.3.2.1). */
import { asBuffer, toHex } from '../../src/util/bytes.js';
import { ReturnCode } from '../../src/card/codes.js';
import { CARD_ID_SIZE, decodeFields, unsigned } from '../../src/card/fields.js';
import { KEY_SIZE, LONG_TAG_SIZE, hmac, unseal } from '../crypto/cipher.js';
import {
  LICENCE_CONTENT,
  LICENCE_HEADER_SIZE,
  LicenceProtocol,
  sealLicence,
  type Grant,
} from '../crypto/playback.js';
import { broadcasterOf } from './handler.js';
import type { CardState } from './state.js';

export interface Licence {
  broadcaster: number;
  grant: Grant;
  crid?: Uint8Array;
}

/** The Km' of a card that shares with none. Its name is household 0 and the card's ID. */
function ownWrappingKey({ masterKey }: CardState): Buffer {
  return hmac(Buffer.from(masterKey, 'hex'), 'wrap').subarray(0, KEY_SIZE);
}

/** The key that a header names, or the return code that says why the card lacks it. */
function keyFor(state: CardState, header: Buffer, day: string): Buffer | number {
  const protocol = header[0];
  const contract = broadcasterOf(state, header.readUInt16BE(1));
  const keyName = header.subarray(3);
  if (protocol === LicenceProtocol.download)
    return toHex(keyName.subarray(0, CARD_ID_SIZE)) === state.cardId
      ? Buffer.from(state.masterKey, 'hex')
      : ReturnCode.otherCard;
  if (protocol !== LicenceProtocol.wrapped) {
    const workKey = contract?.workKeys.find(({ id }) => id === keyName.at(-1));
    return workKey ? Buffer.from(workKey.key, 'hex') : ReturnCode.noWorkKey;
  }
  if (keyName.readUInt32BE() === 0)
    return toHex(keyName.subarray(4)) === state.cardId ? ownWrappingKey(state) : ReturnCode.otherHousehold;
  const household = contract?.households?.find(({ id }) => id === keyName.readUInt32BE());
  if (!household) return ReturnCode.otherHousehold;
  return day > household.expires ? ReturnCode.householdExpired : Buffer.from(household.key, 'hex');
}

/** The licence, or the return code that refuses it. */
export function openLicence(
  state: CardState,
  bytes: Uint8Array,
  protocols: number[],
  day: string,
): Licence | number {
  const sealed = asBuffer(bytes);
  if (!protocols.includes(sealed[0])) return ReturnCode.unknownProtocol;
  if (sealed.length < LICENCE_HEADER_SIZE) return ReturnCode.licenceTampered;
  const key = keyFor(state, sealed.subarray(0, LICENCE_HEADER_SIZE), day);
  if (typeof key === 'number') return key;
  const clear = unseal(key, sealed, LICENCE_HEADER_SIZE, LONG_TAG_SIZE);
  const { grant, download } = (clear && decodeFields(LICENCE_CONTENT, clear)?.values.functions) ?? {};
  return grant
    ? { broadcaster: sealed.readUInt16BE(1), grant, crid: download?.crid }
    : ReturnCode.licenceTampered;
}

export function wrapLicence(state: CardState, { broadcaster, grant }: Licence, day: string): Buffer {
  const household = broadcasterOf(state, broadcaster)?.households?.findLast(
    ({ expires }) => grant.shared && day <= expires,
  );
  const [key, keyName] = household
    ? [
        Buffer.from(household.key, 'hex'),
        Buffer.concat([unsigned(4).write(household.id), Buffer.alloc(CARD_ID_SIZE)]),
      ]
    : [ownWrappingKey(state), Buffer.concat([Buffer.alloc(4), Buffer.from(state.cardId, 'hex')])];
  return sealLicence(key, [LicenceProtocol.wrapped, broadcaster, keyName], { grant });
}
