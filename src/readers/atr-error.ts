import type { Message } from '../messages/message.js';
import { CardError } from './reader.js';

/** A card answered its reset, but with an ATR that cannot be used. */
export class AtrError extends CardError {
  constructor(
    kind: 'bad-response' | 'wrong-card',
    detail: Message,
    readonly atr: Buffer,
  ) {
    super(kind, detail);
  }
}
