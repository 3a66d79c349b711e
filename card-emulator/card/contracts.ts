/** EMM: how an operator changes the card. */
import { formatTime } from '../../src/base/broadcast-time.js';
import { asBuffer, toHex } from '../../src/base/bytes.js';
import { idClassOf } from '../../src/card/card-id.js';
import { Instruction, ReturnCode } from '../../src/card/codes.js';
import { CARD_ID_SIZE, decodeFields } from '../../src/card/fields.js';
import { TEST_PROTOCOL, unseal } from '../suite/cipher.js';
import { EMM_CONTENT, EMM_HEADER_SIZE, type EmmContent } from '../suite/emm.js';
import { broadcasterOf, masterKeyFor, type Context, type Handlers } from './handler.js';
import { BROADCASTER_LIMIT, WORK_KEY_LIMIT, newBroadcaster } from './new-card.js';
import type { Broadcaster, CardState } from './state.js';

/** The card's record for a broadcaster, made if need be. Undefined when there is no room. */
export function ensureBroadcaster(state: CardState, id: number): Broadcaster | undefined {
  if (!broadcasterOf(state, id) && state.broadcasters.length < BROADCASTER_LIMIT)
    state.broadcasters.push(newBroadcaster(id));
  return broadcasterOf(state, id);
}

/** Applies an EMM from the air or from the centre, and gives its return code. */
export function receiveEmm(emm: Buffer, context: Context): number {
  // A length of 0 is the first byte of Part 4's two.
  const headerSize = EMM_HEADER_SIZE + Number(emm[CARD_ID_SIZE] === 0);
  if (emm.length < headerSize) return ReturnCode.emmTampered;
  if (emm[headerSize - 2] !== TEST_PROTOCOL) return ReturnCode.unknownProtocol;
  const addressee = emm.subarray(0, CARD_ID_SIZE);
  const key = masterKeyFor(context.state, addressee);
  const clear = key && unseal(key, emm, headerSize);
  const content = clear && decodeFields(EMM_CONTENT, clear)?.values;
  if (!content) return ReturnCode.emmTampered;
  const contract = ensureBroadcaster(context.state, emm[headerSize - 1]);
  if (!contract) return ReturnCode.otherError;
  if (takeUpdateNumber(contract, idClassOf(addressee), content.updateNumber)) {
    changeContract(contract, content, context);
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
