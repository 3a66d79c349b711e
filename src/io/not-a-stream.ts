import { message } from '../messages/message.js';
import { DirdError } from '../util/errors.js';

/** The input holds no transport packet at all. */
export class NotAStreamError extends DirdError {
  /** The name of the error's class. */
  override readonly name: string = 'NotAStreamError';

  /** `bytesRead` is how much input there was, which tells an empty input from a wrong one. */
  constructor(bytesRead: number) {
    super(message(bytesRead === 0 ? 'inputEmpty' : 'notAStream'));
  }
}
