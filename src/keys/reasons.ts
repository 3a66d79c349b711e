import { message, type Message } from '../messages/message.js';
import { hexNumber } from '../util/bytes.js';
import { describeReturnCode, meaningOfReturnCode } from '../card/codes.js';

/** Why packets stay scrambled. */
export interface Reason {
  /** The key under which reports count it. */
  readonly name: string;
  /** The cause and the cure, as a part of a sentence. */
  readonly explanation: string | Message;
}

export const Reasons = {
  notListed: { name: 'notListed', explanation: message('packetsNotListed') },
  otherCaSystem: { name: 'otherCaSystem', explanation: message('packetsOfOtherCaSystem') },
  ecmMissing: { name: 'ecmMissing', explanation: message('ecmMissing') },
  keyUncertain: { name: 'keyUncertain', explanation: message('keyUncertain') },
  wrongKey: { name: 'wrongKey', explanation: message('wrongKey') },
  otherCipher: { name: 'otherCipher', explanation: message('otherCipher') },
  operatorSecret: { name: 'operatorSecret', explanation: message('needsOperatorSecret') },
  transportError: { name: 'transportError', explanation: message('packetsMarkedDamaged') },
  deadline: { name: 'deadline', explanation: message('keyTooLate') },
} satisfies Record<string, Reason>;

export function cardFailureReason(sentence: string | Message, isLinkFailure: boolean): Reason {
  return {
    name: isLinkFailure ? 'noCard' : 'cardError',
    explanation: message('quotedSentence', { sentence }),
  };
}

export function refusalReason(returnCode: number): Reason {
  const { name } = describeReturnCode(returnCode);
  const meaning = meaningOfReturnCode(returnCode);
  return { name, explanation: message('ecmRefused', { meaning, code: hexNumber(returnCode, 4) }) };
}
