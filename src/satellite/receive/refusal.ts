/** Says why an input is no signal. */
import { message } from '../../messages/message.js';
import { DirdError } from '../../util/errors.js';
import { AnyFramer } from '../../io/any-framer.js';
import { FRAME_SYMBOLS } from '../frame.js';

/** About a second of signal. */
export const SEARCH_FRAMES = 32;
const SNIFFED_SIZE = 256 << 10;
const FORMAT = message('signalFormat');

export type Finding = 'nothing' | 'syncWords' | 'unknownModes';

/** Throws if the input begins as a TS or a TLV stream does. */
export function refuseStream(bytes: Buffer): void {
  const head = Buffer.from(bytes.subarray(0, SNIFFED_SIZE));
  let framed = 0;
  new AnyFramer().frame(head, 0, head.length, 'end', (start, end) => (framed += end - start));
  if (framed > head.length / 2) throw new DirdError(message('signalIsPacketStream'));
}

export function noSignal(finding: Finding, symbols: number): DirdError {
  if (finding === 'unknownModes') return new DirdError(message('tmccModesInvalid'));
  if (symbols === 0) return new DirdError(message('signalEmpty', { format: FORMAT }));
  if (symbols < FRAME_SYMBOLS * (finding === 'nothing' ? 1 : 2))
    return new DirdError(message('signalTooShort', { format: FORMAT }));
  return new DirdError(
    finding === 'syncWords' ? message('tmccUnreadable') : message('signalNotFound', { format: FORMAT }),
  );
}
