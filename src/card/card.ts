import { message } from '../messages/message.js';
import { asBuffer, splitBytes, toHex } from '../util/bytes.js';
import { SerialQueue } from '../util/serial-queue.js';
import { printable } from '../util/text.js';
import { CardError, type CardReader } from '../readers/reader.js';
import type { DisplayId } from './card-id.js';
import { CardSearch, type ConnectOptions } from './card-search.js';
import type { Channel } from './channel.js';
import { StatusError, decodeReply, encodeRequest, type Reply, isMemoryFault } from './codec.js';
import { ReturnCode, StatusWord, explainReturnCode } from './codes.js';
import { isOwnCommand, specOf, type CommandName, type RequestOf, type ResponseOf } from './commands.js';
import { withIfscHint } from './ifsc-hint.js';
import { TEST_CARD_CBC_INIT } from './own-commands.js';
import { splitOwnCommand } from './own-pieces.js';
import { asMessage } from '../util/errors.js';

/** The most message bytes in one EMG. Its other fields take nine of the 255 bytes, and a piece is a multiple of 8. */
const LARGEST_MESSAGE_PIECE = 240;

/** A period in which the receiver should stay tuned to a stream for EMMs (table 4-48). */
export type PowerOnWindow = Omit<ResponseOf<'WUI'>, 'index' | 'lastIndex'>;

/** The fields of a reply that must have succeeded. */
export function fieldsOf<Fields>(name: CommandName, { returnCode, fields }: Reply<Fields>): Fields {
  if (returnCode === ReturnCode.ok && fields) return fields;
  throw new CardError(
    'refused',
    message('cardRefusedCommand', { command: name, returnCode: explainReturnCode(returnCode) }),
  );
}

function notTheTestCard(): CardError {
  return new CardError('refused', message('testCardNeeded'));
}

/** Whether the error comes from an answer that only an STD-B25 card gives, though a faulty one. */
function isBrokenCard(error: unknown): error is CardError {
  if (isMemoryFault(error)) return true;
  return error instanceof CardError && (error.kind === 'refused' || error.kind === 'bad-response');
}

/** An STD-B25 card that has answered INT. Its methods reject with a CardError. */
export class Card {
  /** @internal Told of every reply. */
  onReply: ((name: CommandName, reply: Reply<unknown>) => void) | undefined;

  /** Commands in pieces go one at a time, since the card collects the pieces of only one. */
  private readonly piecesQueue = new SerialQueue();

  private constructor(
    private readonly channel: Channel,
    /** Whether the card takes the parameters of ACAS. */
    readonly acas: boolean,
    private initialSettings: ResponseOf<'INT'>,
    /** @internal The instruction bits of the first INT. */
    readonly firstInstructions: number,
  ) {}

  /** Finds a card in `reader` that answers INT: the first of one of `caSystemIds`, or else the first of any. */
  static connect(reader: CardReader, options: ConnectOptions = {}): Promise<Card> {
    return Card.search(reader, options).choose();
  }

  /** @internal */
  static search(reader: CardReader, options: ConnectOptions): CardSearch<Card> {
    return new CardSearch(reader, options, (channel) => Card.initialise(channel, options.acas ?? false));
  }

  private static async initialise(channel: Channel, acasFirst: boolean): Promise<Card> {
    let fault: CardError | undefined;
    for (const acas of [acasFirst, !acasFirst]) {
      const command = encodeRequest('INT', {}, acas);
      const response = await channel.transmit(command, true);
      try {
        const reply = decodeReply('INT', response);
        const card = new Card(channel, acas, fieldsOf('INT', reply), reply.instructions);
        // A card that has been reset expects INT first (reference 1, scenario 8.1).
        channel.link.resumeWith?.(command);
        return card;
      } catch (error) {
        // A bare 9000 is what many other cards say to a command that they do not know.
        if (isBrokenCard(error) && response.toString('hex') !== '9000') fault ??= error;
      }
    }
    const reader = printable(channel.link.readerName);
    throw fault ?? new CardError('wrong-card', message('cardOfAnotherKind', { reader }));
  }

  /** The name of the reader or slot that holds the card. */
  get readerName(): string {
    return this.channel.link.readerName;
  }

  /** The card's answer to reset. */
  get atr(): Uint8Array {
    return this.channel.link.atr;
  }

  /** What the card last answered to INT. It holds the system key. */
  get settings(): ResponseOf<'INT'> {
    return this.initialSettings;
  }

  /** @internal */
  get isTestCard(): boolean {
    return toHex(this.settings.cbcInit) === TEST_CARD_CBC_INIT;
  }

  /** Sends a command. A refusal is a reply, not an error. One that changes the card is never sent twice. */
  async call<Name extends CommandName>(
    name: Name,
    request: RequestOf<Name>,
  ): Promise<Reply<ResponseOf<Name>>> {
    if (isOwnCommand(name) && !this.isTestCard) throw notTheTestCard();
    const command = encodeRequest(name, request, this.acas);
    const response = await this.transmit(
      isOwnCommand(name) ? splitOwnCommand(command) : [command],
      specOf(name).effect !== 'changes',
    );
    try {
      const reply = decodeReply(name, response);
      this.onReply?.(name, reply);
      return reply;
    } catch (error) {
      if (error instanceof StatusError && error.status === StatusWord.wrongLength)
        throw new StatusError(name, error.status, await withIfscHint(asMessage(error), command, this.atr));
      throw error;
    }
  }

  /** Gives the answer to the last piece, or to the first that the card does not take. */
  private transmit(pieces: Buffer[], repeatable: boolean): Promise<Buffer> {
    if (pieces.length === 1) return this.channel.transmit(pieces[0], repeatable);
    const sendAll = async (): Promise<Buffer> => {
      for (const piece of pieces.slice(0, -1)) {
        const response = await this.channel.transmitPart(piece, true);
        if (toHex(response) !== '9000') return response;
      }
      return this.channel.transmitPart(pieces[pieces.length - 1], repeatable);
    };
    return this.piecesQueue.run(() => this.channel.repeating(() => this.together(sendAll), repeatable));
  }

  /**
   * Runs commands that belong together, with other programs kept off the card. Wait for nothing else in `work`: their
   * streams need the card every few seconds, and Windows resets a card that is held idle for five.
   */
  async together<Result>(work: () => Promise<Result>): Promise<Result> {
    const release = await this.channel.hold();
    return work().finally(release);
  }

  /** Sends INT again and updates `settings`. */
  async reloadSettings(): Promise<void> {
    this.initialSettings = fieldsOf('INT', await this.call('INT', {}));
  }

  /** The card's own ID, then those of its groups. */
  async readIds(): Promise<DisplayId[]> {
    return fieldsOf('IDI', await this.call('IDI', {})).ids;
  }

  /** Reads every power-on window, with one WUI for each. */
  readPowerOnWindows(): Promise<PowerOnWindow[]> {
    return this.together(() => this.readEachWindow());
  }

  private async readEachWindow(): Promise<PowerOnWindow[]> {
    const windows: PowerOnWindow[] = [];
    for (let last = 0; windows.length <= last;) {
      const reply = await this.call('WUI', { index: windows.length });
      if (reply.returnCode === ReturnCode.noData) break;
      const { index, lastIndex, ...window } = fieldsOf('WUI', reply);
      if (index !== windows.length)
        throw new CardError(
          'bad-response',
          message('powerOnEntryMismatch', { given: index, asked: windows.length }),
        );
      windows.push(window);
      last = lastIndex;
    }
    return windows;
  }

  /** When the card next wants to call the centre, if at all. */
  async readNextCall(): Promise<Date | undefined> {
    const reply = await this.call('UDT', {});
    return reply.returnCode === ReturnCode.noData ? undefined : fieldsOf('UDT', reply).callTime;
  }

  /** Sends an individual message with EMG, in the pieces that the card wants, and gives its clear message code. */
  async openMessage(request: RequestOf<'EMG'>): Promise<Buffer> {
    const size = Math.min(LARGEST_MESSAGE_PIECE, this.settings.messageSplitLength || LARGEST_MESSAGE_PIECE);
    const pieces: Uint8Array[] = [];
    await this.together(async () => {
      for (const messageCode of splitBytes(asBuffer(request.messageCode), size))
        pieces.push(fieldsOf('EMG', await this.call('EMG', { ...request, messageCode })).messageCode);
    });
    return Buffer.concat(pieces);
  }

  /** Lets go of the card without resetting it. */
  close(): Promise<void> {
    return this.channel.close();
  }
}
