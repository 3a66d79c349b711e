import { DirdError } from '../util/errors.js';
import { message, type PlainCode, type Message } from '../messages/message.js';
import type { RefusalCode } from './status.js';

const MESSAGES: Record<RefusalCode, PlainCode> = {
  passwordNeeded: 'passwordNeeded',
  wrongPassword: 'wrongPassword',
  tooManyTries: 'tooManyPasswordTries',
  badPassword: 'badPasswordLength',
  setPasswordFirst: 'setPasswordFirst',
  offerChanged: 'offerChanged',
  cardRefused: 'cardRefusedOrder',
  notReservable: 'notReservable',
  noLine: 'noLineToCentre',
  noCallWanted: 'noCallWantedNow',
};

/** The viewer would not do what it was asked, and has changed nothing. */
export class Refusal extends DirdError {
  /** `reason` is added to the message, as the card's reason is to `cardRefused`. */
  constructor(
    /** Why the viewer refused. */
    readonly code: RefusalCode,
    reason?: string | Message,
  ) {
    const refusal = message(MESSAGES[code]);
    super(reason === undefined ? refusal : message('refusalWithReason', { refusal, reason }));
  }
}
