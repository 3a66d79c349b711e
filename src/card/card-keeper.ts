import { systemClock } from '../base/clock.js';
import { CardError, type CardReader } from '../readers/reader.js';
import { Card, asCardError, type CardOptions } from './card.js';

const RECONNECT_INTERVAL_MS = 250;

export interface KeeperOptions extends CardOptions {
  /** How long work waits for a card that has gone before it fails. */
  patienceMs: number;
  /** Once for each spell without a card. */
  onLost: (error: CardError) => void;
  onConnected: (card: Card) => void;
}

/** Keeps a card connected for a long job, through pulled cards, unplugged readers and restarts of pcscd. */
export class CardKeeper {
  card: Card | undefined;
  everConnected = false;
  /** Why there is no card, while there is none. */
  failure: CardError | undefined;
  private firstAttempt: Promise<void> | undefined;
  /** Settles when the card is back or patience has run out. */
  private recovery: Promise<void> = Promise.resolve();
  private endRecovery: (() => void) | undefined;
  private cancelRetry: (() => void) | undefined;
  private closed = false;

  constructor(
    private readonly reader: CardReader,
    private readonly options: KeeperOptions,
  ) {}

  /** Resolves after the first attempt to connect, whatever came of it. Later attempts follow by themselves. */
  start(): Promise<void> {
    return (this.firstAttempt ??= this.connect());
  }

  /**
   * Runs `work`. If the link fails it connects afresh, and runs `work` once more where that is safe.
   * Rejects with a CardError. One call at a time.
   */
  async use<Result>(
    work: (card: Card) => Promise<Result>,
    repeat: 'safe-to-repeat' | 'only-once',
  ): Promise<Result> {
    await this.start();
    for (let isRepeat = false; ; isRepeat = true) {
      await this.recovery;
      const { card } = this;
      if (!card) throw this.failure ?? new CardError('lost', 'The card has been closed.');
      try {
        return await work(card);
      } catch (error) {
        if (!(error instanceof CardError) || error.kind === 'status') throw error;
        if (error.kind !== 'bad-response') await this.reconnect(card);
        if (isRepeat || repeat === 'only-once') throw error;
      }
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    this.cancelRetry?.();
    this.endRecovery?.();
    const { card } = this;
    this.card = undefined;
    await card?.close();
  }

  private async reconnect(card: Card): Promise<void> {
    this.card = undefined;
    await card.close();
    if (this.closed) return;
    const { clock = systemClock, patienceMs } = this.options;
    this.recovery = new Promise((resolve) => {
      const cancel = clock.after(patienceMs, resolve);
      this.endRecovery = () => {
        cancel();
        resolve();
      };
    });
    await this.connect();
  }

  private async connect(): Promise<void> {
    try {
      const card = await Card.connect(this.reader, this.options);
      if (this.closed) {
        await card.close();
        return;
      }
      this.card = card;
      this.everConnected = true;
      this.options.onConnected(card);
      this.failure = undefined;
      this.endRecovery?.();
    } catch (cause) {
      if (this.closed) return;
      const isNews = this.failure === undefined;
      this.failure = asCardError(cause);
      if (isNews) this.options.onLost(this.failure);
      this.cancelRetry = (this.options.clock ?? systemClock).after(
        RECONNECT_INTERVAL_MS,
        () => void this.connect(),
      );
    }
  }
}
