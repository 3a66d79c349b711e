import { hexNumber } from '../util/bytes.js';
import { describeReturnCode } from '../card/codes.js';

/** Why packets stay scrambled. `name` is the key in reports. */
export interface Reason {
  readonly name: string;
  readonly explanation: string;
}

function reason(name: string, explanation: string): Reason {
  return { name, explanation };
}

export const Reasons = {
  notListed: reason(
    'notListed',
    'no PMT or MP table names an ECM for them; record the tables too, and for a second or more',
  ),
  otherCaSystem: reason(
    'otherCaSystem',
    'they belong to another CA system than that of this card or receiver',
  ),
  ecmMissing: reason(
    'ecmMissing',
    'the stream has no ECM for them; record the ECM PID too, and for a second or more',
  ),
  keyUncertain: reason('keyUncertain', 'no ECM is sure to hold their key, as at a cut, a join or a gap'),
  wrongKey: reason(
    'wrongKey',
    'the keys that were given for them do not open the video or audio; try another card, and leave the number of rounds at 4',
  ),
  otherCipher: reason('otherCipher', "the stream names no cipher that fits the card's keys"),
  operatorSecret: reason(
    'operatorSecret',
    "real 4K and 8K broadcasts need an operator's secret for the card's authentication, which dird does not hold",
  ),
  transportError: reason('transportError', 'the tuner marked them as damaged'),
  deadline: reason('deadline', 'their key did not come in time for a live stream'),
};

export function cardFailureReason(message: string, isLinkFailure: boolean): Reason {
  return reason(isLinkFailure ? 'noCard' : 'cardError', message.replace(/\.$/, ''));
}

export function refusalReason(returnCode: number): Reason {
  const { name, meaning } = describeReturnCode(returnCode);
  return reason(name, `${meaning} (return code ${hexNumber(returnCode, 4)})`);
}
