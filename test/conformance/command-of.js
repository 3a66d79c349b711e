import { CLA, commandWithIns } from '../../src/card/commands.js';
import { parsePattern } from '../../src/conformance/pattern.js';

/** The command that a step sends, where that is known before it runs. */
export function commandOf({ send }) {
  if (!send || 'name' in send) return send?.name;
  const [cla, ins] = (parsePattern(send.hex.split('$')[0]) ?? []).map((byte) => parseInt(byte, 16));
  return cla === CLA ? commandWithIns(ins) : undefined;
}
