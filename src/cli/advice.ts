/** An explanation names no flag, since reports, the page and both programs share it. The running command's is added here. */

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
export function withCure(line: string, reason: string, emmsSent: number): string {
  if (!CURED_BY_EMMS.includes(reason)) return line;
  if (!emmSwitch) return `${line} "dird descramble --emm" sends the card the EMMs of a broadcast.`;
  if (!emmSwitch.isOn)
    return `${line} Add ${emmSwitch.flag}, or set DIRD_EMM=1 where no argument can be given, to send the card its EMMs.`;
  if (emmsSent > 0)
    return `${line} The card has now been sent EMMs; if another run ends the same way, ask the operator.`;
  return `${line} This stream had no EMM for the card, so receive the channel for longer.`;
}
