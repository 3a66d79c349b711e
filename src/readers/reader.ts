/** The interfaces between dird and a card reader, and the errors that cross them. */
import { message, type Message } from '../messages/message.js';
import { DirdError } from '../util/errors.js';

/** A powered card that takes APDUs, one at a time. */
export interface CardLink {
  /** The name of the reader or slot that holds the card. */
  readonly readerName: string;
  /** The card's answer to reset. */
  readonly atr: Uint8Array;
  /** How long a command may take here, where that is longer than usual. */
  readonly deadlineMs?: number;
  /**
   * Sends a command APDU. Resolves to the response with its status word, or rejects with a CardError. The card must
   * not get the command twice unless it is `repeatable`.
   */
  transmit(apdu: Uint8Array, repeatable?: boolean): Promise<Uint8Array>;
  /** Sends a raw T=1 block and gives what comes back, if anything. Absent where the reader speaks T=1 itself. */
  exchangeBlock?(block: Uint8Array): Promise<Uint8Array>;
  /**
   * Keeps other programs off the card, as a PC/SC transaction does. Resolves to a function that lets them on again
   * and never rejects. Absent where no other program can reach the card.
   */
  hold?(): Promise<() => Promise<void>>;
  /** @internal Names a command that is to go first after another program has reset the card. */
  resumeWith?(apdu: Uint8Array): void;
  /**
   * @internal Makes the card answer again after an AnswerLost, or rejects. It resets the card only if `probe`, a command
   * that does no harm, gets no answer either.
   */
  recover?(probe: Uint8Array): Promise<void>;
  /** Resets the card, for every program that shares it. Absent where the reader cannot. */
  reset?(): Promise<void>;
  /** Lets go of the card without resetting it. Never rejects. */
  close(): Promise<void>;
}

/** A way to reach a card. Implement it to plug in hardware that dird does not know. */
export interface CardReader {
  /** Connects to a card, or rejects with a CardError. A reader with several slots passes over those named in `skip`. */
  connect(skip?: ReadonlySet<string>, signal?: AbortSignal): Promise<CardLink>;
  /**
   * @internal The preview time that was left at the last ECM. No response carries it, so only a test card inside the
   * program can tell.
   */
  previewSecondsLeft?(): number | undefined;
}

/** Why the card cannot be used. Later releases may add kinds. */
export type CardErrorKind =
  | 'no-binding'
  | 'no-service'
  | 'access-denied'
  | 'no-reader'
  | 'unknown-reader'
  | 'busy'
  | 'no-card'
  | 'wrong-card'
  | 'lost'
  | 'timeout'
  | 'unanswered'
  | 'unresponsive'
  | 'bad-response'
  | 'refused'
  | 'status';

/** A failure of the card, the reader or the way between. */
export class CardError extends DirdError {
  /** The name of the error's class. */
  override readonly name: string = 'CardError';

  /** A reader of your own rejects with one of these, so that dird can tell whether to connect again. */
  constructor(
    /** What went wrong, for a program to act on. */
    readonly kind: CardErrorKind,
    message: string | Message,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** The reader's driver has given up on a command. The link needs `recover` before the next. */
export class AnswerLost extends CardError {
  constructor(options?: ErrorOptions, detail: string | Message = message('cardAnswerLost')) {
    super('unanswered', detail, options);
  }
}

export function connectionClosed(): CardError {
  return new CardError('lost', message('cardConnectionClosed'));
}
