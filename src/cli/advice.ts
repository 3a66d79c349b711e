/**
 * Adds a cure to the reason why packets stay scrambled. The reason itself names no flag, since reports, the page and
 * both programs share it.
 */
import { message, type Message } from '../messages/message.js';

interface EmmSwitch {
  /** As the user would type it. */
  flag: string;
  isOn: boolean;
}

const CURED_BY_EMMS = ['noWorkKey', 'tierNotContracted', 'tierExpired'];

let emmSwitch: EmmSwitch | undefined;

/** For a command that can send EMMs to the card. */
export function setEmmSwitch(given: EmmSwitch): void {
  emmSwitch = given;
}

/** Adds to the line about `reason` how to cure it from this command. */
export function withCure(problem: Message, reason: string, emmsSent: number): Message {
  if (!CURED_BY_EMMS.includes(reason)) return problem;
  if (!emmSwitch) return message('sendEmmsWithDescramble', { problem });
  if (!emmSwitch.isOn) return message('sendEmmsWithFlag', { problem, flag: emmSwitch.flag });
  return message(emmsSent > 0 ? 'emmsNowSent' : 'noEmmInStream', { problem });
}
