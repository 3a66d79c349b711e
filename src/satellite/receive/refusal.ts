/** Says why an input is no signal. */
import { DirdError } from '../../util/errors.js';
import { AnyFramer } from '../../io/any-framer.js';
import { FRAME_SYMBOLS } from '../frame.js';

/** About a second of signal. */
export const SEARCH_FRAMES = 32;
const SNIFFED_SIZE = 256 << 10;
const FORMAT = 'It has to be float32 I and Q, one sample a symbol.';

export type Finding = 'nothing' | 'syncWords' | 'unknownModes';

/** Throws if the input begins as a TS or a TLV stream does. */
export function refuseStream(bytes: Buffer): void {
  const head = Buffer.from(bytes.subarray(0, SNIFFED_SIZE));
  let framed = 0;
  new AnyFramer().frame(head, 0, head.length, 'end', (start, end) => (framed += end - start));
  if (framed > head.length / 2)
    throw new DirdError(
      'The input is a stream of packets, and no signal. "dird satellite encode" makes a signal of it.',
    );
}

export function noSignal(finding: Finding, symbols: number): DirdError {
  if (finding === 'unknownModes')
    return new DirdError(
      'The TMCC of this signal names a reserved mode, or slots that do not add up to a frame.',
    );
  if (symbols === 0) return new DirdError(`The input is empty. ${FORMAT}`);
  if (symbols < FRAME_SYMBOLS * (finding === 'nothing' ? 1 : 2))
    return new DirdError(`The input has no whole frame of ISDB-S3, which takes 8.9 MB. ${FORMAT}`);
  return new DirdError(
    finding === 'syncWords'
      ? 'The input has the sync words of ISDB-S3, but no TMCC can be read. The signal is too weak, or its symbol timing slips.'
      : `No ISDB-S3 signal is found at the start of the input. ${FORMAT}`,
  );
}
