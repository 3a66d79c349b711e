import { DirdError } from '../util/errors.js';
import type { RefusalCode } from './status.js';

const MESSAGES: Record<RefusalCode, string> = {
  passwordNeeded: 'This is over a limit that has been set. Give the password.',
  wrongPassword: 'The password is wrong. Try again.',
  tooManyTries: 'Too many wrong passwords. Wait half a minute.',
  badPassword: 'A password has 4 to 64 characters.',
  setPasswordFirst: 'Limits need a password. Set one first.',
  offerChanged: 'That offer no longer stands, and nothing was bought. Look at the present one.',
  cardRefused: 'The card refused',
  notReservable: 'That programme cannot be reserved. Choose one of a live stream that has not begun.',
  noLine: 'There is no line to the centre. Start dird with --line.',
  noCallWanted: 'The card asks for no call now.',
};

/** The viewer would not do what it was asked, and has changed nothing. */
export class Refusal extends DirdError {
  constructor(
    readonly code: RefusalCode,
    detail?: string,
  ) {
    super(detail === undefined ? MESSAGES[code] : `${MESSAGES[code]}: ${detail}.`);
  }
}
