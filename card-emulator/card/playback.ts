/** KCW, KCE, KCS, KCB, KCP and KCF: our own commands for conditional playback. */
import { LAST_MJD, addSeconds, formatDayOf, formatTime, startOfDay } from '../../src/util/broadcast-time.js';
import { asBuffer } from '../../src/util/bytes.js';
import { ReturnCode, grantsKeys } from '../../src/card/codes.js';
import type { RequestOf } from '../../src/card/commands.js';
import { decodeFields } from '../../src/card/fields.js';
import { LONG_TAG_SIZE, PLAYBACK_PROTOCOL, unseal } from '../crypto/cipher.js';
import { Judgement } from '../crypto/ecm.js';
import { CONTENT_ECM, CONTENT_ECM_HEADER_SIZE, GRANT, LicenceProtocol } from '../crypto/playback.js';
import { broadcasterOf, type Handlers, type Result } from './handler.js';
import { judgeTier, ppvCode, ppvContractRefusal, saleRefusal } from './judgement.js';
import { openLicence, wrapLicence, type Licence } from './licences.js';
import { newBroadcaster } from './new-card.js';
import { PURCHASE_LIMIT } from './state-constants.js';
import type { Broadcaster, CardState } from './state.js';

/**
 * The kinds of licence that can be played. The ECM that delivers Kc is not among them, since it serves only while the
 * content is stored.
 */
const PLAYABLE = [LicenceProtocol.wrapped, LicenceProtocol.aci, LicenceProtocol.download];

interface OpenedLicence extends Licence {
  state: CardState;
  contract: Broadcaster;
  now: Date;
}

function judge({ state, contract, grant, now }: OpenedLicence): number {
  const day = formatDayOf(now);
  if (day > grant.expires) return ReturnCode.licenceExpired;
  if (grant.judgement === Judgement.free) return ReturnCode.tierViewing;
  const tierCode = judgeTier(contract, grant.tiers, day);
  if (grant.judgement === Judgement.tier || tierCode === ReturnCode.tierViewing) return tierCode;
  const refusal = ppvContractRefusal(contract, grant, day);
  if (refusal !== undefined) return refusal;
  const purchase = contract.contentPurchases?.find(({ id }) => id === grant.id);
  if (purchase && !(purchase.until !== undefined && now >= new Date(purchase.until)))
    return ppvCode(grant, 'Viewing');
  return saleRefusal(state, grant, now) ?? (purchase ? ReturnCode.rentalEnded : ppvCode(grant, 'NotBought'));
}

function isForSale({ grant }: OpenedLicence, result: number): boolean {
  return result === ppvCode(grant, 'NotBought') || result === ReturnCode.rentalEnded;
}

function buy({ state, contract, grant, now }: OpenedLicence): void {
  const { id, price, prepaid, rentalHours } = grant;
  const end = addSeconds(now, rentalHours * 3600);
  const until = rentalHours > 0 && end < startOfDay(LAST_MJD) ? formatTime(end) : undefined;
  const others = (contract.contentPurchases ?? []).filter((purchase) => purchase.id !== id);
  contract.contentPurchases = [...others, { id, until }].slice(-PURCHASE_LIMIT);
  if (prepaid) state.balance -= price;
  const entry = {
    broadcaster: contract.id,
    programmeNumber: id & 0xffff,
    time: formatTime(now),
    price,
    prepaid,
  };
  state.viewingLog.push({ serial: ++state.lastSerial, ...entry, recording: false });
}

/** Makes a handler that starts from an opened licence. */
function withLicence<Request extends { now: Date | undefined; licence: Uint8Array }, Answer>(
  answer: (opened: OpenedLicence, request: Request) => Answer,
): (request: Request, context: { state: CardState }) => Answer | { returnCode: number } {
  return (request, { state }) => {
    const { now } = request;
    if (!now) return { returnCode: ReturnCode.otherError };
    const licence = openLicence(state, request.licence, PLAYABLE, formatDayOf(now));
    if (typeof licence === 'number') return { returnCode: licence };
    const contract = broadcasterOf(state, licence.broadcaster) ?? newBroadcaster(licence.broadcaster);
    return answer({ ...licence, state, contract, now }, request);
  };
}

function licenceStatus(opened: OpenedLicence): Result<'KCS'> {
  const { broadcaster, grant, crid = Buffer.of() } = opened;
  const hasPreview = grant.previewUntil !== undefined;
  return {
    returnCode: judge(opened),
    fields: { ...grant, broadcaster, contentKeyId: grant.id, hasPreview, crid },
  };
}

function wrapped(state: CardState, licence: Licence | number, now: Date): Result<'KCW'> {
  if (typeof licence === 'number') return { returnCode: licence };
  const fields = {
    broadcaster: licence.broadcaster,
    contentKeyId: licence.grant.id,
    licence: wrapLicence(state, licence, formatDayOf(now)),
  };
  return { returnCode: ReturnCode.ok, fields };
}

function openContentEcm(opened: OpenedLicence, { contentEcm }: RequestOf<'KCP'>): Result<'KCP'> {
  const ecm = asBuffer(contentEcm);
  const { grant } = opened;
  if (ecm[0] !== PLAYBACK_PROTOCOL) return { returnCode: ReturnCode.unknownProtocol };
  if (ecm.length < CONTENT_ECM_HEADER_SIZE) return { returnCode: ReturnCode.ecmTampered };
  if (ecm.readUInt16BE(1) !== opened.broadcaster || ecm.readUInt32BE(3) !== grant.id)
    return { returnCode: ReturnCode.licenceTampered };
  const clear = unseal(grant.key, ecm, CONTENT_ECM_HEADER_SIZE, LONG_TAG_SIZE);
  const fields = clear && decodeFields(CONTENT_ECM, clear)?.values;
  if (!fields) return { returnCode: ReturnCode.ecmTampered };
  const result = judge(opened);
  const isPreview =
    isForSale(opened, result) && fields.time && grant.previewUntil && fields.time < grant.previewUntil;
  const returnCode = isPreview ? ppvCode(grant, 'Preview') : result;
  return { returnCode, fields: grantsKeys(returnCode) ? fields : undefined };
}

export const playbackHandlers: Handlers<'KCW' | 'KCE' | 'KCS' | 'KCB' | 'KCP' | 'KCF'> = {
  KCW: ({ now, keyEcm }, { state }) =>
    now
      ? wrapped(state, openLicence(state, keyEcm, [LicenceProtocol.keyEcm], formatDayOf(now)), now)
      : { returnCode: ReturnCode.otherError },

  KCE({ now, broadcaster, contentKeyId }, { state }) {
    if (!now) return { returnCode: ReturnCode.otherError };
    const held = broadcasterOf(state, broadcaster)?.grants?.find(({ id }) => id === contentKeyId);
    const grant = held && decodeFields(GRANT.layout, Buffer.from(held.bytes, 'hex'))?.values;
    return wrapped(state, grant ? { broadcaster, grant } : ReturnCode.noContentKey, now);
  },

  KCS: withLicence(licenceStatus),

  KCB: withLicence((opened) => {
    if (isForSale(opened, judge(opened))) buy(opened);
    return licenceStatus(opened);
  }),

  KCP: withLicence(openContentEcm),

  KCF: withLicence((opened) => {
    const returnCode = opened.grant.isFile ? judge(opened) : ReturnCode.licenceTampered;
    return { returnCode, fields: grantsKeys(returnCode) ? { contentKey: opened.grant.key } : undefined };
  }),
};
