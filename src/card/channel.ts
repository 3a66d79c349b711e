import { message } from '../messages/message.js';
import { asBuffer } from '../util/bytes.js';
import { systemClock, withDeadline, type Clock } from '../util/clock.js';
import { DirdError, asMessage, detailOf } from '../util/errors.js';
import { SerialQueue } from '../util/serial-queue.js';
import { Pause } from '../readers/pause.js';
import { AnswerLost, CardError, connectionClosed, type CardLink } from '../readers/reader.js';
import { encodeRequest } from './codec.js';
import { withIfscHint } from './ifsc-hint.js';

/** How long a command may take. A real card takes well under a second, but may first have to serve other programs. */
const DEFAULT_DEADLINE_MS = 5000;

/**
 * The pause before each repeat of a command whose answer was lost. Sixteen tries get through a line that loses every
 * other answer, and the pauses leave the card to others if it is this very command that silences it.
 */
const REPEAT_PAUSES_MS = [0, 0, 0, 100, 100, 200, 200, 400, 400, 800, 800, 1000, 1000, 1000, 1000];

/** One command and what came of it. The response holds keys: do not log it as it is. */
export interface Exchange {
  /** The command APDU. */
  command: Buffer;
  /** The response APDU with its status word, or why none came. */
  response: Buffer | CardError;
  /** How long the exchange took. */
  milliseconds: number;
}

/** How to talk to a card. */
export interface CardOptions {
  /** How long one command may take. The default is 5,000 ms, and on a serial reader as long as T=1 can go on trying. */
  deadlineMs?: number;
  /** Try the parameters of an ACAS card first. Either way the other kind is tried next. */
  acas?: boolean;
  /** Told of every APDU. */
  onExchange?: (exchange: Exchange) => void;
  /** @internal */
  clock?: Clock;
}

export function asCardError(cause: unknown): CardError {
  if (cause instanceof CardError) return cause;
  const detail =
    cause instanceof DirdError ? asMessage(cause) : message('readerFailed', { cause: detailOf(cause) });
  return new CardError('lost', detail, { cause });
}

/** Whether a link can be used again after this error. After any other, a late answer could pass for the next one. */
export function linkSurvives({ kind }: CardError): boolean {
  return kind === 'status' || kind === 'refused' || kind === 'bad-response' || kind === 'unanswered';
}

function answersKeepGettingLost(cause: unknown): CardError {
  return new CardError('unanswered', message('cardAnswersKeepGettingLost'), { cause });
}

/** Sends APDUs to a link one at a time, each with a deadline. */
export class Channel {
  private readonly queue = new SerialQueue();
  private failure: CardError | undefined;
  private holders = 0;
  private release: (() => Promise<void>) | undefined;
  private onClose: (() => void) | undefined;
  private readonly clock: Clock;
  private readonly pause: Pause;
  /** Set when a command has used up its tries. The next ones get one each, until one is answered. */
  private losesEveryAnswer = false;

  constructor(
    readonly link: CardLink,
    private readonly options: CardOptions,
  ) {
    this.clock = options.clock ?? systemClock;
    this.pause = new Pause(this.clock);
  }

  get hasFailed(): boolean {
    return this.failure !== undefined;
  }

  /** After a lost answer the link is recovered, and a `repeatable` command is sent again. */
  transmit(command: Buffer, repeatable = false): Promise<Buffer> {
    return this.repeating(() => this.transmitPart(command, repeatable), repeatable);
  }

  /**
   * Sends one of the commands of a `repeating` piece of work. It is not sent again alone, since a reset makes the card
   * forget the others.
   */
  transmitPart(command: Buffer, repeatable: boolean): Promise<Buffer> {
    return this.queue.run(async () => {
      if (this.failure) throw this.failure;
      try {
        return await this.recovering(() => this.sendOnce(command, repeatable));
      } catch (cause) {
        const error = asCardError(cause);
        if (!linkSurvives(error)) this.failure = error;
        if (!['lost', 'timeout', 'unanswered'].includes(error.kind)) throw error;
        const plain = asMessage(error);
        const detail = await withIfscHint(plain, command, this.link.atr);
        if (detail === plain) throw error;
        throw error instanceof AnswerLost
          ? new AnswerLost({ cause: error.cause }, detail)
          : new CardError(error.kind, detail, { cause: error });
      }
    });
  }

  /** Runs `work`, and runs it again for as long as its answer is lost, within limits. */
  async repeating<Result>(work: () => Promise<Result>, repeatable: boolean): Promise<Result> {
    if (!repeatable) return work();
    for (let losses = 0; ; losses++) {
      try {
        const result = await work();
        this.losesEveryAnswer = false;
        return result;
      } catch (error) {
        if (!(error instanceof AnswerLost)) throw error;
        this.losesEveryAnswer ||= losses === REPEAT_PAUSES_MS.length;
        if (this.losesEveryAnswer) throw answersKeepGettingLost(error);
        await this.pause.wait(REPEAT_PAUSES_MS[losses]);
      }
    }
  }

  /**
   * Runs `work`, and recovers the link if its answer is lost. Recovery has limits of its own, so it does not count
   * against the command's deadline.
   */
  private async recovering<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      if (error instanceof AnswerLost) await this.link.recover?.(encodeRequest('INT', {}, false));
      throw error;
    }
  }

  private async sendOnce(command: Buffer, repeatable: boolean): Promise<Buffer> {
    const { clock } = this;
    const { deadlineMs = this.link.deadlineMs ?? DEFAULT_DEADLINE_MS, onExchange } = this.options;
    const late = (): CardError =>
      new CardError('timeout', message('cardTimedOut', { seconds: deadlineMs / 1000 }));
    const started = clock.now();
    const answer = new Promise<Uint8Array>((resolve, reject) => {
      this.onClose = () => reject(asCardError(this.failure));
      this.link.transmit(command, repeatable).then(resolve, reject);
    });
    const response = await withDeadline(clock, deadlineMs, answer, late).then(asBuffer, asCardError);
    onExchange?.({ command, response, milliseconds: clock.now() - started });
    if (response instanceof CardError) throw response;
    return response;
  }

  /**
   * Keeps other programs off the card until the function that it gives is called. Holds may overlap. If the card
   * cannot be held, the next command fails with the reason.
   */
  async hold(): Promise<() => Promise<void>> {
    await this.queue.run(async () => {
      try {
        if (this.holders++ > 0 || this.failure) return;
        this.release = await this.repeating(() => this.recovering(async () => this.link.hold?.()), true);
      } catch (cause) {
        const error = asCardError(cause);
        // The channel is of no more use, and the kind has to say so.
        this.failure ??= linkSurvives(error) ? new CardError('lost', asMessage(error), { cause }) : error;
      }
    });
    return () =>
      this.queue.run(async () => {
        if (--this.holders === 0 && !this.failure) await this.release?.();
      });
  }

  /** Closes the link. It also ends the call under way, whose deadline would keep the process alive. */
  close(): Promise<void> {
    this.failure ??= connectionClosed();
    this.onClose?.();
    this.pause.end();
    return this.link.close();
  }
}
