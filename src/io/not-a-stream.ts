import { DirdError } from '../util/errors.js';

/** Without a limit, a wrong file would be read to its end before it is refused. */
export const LEADING_JUNK_LIMIT = 256 << 20;

/** The input holds no transport packet at all. */
export class NotAStreamError extends DirdError {
  override readonly name: string = 'NotAStreamError';

  constructor(bytesRead: number) {
    super(
      bytesRead === 0
        ? 'The input is empty. Give an MPEG transport stream.'
        : 'The input is not an MPEG transport stream: it has no 188, 192 or 204-byte packets, and no TLV. Give a .ts, .m2ts or .mmts recording.',
    );
  }
}
