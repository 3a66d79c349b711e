/** Whether a card may watch a programme: the return codes of tables 4-58 and 4-59. */
import { formatTime } from '../../src/util/broadcast-time.js';
import { ReturnCode } from '../../src/card/codes.js';
import { RecordingControl } from '../../src/card/commands.js';
import { Judgement, type PpvOffer, type Terms } from '../crypto/ecm.js';
import { PREVIEW_LIMIT } from './state-constants.js';
import type { Broadcaster, CardState } from './state.js';

/** ECMs further apart than this mean that the viewer was on another channel in between. */
const PREVIEW_GAP_SECONDS = 15;

export interface ViewingResult {
  returnCode: number;
  recordingControl: number;
  /** Set where the result is about a pay-per-view programme that the contract allows. */
  offer?: PpvOffer;
  previewSecondsLeft?: number;
}

export interface ViewingRequest {
  state: CardState;
  contract: Broadcaster;
  terms: Terms;
  day: string;
  /** Absent for CHK, which asks about a day. */
  time?: Date;
}

export function ppvCode(
  offer: Pick<PpvOffer, 'prepaid'>,
  outcome: 'Viewing' | 'Preview' | 'NotBought' | 'NotContracted' | 'Expired' | 'Restricted',
): number {
  return ReturnCode[`${offer.prepaid ? 'prepaid' : 'postpaid'}${outcome}`];
}

export function offerOf({ judgement, conditions }: Terms): PpvOffer | undefined {
  return judgement === Judgement.ppv || judgement === Judgement.tierOrPpv ? conditions.ppv : undefined;
}

export function isProgramme(
  contract: Broadcaster,
  offer: PpvOffer,
): (entry: { broadcaster: number; programmeNumber: number }) => boolean {
  return (entry) => entry.broadcaster === contract.id && entry.programmeNumber === offer.programmeNumber;
}

/**
 * Decides whether a programme may be watched, and changes nothing. One that is on sale comes back as not bought,
 * whether or not a preview is left.
 */
export function judge(viewing: ViewingRequest): ViewingResult {
  const { judgement, recordingControl } = viewing.terms;
  const offer = offerOf(viewing.terms);
  if (judgement === Judgement.free) return { returnCode: ReturnCode.tierViewing, recordingControl };
  const tierCode = judgeTier(viewing.contract, viewing.terms.conditions.tier?.tiers ?? [], viewing.day);
  if (judgement === Judgement.tier) return { returnCode: tierCode, recordingControl };
  if (!offer) return { returnCode: ReturnCode.otherError, recordingControl };
  // Reference 2, 3.15.2: a tier contract comes first.
  const isSubscriber = judgement === Judgement.tierOrPpv && tierCode === ReturnCode.tierViewing;
  return isSubscriber ? { returnCode: ReturnCode.tierViewing, recordingControl } : judgePpv(viewing, offer);
}

export function judgeTier(contract: Broadcaster, tiers: number[], day: string): number {
  if (!tiers.some((tier) => contract.tiers.includes(tier))) return ReturnCode.tierNotContracted;
  if (day > contract.expires) return ReturnCode.tierExpired;
  return contract.restricted ? ReturnCode.tierRestricted : ReturnCode.tierViewing;
}

/** The return code with which the contract refuses pay-per-view, or undefined where it allows buying. */
export function ppvContractRefusal(
  contract: Broadcaster,
  offer: Pick<PpvOffer, 'prepaid'>,
  day: string,
): number | undefined {
  if (!(offer.prepaid ? contract.prepaid : contract.postpaid)) return ppvCode(offer, 'NotContracted');
  if (day > contract.expires) return ppvCode(offer, 'Expired');
  return contract.restricted ? ppvCode(offer, 'Restricted') : undefined;
}

/** The return code that refuses a sale, or undefined where the programme can be bought now. */
export function saleRefusal(
  state: CardState,
  offer: Pick<PpvOffer, 'prepaid' | 'price' | 'saleUntil'>,
  time: Date | undefined,
): number | undefined {
  if (time && offer.saleUntil && time >= offer.saleUntil) return ReturnCode.purchaseClosed;
  if (state.viewingLog.length >= state.viewingLogCapacity) return ReturnCode.viewingLogFull;
  return offer.prepaid && state.balance < offer.price ? ReturnCode.prepaidBalanceTooLow : undefined;
}

function judgePpv({ state, contract, terms, day, time }: ViewingRequest, offer: PpvOffer): ViewingResult {
  const { recordingControl } = terms;
  const refusal = ppvContractRefusal(contract, offer, day);
  if (refusal !== undefined) return { returnCode: refusal, recordingControl };

  const purchase = state.purchases
    .filter(isProgramme(contract, offer))
    .find(({ validUntil }) => day <= validUntil);
  if (purchase) {
    const bought = purchase.recording ? RecordingControl.allowed : RecordingControl.forbidden;
    const control = recordingControl === RecordingControl.purchaserOnly ? bought : recordingControl;
    return { returnCode: ppvCode(offer, 'Viewing'), recordingControl: control, offer };
  }
  return {
    returnCode: saleRefusal(state, offer, time) ?? ppvCode(offer, 'NotBought'),
    recordingControl,
    offer,
  };
}

/** As `judge`, but grants a preview, and counts its time, where one is left (reference 1, section 6). */
export function judgeViewing(viewing: ViewingRequest & { time: Date }): ViewingResult {
  const result = judge(viewing);
  const { state, contract, time } = viewing;
  const { offer } = result;
  if (!offer || result.returnCode !== ppvCode(offer, 'NotBought')) return result;
  if (offer.previewSeconds === 0 || (offer.previewUntil && time >= offer.previewUntil)) return result;

  let preview = state.previews.find(isProgramme(contract, offer));
  if (!preview) {
    preview = {
      broadcaster: contract.id,
      programmeNumber: offer.programmeNumber,
      secondsUsed: 0,
      lastSeen: formatTime(time),
    };
    state.previews = [...state.previews, preview].slice(-PREVIEW_LIMIT);
  }
  if (preview.secondsUsed >= offer.previewSeconds) return result;
  const elapsed = Math.abs(time.getTime() - Date.parse(preview.lastSeen)) / 1000;
  preview.secondsUsed = Math.min(
    offer.previewSeconds,
    preview.secondsUsed + (elapsed > PREVIEW_GAP_SECONDS ? 1 : elapsed),
  );
  preview.lastSeen = formatTime(time);
  const untilClosed = (Number(offer.previewUntil ?? Infinity) - Number(time)) / 1000;
  const previewSecondsLeft = Math.min(offer.previewSeconds - preview.secondsUsed, untilClosed);
  return previewSecondsLeft > 0
    ? { ...result, returnCode: ppvCode(offer, 'Preview'), previewSecondsLeft }
    : result;
}
