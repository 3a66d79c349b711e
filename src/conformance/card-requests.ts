/** Before it answers a block, a card may ask for more time or for another IFSC (table 4-4). */
import { looseName } from '../util/suggest.js';
import { decodeBlock, encodeBlock, type SBlock } from '../iso7816/block.js';
import { parsePattern } from './pattern.js';
import type { Expectation, Step } from './schema.js';

const REQUEST_PCB: Partial<Record<SBlock['type'], string>> = { IFS: 'C1', WTX: 'C3' };

function spellsOut({ bytes = [], fields = {}, anyOf = [] }: Expectation, type: SBlock['type']): boolean {
  return (
    bytes.some((typed) => parsePattern(typed)?.[1] === REQUEST_PCB[type]) ||
    Object.entries(fields).some(
      ([field, { oneOf }]) =>
        looseName(field) === 'type' && oneOf?.some((typed) => typed.toUpperCase() === type),
    ) ||
    anyOf.some((option) => spellsOut(option, type))
  );
}

/** The block that grants what the card asks for. Undefined if it asks for nothing, or the step is about the request. */
export function grantFor({ expect, skipUnless }: Step, sent: Buffer, answer: Buffer): Buffer | undefined {
  const ours = decodeBlock(sent);
  const theirs = decodeBlock(answer);
  if (theirs.kind !== 'S' || theirs.isResponse || !REQUEST_PCB[theirs.type]) return undefined;
  // A request of ours has only one right answer.
  if (ours.kind === 'S' && !ours.isResponse) return undefined;
  if ([expect, skipUnless].some((expectation) => expectation && spellsOut(expectation, theirs.type)))
    return undefined;
  return encodeBlock({ ...theirs, isResponse: true });
}
