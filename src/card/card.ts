import { asBuffer } from '../base/bytes.js';
import { systemClock, withDeadline, type Clock } from '../base/clock.js';
import { DirdError, messageOf } from '../base/errors.js';
import { SerialQueue } from '../base/serial-queue.js';
import { printable } from '../base/text.js';
import { CardError, type CardLink, type CardReader } from '../readers/reader.js';
import { decodeReply, encodeRequest, type Reply } from './codec.js';
import { ReturnCode, describeReturnCode, formatCode } from './codes.js';
import type { CommandName, RequestOf, ResponseOf } from './commands.js';

/** A real card takes well under a second, but may first have to serve other programs. */
const DEFAULT_DEADLINE_MS = 5000;

/** How to talk to a card. */
export interface CardOptions {
  /** How long one command may take. The default is 5,000 ms. */
  deadlineMs?: number;
  /** Try the parameters of an ACAS card first. Either way the other kind is tried next. */
  acas?: boolean;
  /** @internal */
  clock?: Clock;
}

/** Sends APDUs to a link one at a time, each with a deadline. */
export class Channel {
  private readonly queue = new SerialQueue();
  private failure: CardError | undefined;

  constructor(
    readonly link: CardLink,
    private readonly options: CardOptions,
  ) {}

  transmit(apdu: Uint8Array): Promise<Buffer> {
    const { clock = systemClock, deadlineMs = DEFAULT_DEADLINE_MS } = this.options;
    const late = (): CardError =>
      new CardError('timeout', `The card did not answer within ${deadlineMs / 1000} s. Insert it again.`);
    return this.queue.run(async () => {
      if (this.failure) throw this.failure;
      try {
        return asBuffer(await withDeadline(clock, deadlineMs, this.link.transmit(apdu), late));
      } catch (cause) {
        // A late answer could be taken for the next command's, so the link is not used again.
        this.failure = asCardError(cause);
        throw this.failure;
      }
    });
  }
}

export function asCardError(cause: unknown): CardError {
  if (cause instanceof CardError) return cause;
  const message = cause instanceof DirdError ? cause.message : `The card reader failed: ${messageOf(cause)}.`;
  return new CardError('lost', message, { cause });
}

/** The fields of a reply that must have succeeded. */
export function fieldsOf<Fields>(name: CommandName, { returnCode, fields }: Reply<Fields>): Fields {
  if (returnCode === ReturnCode.ok && fields) return fields;
  throw new CardError(
    'bad-response',
    `The card refused ${name} with ${formatCode(describeReturnCode(returnCode))}.`,
  );
}

/** An STD-B25 card that has answered INT. */
export class Card {
  private constructor(
    private readonly channel: Channel,
    /** Whether the card takes the parameters of ACAS. */
    readonly acas: boolean,
    /** What the card answered to INT. It holds the system key. */
    readonly settings: ResponseOf<'INT'>,
  ) {}

  /** Finds the first card in `reader` that answers INT. Rejects with a CardError. */
  static async connect(reader: CardReader, options: CardOptions = {}): Promise<Card> {
    const skip = new Set<string>();
    let firstFailure: CardError | undefined;
    for (;;) {
      const link = await reader
        .connect(skip)
        .catch((cause: unknown) => Promise.reject(firstFailure ?? asCardError(cause)));
      try {
        if (!skip.has(link.readerName))
          return await Card.initialise(new Channel(link, options), options.acas ?? false);
      } catch (error) {
        firstFailure ??= asCardError(error);
      }
      await link.close();
      if (firstFailure && skip.has(link.readerName)) throw firstFailure;
      skip.add(link.readerName);
    }
  }

  private static async initialise(channel: Channel, acasFirst: boolean): Promise<Card> {
    let refusal: Reply<ResponseOf<'INT'>> | undefined;
    for (const acas of [acasFirst, !acasFirst]) {
      const response = await channel.transmit(encodeRequest('INT', {}, acas));
      try {
        const reply = decodeReply('INT', response);
        if (reply.returnCode === ReturnCode.ok) return new Card(channel, acas, fieldsOf('INT', reply));
        refusal ??= reply;
      } catch (error) {
        if (!(error instanceof CardError)) throw error;
      }
    }
    if (refusal) fieldsOf('INT', refusal);
    throw new CardError(
      'wrong-card',
      `The card in "${printable(channel.link.readerName)}" is of another kind: it does not answer INT. Insert a B-CAS, C-CAS or ACAS card.`,
    );
  }

  get readerName(): string {
    return this.channel.link.readerName;
  }

  get atr(): Uint8Array {
    return this.channel.link.atr;
  }

  /** Sends one command, once. A refusal is a reply; a failure rejects with a CardError. */
  async call<Name extends CommandName>(
    name: Name,
    request: RequestOf<Name>,
  ): Promise<Reply<ResponseOf<Name>>> {
    return decodeReply(name, await this.channel.transmit(encodeRequest(name, request, this.acas)));
  }

  /** Lets go of the card without resetting it. */
  close(): Promise<void> {
    return this.channel.link.close();
  }
}
