/** CRQ, UDT, UTN and UUR: when the card wants to call, and how a call ends (reference 2, 3.7 and 3.8). */
import { LAST_MJD, addSeconds, formatTime, startOfDay } from '../../src/util/broadcast-time.js';
import { Instruction, ReturnCode } from '../../src/card/codes.js';
import { HOST_NUMBER, PHONE_NUMBER } from '../crypto/call.js';
import type { Context, Handlers } from './handler.js';
import type { CardState } from './state.js';

const CALL_INTERVAL_SECONDS = 30 * 86_400;
const RETRY_INTERVAL_SECONDS = 600;
const CALL_ATTEMPTS = 3;
/** A log this full makes the card call before its time. */
const NEARLY_FULL = 3 / 4;

function schedule(state: CardState, time: Date): void {
  state.nextCall = formatTime(new Date(Math.min(time.getTime(), startOfDay(LAST_MJD).getTime())));
  state.instructions |= Instruction.getCallTime;
}

function askForCall({ session }: Context): void {
  session.call = { stage: 'dialling' };
  session.instructions |= Instruction.call;
}

/** `nextCall` comes from the centre. */
export function endCall({ state, session }: Context, nextCall: Date | undefined): void {
  if (!session.call?.dird) {
    state.failedCalls = 0;
    state.forcedCall = false;
    state.instructions &= ~Instruction.retryOver;
    const time = nextCall ?? (session.now && addSeconds(session.now, CALL_INTERVAL_SECONDS));
    if (time) schedule(state, time);
  }
  session.call = undefined;
  session.instructions |= Instruction.hangUp;
}

/** The card tries again soon, and after three failures tells the viewer and waits a day each time. */
export function failCall({ state, session }: Context): number {
  if (!session.call?.dird) {
    state.failedCalls = Math.min(CALL_ATTEMPTS, state.failedCalls + 1);
    const isOver = state.failedCalls === CALL_ATTEMPTS;
    if (isOver) state.instructions |= Instruction.retryOver;
    if (session.now) schedule(state, addSeconds(session.now, isOver ? 86_400 : RETRY_INTERVAL_SECONDS));
  }
  session.call = undefined;
  session.instructions |= Instruction.hangUp;
  return ReturnCode.centreError;
}

export const scheduleHandlers: Handlers<'CRQ' | 'UDT' | 'UTN' | 'UUR'> = {
  CRQ({ now }, context) {
    const { state, session } = context;
    if (!now) return { returnCode: ReturnCode.otherError };
    session.now = now;
    if (session.call) return { returnCode: ReturnCode.ok };
    const isTime = state.nextCall !== undefined && now >= new Date(state.nextCall);
    const isUrgent = state.forcedCall || state.viewingLog.length >= state.viewingLogCapacity * NEARLY_FULL;
    const hasReason = isUrgent || state.viewingLog.length > 0;
    if (isTime ? hasReason : isUrgent && state.failedCalls === 0) askForCall(context);
    // Scenario 8.10: with nothing to send, the card only moves the date on.
    else if (isTime) schedule(state, addSeconds(now, CALL_INTERVAL_SECONDS));
    return { returnCode: ReturnCode.ok };
  },

  UDT(_request, { state }) {
    state.instructions &= ~Instruction.getCallTime;
    if (state.nextCall === undefined) return { returnCode: ReturnCode.noData };
    return { returnCode: ReturnCode.ok, fields: { callTime: new Date(state.nextCall) } };
  },

  UTN(_request, { session }) {
    if (session.call?.stage !== 'dialling') return { returnCode: ReturnCode.commandOutOfSequence };
    return { returnCode: ReturnCode.ok, fields: { hostNumber: HOST_NUMBER, phoneNumber: PHONE_NUMBER } };
  },

  UUR({ now }, context) {
    if (!now) return { returnCode: ReturnCode.otherError };
    if (context.session.call) return { returnCode: ReturnCode.commandOutOfSequence };
    context.session.now = now;
    if (!(context.state.instructions & Instruction.retryOver))
      return { returnCode: ReturnCode.callNotPossible };
    askForCall(context);
    return { returnCode: ReturnCode.ok };
  },
};
