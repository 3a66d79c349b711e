/** The timers and the retry count of a call to the centre (table 4-70), and the error for a line that fails. */
import { message, type Message } from '../messages/message.js';
import { DirdError } from '../util/errors.js';

export const T1_MS = 30_000;
export const T2_MS = 10_000;
export const RETRIES = 3;

/** The line failed. The card keeps its log, so the call can be made again. */
export function lineError(cause: Message): DirdError {
  return new DirdError(message('lineFailed', { cause }));
}
