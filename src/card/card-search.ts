/** Picks a card out from among a reader's slots. Every command chooses this way. */
import { message } from '../messages/message.js';
import { CardError, type CardReader } from '../readers/reader.js';
import { Channel, asCardError, type CardOptions } from './channel.js';
import { onAbort } from '../util/abort.js';

/** CA_system_id of B-CAS and ACAS cards, which is the one to prefer where no stream names another. */
const USUAL_CA_SYSTEM = 0x0005;

/** How to choose a card. */
export interface ConnectOptions extends CardOptions {
  /** Among several cards, one of these CA systems is preferred. The default is 0x0005, that of B-CAS. */
  caSystemIds?: readonly number[];
  /** Ends the attempt to connect. */
  signal?: AbortSignal;
}

interface Candidate {
  readonly readerName: string;
  readonly settings: { caSystemId: number };
  close(): Promise<void>;
}

/** One pass over the slots. Only one card is connected at a time. */
export class CardSearch<Found extends Candidate> {
  private readonly passed = new Set<string>();
  /** The first slot whose card answered, but is of another CA system. */
  private fallbackSlot: string | undefined;

  constructor(
    private readonly reader: CardReader,
    private readonly options: ConnectOptions,
    private readonly initialise: (channel: Channel) => Promise<Found>,
  ) {}

  /** The first card of a preferred system, or else the first of any. */
  async choose(): Promise<Found> {
    try {
      return await this.preferred();
    } catch (error) {
      // A card that is busy may be the very one that the stream needs.
      const isWorthWaiting = asCardError(error).kind === 'busy' && this.options.caSystemIds !== undefined;
      if (this.fallbackSlot === undefined || isWorthWaiting || this.options.signal?.aborted) throw error;
      this.passed.delete(this.fallbackSlot);
      return this.next();
    }
  }

  /** The first card of a preferred system. The slot `except` is left alone. */
  async preferred(except?: string): Promise<Found> {
    const { caSystemIds = [USUAL_CA_SYSTEM] } = this.options;
    if (except !== undefined) this.passed.add(except);
    for (;;) {
      const card = await this.next();
      if (caSystemIds.includes(card.settings.caSystemId)) return card;
      this.fallbackSlot ??= card.readerName;
      await card.close();
    }
  }

  /** The next card that answers INT. */
  private async next(): Promise<Found> {
    const { passed, options } = this;
    let firstFailure: CardError | undefined;
    for (;;) {
      const link = await this.reader.connect(passed, options.signal).catch((cause: unknown) => {
        const error = asCardError(cause);
        throw error.kind === 'busy' ? error : (firstFailure ?? error);
      });
      // A reader with one slot may take no notice of what is to be passed over.
      if (passed.has(link.readerName)) {
        await link.close();
        throw firstFailure ?? new CardError('no-card', message('noOtherCard'));
      }
      passed.add(link.readerName);
      const channel = new Channel(link, options);
      const stopListening = onAbort(options.signal, () => void channel.close());
      try {
        options.signal?.throwIfAborted();
        return await this.initialise(channel);
      } catch (error) {
        firstFailure ??= asCardError(error);
        await channel.close();
      } finally {
        stopListening();
      }
    }
  }
}
