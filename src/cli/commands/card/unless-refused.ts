import { CardError } from '../../../readers/reader.js';
import { warn } from '../../terminal.js';
import { asMessage } from '../../../util/errors.js';

/** A card that refuses one command can still tell the rest. */
export async function unlessRefused<Value>(reading: Promise<Value>): Promise<Value | undefined> {
  try {
    return await reading;
  } catch (error) {
    if (!(error instanceof CardError) || (error.kind !== 'status' && error.kind !== 'refused')) throw error;
    warn(asMessage(error));
    return undefined;
  }
}
