/** Which bytes may go to a card that holds a paid contract. What is not known to be harmless is taken for harmful. */
import { hexNumber } from '../util/bytes.js';
import { CLA, COMMANDS, commandWithIns, specOf } from '../card/commands.js';
import { APDU_HEADER_SIZE } from '../iso7816/apdu.js';
import { PROLOGUE_SIZE } from '../iso7816/block.js';

/** Table 4-7: no card has a command under these. Any other unlisted INS may be an undocumented one. */
function isInvalidIns(ins: number): boolean {
  return ins % 2 === 1 || ins >> 4 === 6 || ins >> 4 === 9;
}

/** What the APDU might change, or undefined if it only reads. */
export function harmOfApdu(apdu: Uint8Array): string | undefined {
  if (apdu.length < 2) return undefined;
  const [cla, ins] = apdu;
  const name = commandWithIns(ins);
  const hasNoData = apdu.length <= APDU_HEADER_SIZE + 1;
  if (cla !== CLA)
    return ins === COMMANDS.INT.ins && hasNoData ? undefined : `a command of class ${hexNumber(cla, 2)}`;
  if (name) return specOf(name).effect === 'reads' ? undefined : name;
  return isInvalidIns(ins) && hasNoData ? undefined : `the unknown INS ${hexNumber(ins, 2)}`;
}

export function harmOfBlock(block: Uint8Array): string | undefined {
  if (block.length > PROLOGUE_SIZE + block[2] + 1) return 'bytes beyond the end of a block';
  if (block.length < 2 || block[1] & 0x80) return undefined;
  if (block[1] & 0x20) return 'a chained command';
  // A block that breaks off is judged too, since a card might act on what it has.
  return harmOfApdu(block.subarray(PROLOGUE_SIZE, PROLOGUE_SIZE + block[2]));
}
