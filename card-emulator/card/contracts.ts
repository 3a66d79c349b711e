/** EMM: how an operator changes the card. */
import { formatTime } from '../../src/util/broadcast-time.js';
import { asBuffer, toHex } from '../../src/util/bytes.js';
import { idClassOf } from '../../src/card/card-id.js';
import { Instruction, ReturnCode } from '../../src/card/codes.js';
import { CARD_ID_SIZE, decodeFields, encodeFields } from '../../src/card/fields.js';
import { unseal } from '../crypto/cipher.js';
import { EMM_CONTENT, EMM_FORMS, type EmmContent } from '../crypto/emm.js';
import { GRANT } from '../crypto/playback.js';
import { broadcasterOf, masterKeyFor, type Context, type Handlers } from './handler.js';
import { newBroadcaster } from './new-card.js';
import { BROADCASTER_LIMIT, GRANT_LIMIT, HOUSEHOLD_LIMIT, WORK_KEY_LIMIT } from './state-constants.js';
import type { Broadcaster, CardState } from './state.js';

/** The card's record for a broadcaster, made if need be. Undefined when there is no room. */
export function ensureBroadcaster(state: CardState, id: number): Broadcaster | undefined {
  if (!broadcasterOf(state, id) && state.broadcasters.length < BROADCASTER_LIMIT)
    state.broadcasters.push(newBroadcaster(id));
  return broadcasterOf(state, id);
}

/** Applies an EMM from the air or from the centre, and gives its return code. */
export function receiveEmm(emm: Buffer, context: Context): number {
  // A length of 0 is the first byte of two.
  const lengthSize = emm[CARD_ID_SIZE] === 0 ? 2 : 1;
  const protocolAt = CARD_ID_SIZE + lengthSize;
  if (emm.length < protocolAt + 2) return ReturnCode.emmTampered;
  const form = Object.values(EMM_FORMS).find(
    (known) => known.lengthSize === lengthSize && known.protocol === emm[protocolAt],
  );
  if (!form) return ReturnCode.unknownProtocol;
  const addressee = emm.subarray(0, CARD_ID_SIZE);
  const key = masterKeyFor(context.state, addressee);
  const clear = key && unseal(key, emm, protocolAt + 1 + form.broadcasterSize, form.tagSize);
  const content = clear && decodeFields(EMM_CONTENT, clear)?.values;
  if (!content) return ReturnCode.emmTampered;
  const broadcaster = emm.readUIntBE(protocolAt + 1, form.broadcasterSize);
  const contract = broadcaster <= 0xff ? ensureBroadcaster(context.state, broadcaster) : undefined;
  if (!contract) return ReturnCode.otherError;
  if (takeUpdateNumber(contract, idClassOf(addressee), content.updateNumber)) {
    changeContract(contract, content, context);
    changePlaybackKeys(contract, content.functions);
    changeGroups(context.state, content.functions);
    changeCard(context.state, content.functions);
  }
  return ReturnCode.ok;
}

/** A repeated or older EMM is acknowledged and has no effect. */
function takeUpdateNumber(contract: Broadcaster, idClass: number, number: number): boolean {
  if (number === 0) return true;
  if (contract.updateNumbers.some((last) => last.idClass === idClass && last.number >= number)) return false;
  contract.updateNumbers = [
    ...contract.updateNumbers.filter((last) => last.idClass !== idClass),
    { idClass, number },
  ];
  return true;
}

function changeContract(
  contract: Broadcaster,
  { expires, functions }: EmmContent,
  { state, session }: Context,
): void {
  const { workKey, tier, ppv, restriction, powerOn } = functions;
  if (workKey) {
    const others = contract.workKeys.filter(({ id }) => id !== workKey.id);
    contract.workKeys = [...others, { id: workKey.id, key: toHex(workKey.key) }].slice(-WORK_KEY_LIMIT);
  }
  Object.assign(contract, tier, ppv, restriction);
  if (tier ?? ppv) contract.expires = expires;
  if (powerOn) {
    contract.powerOn = powerOn;
    state.instructions |= Instruction.getPowerOnControl;
    session.powerOnRead = [];
  }
}

/** An entry that comes again keeps its place, so that repeats on air change nothing. */
function withEntry<Entry extends { id: number }>(
  entries: Entry[] | undefined,
  entry: Entry,
  limit: number,
): Entry[] {
  const isKnown = entries?.some(({ id }) => id === entry.id);
  return isKnown
    ? (entries ?? []).map((old) => (old.id === entry.id ? entry : old))
    : [...(entries ?? []), entry].slice(-limit);
}

/** Part 2, 2.3.2.4.2 (3) (b) and (c) */
function changePlaybackKeys(contract: Broadcaster, { grant, household }: EmmContent['functions']): void {
  if (grant)
    contract.grants = withEntry(
      contract.grants,
      { id: grant.id, bytes: toHex(encodeFields(GRANT.layout, grant)) },
      GRANT_LIMIT,
    );
  if (household)
    contract.households = withEntry(
      contract.households,
      { ...household, key: toHex(household.key) },
      HOUSEHOLD_LIMIT,
    );
}

/** A card has one group of each ID class, 1 to 7 (reference 2, 3.11.1.2). */
function changeGroups(state: CardState, { joinGroup, leaveGroup }: EmmContent['functions']): void {
  if (leaveGroup) state.groups = state.groups.filter(({ id }) => id !== toHex(leaveGroup.id));
  if (joinGroup && idClassOf(joinGroup.id) > 0) {
    const others = state.groups.filter(
      ({ id }) => idClassOf(Buffer.from(id, 'hex')) !== idClassOf(joinGroup.id),
    );
    state.groups = [...others, { id: toHex(joinGroup.id), masterKey: toHex(joinGroup.key) }].sort((a, b) =>
      a.id < b.id ? -1 : 1,
    );
  }
  if (joinGroup ?? leaveGroup) state.instructions |= Instruction.getCardIds;
}

function changeCard(state: CardState, functions: EmmContent['functions']): void {
  if (functions.nextCall) {
    state.nextCall = functions.nextCall.time && formatTime(functions.nextCall.time);
    state.instructions |= Instruction.getCallTime;
  }
  if (functions.topUp) state.balance = Math.min(0xffff, state.balance + functions.topUp.amount);
  if (functions.forceCall) state.forcedCall = true;
  if (functions.deletePassword) state.instructions |= Instruction.deletePassword;
  if (functions.reinitialise) state.instructions |= Instruction.getInitialSettings;
  if (functions.replaceCard ?? functions.disableCard) state.instructions |= Instruction.replaceCard;
  if (functions.disableCard) state.unusable = true;
}

export const contractHandlers: Handlers<'EMM'> = {
  EMM: ({ emm }, context) => ({ returnCode: receiveEmm(asBuffer(emm), context) }),
};
