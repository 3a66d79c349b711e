import { message } from '../messages/message.js';
import { systemClock, type Clock } from '../util/clock.js';
import { SerialQueue } from '../util/serial-queue.js';
import { CardError, type CardErrorKind, type CardReader } from '../readers/reader.js';
import type { ConnectOptions } from './card-search.js';
import { Card } from './card.js';
import { asCardError, linkSurvives, type CardOptions } from './channel.js';
import { isMemoryFault } from './codec.js';
import { InstructionFollower, type CardFacts, type CardRequest } from './instruction-follower.js';

const RECONNECT_INTERVAL_MS = 250;
/**
 * Work waits this long for the first new attempt even without `patienceMs`, since another program may only have reset
 * the card.
 */
const RECONNECT_WAIT_MS = 1000;
/**
 * How often CRQ is sent. Reference 2, table 1 allows 15 s; the rest is for the ECMs that a poll may have to wait
 * behind.
 */
const POLL_INTERVAL_MS = 10_000;

/** Work that is safe to repeat runs this often at most. */
const MOST_RUNS = 6;
/** How long live input is held for the card. Work without patience is of no use after that. */
const LIVE_HOLD_MS = 9000;

/** How often the other slots are tried while the card at hand is of no use to the stream. */
const SEARCH_INTERVAL_MS = 2000;

/** The states of reference 2, 2.2. */
export type CardState = 'poweredOff' | 'absent' | 'invalid' | 'valid' | 'faulty';

/** How to look after a card. */
export interface KeeperOptions extends CardOptions {
  /** Send CRQ every 10 s, as a receiver on air must. */
  poll?: boolean;
  /** The time that CRQ gives. The default is this computer's. */
  now?: () => Date;
  /** What to read from each card at once, as bits of `Instruction`. The default is all of `facts` (scenario 8.1). */
  reads?: number;
  /** How long work waits for a card that has gone before it fails. The default is 0. */
  patienceMs?: number;
  /** Told of each change of state. `reason` says why there is no card to use, while there is none. */
  onState?: (state: CardState, reason: CardError | undefined) => void;
  /** Told when the card asks for something that only the receiver or the viewer can do. */
  onRequest?: (request: CardRequest) => void;
}

const FAULTS: CardErrorKind[] = [
  'timeout',
  'bad-response',
  'status',
  'refused',
  'unanswered',
  'unresponsive',
];
/** The failures that a bad contact causes. They may come several times in a row and then stop. */
const TRANSIENT: CardErrorKind[] = ['lost', 'no-card', 'timeout', 'bad-response'];

function stateAfter({ kind }: CardError): CardState {
  if (kind === 'wrong-card') return 'invalid';
  return FAULTS.includes(kind) ? 'faulty' : 'absent';
}

/**
 * Looks after a card for a long job: follows its instruction bits, polls it, and connects again after a pulled
 * card, an unplugged reader or a restart of pcscd. Call `close` when done.
 */
export class CardKeeper {
  /** Whether there is a card, and whether it can be used. */
  state: CardState = 'poweredOff';
  /** The card, while there is one. Work with it through `use`. */
  card: Card | undefined;
  /** @internal Why there is no card, while there is none. */
  failure: CardError | undefined;
  /** @internal Counts the cards that it has connected to. */
  connections = 0;
  private readonly clock: Clock;
  private readonly queue = new SerialQueue();
  private readonly stop = new AbortController();
  private follower: InstructionFollower | undefined;
  private firstAttempt: Promise<void> | undefined;
  /** Settles when the card is back or patience has run out. */
  private recovery: Promise<void> = Promise.resolve();
  private endRecovery: (() => void) | undefined;
  private cancelRetry: (() => void) | undefined;
  private cancelPoll: (() => void) | undefined;
  private cancelSearch: (() => void) | undefined;
  private isPollWaiting = false;
  private caSystemIds: readonly number[] | undefined;

  /** Makes a keeper. It connects at the first `start` or `use`. */
  constructor(
    private readonly reader: CardReader,
    private readonly options: KeeperOptions = {},
  ) {
    this.clock = options.clock ?? systemClock;
  }

  /** What has been read from the present card. */
  get facts(): CardFacts {
    return this.follower?.facts ?? {};
  }

  /** Resolves after the first attempt to connect, whatever came of it. Later attempts follow by themselves. */
  start(): Promise<void> {
    if (!this.firstAttempt && this.options.poll) this.schedulePoll();
    return (this.firstAttempt ??= this.connect());
  }

  /** @internal As `start`, and changes to a card of one of these systems if the present one is of none. Never rejects. */
  async prefer(caSystemIds: readonly number[]): Promise<void> {
    this.caSystemIds = caSystemIds;
    const hasStarted = this.firstAttempt !== undefined;
    await this.start();
    if (hasStarted) await this.search();
  }

  /**
   * Runs `work` when the card is free, then does what the card has asked for. If the link fails, `work` runs
   * again only where it is said to be safe. Rejects with a CardError.
   */
  use<Result>(
    work: (card: Card) => Promise<Result>,
    repeat: 'safe-to-repeat' | 'only-once' = 'only-once',
  ): Promise<Result> {
    return this.queue.run(async () => {
      await this.start();
      const began = this.clock.now();
      for (let runs = 1; ; runs++) {
        await this.recovery;
        const { card } = this;
        if (!card) throw this.failure ?? new CardError('lost', message('cardKeeperClosed'));
        try {
          const result = await work(card);
          await this.followInstructions();
          return result;
        } catch (error) {
          // Work that fails above the card, such as a call, may still have raised instructions.
          if (!(error instanceof CardError) || error.kind === 'refused') {
            await this.followInstructions();
            throw error;
          }
          await this.recover(card, error);
          if (repeat === 'only-once' || !this.isWorthRepeating(error, runs, began)) throw error;
        }
      }
    });
  }

  /** Stops polling and connecting, and lets go of the card. The keeper cannot be started again. */
  async close(): Promise<void> {
    const { card } = this;
    this.card = undefined;
    this.enter('poweredOff');
    this.stop.abort();
    for (const end of [this.cancelRetry, this.cancelPoll, this.cancelSearch, this.endRecovery]) end?.();
    await card?.close();
  }

  private isWorthRepeating({ kind }: CardError, runs: number, began: number): boolean {
    if (runs === 1) return true;
    const hasTime = Boolean(this.options.patienceMs) || this.clock.now() - began < LIVE_HOLD_MS;
    return hasTime && runs < MOST_RUNS && TRANSIENT.includes(kind);
  }

  private enter(state: CardState, reason?: CardError): void {
    if (state === this.state || this.stop.signal.aborted) return;
    this.state = state;
    this.options.onState?.(state, reason);
  }

  /**
   * Does what the card has asked for. A failure is ignored, so that it does not spoil the work that has been done; a
   * dead link shows again at the next command.
   */
  private async followInstructions(): Promise<void> {
    await this.follower?.followInstructions().catch(() => undefined);
    this.enter(this.follower?.isOutOfService ? 'faulty' : 'valid');
  }

  private schedulePoll(): void {
    this.cancelPoll = this.clock.after(POLL_INTERVAL_MS, () => {
      this.schedulePoll();
      const now = this.options.now ?? ((): Date => new Date());
      // A card that has been granted time may keep a poll waiting for longer than the interval.
      if (!this.card || this.isPollWaiting) return;
      this.isPollWaiting = true;
      void this.use((card) => card.call('CRQ', { now: now() }))
        .catch(() => undefined)
        .then(() => (this.isPollWaiting = false));
    });
  }

  private async recover(card: Card, error: CardError): Promise<void> {
    if (isMemoryFault(error) || error.kind === 'timeout' || error.kind === 'unresponsive')
      this.enter('faulty', error);
    if (linkSurvives(error) || this.stop.signal.aborted) return;
    this.card = undefined;
    this.failure = error;
    if (error.kind === 'busy') this.enter('absent', error);
    // A card that has only lost contact is worth the whole of the first attempt, which may need resets of its own.
    const wait = error.kind === 'lost' || error.kind === 'no-card' ? LIVE_HOLD_MS : RECONNECT_WAIT_MS;
    this.recovery = new Promise((resolve) => {
      const cancel = this.clock.after(Math.max(this.options.patienceMs ?? 0, wait), resolve);
      this.endRecovery = () => {
        cancel();
        resolve();
      };
    });
    await card.close();
    void this.connect();
  }

  private get connectOptions(): ConnectOptions {
    return { ...this.options, caSystemIds: this.caSystemIds, signal: this.stop.signal };
  }

  private get unwantedCard(): Card | undefined {
    const { card, caSystemIds } = this;
    return card && caSystemIds && !caSystemIds.includes(card.settings.caSystemId) ? card : undefined;
  }

  /** Looks for a card of a preferred CA system in the other slots. The present card stays in use meanwhile. */
  private async search(): Promise<void> {
    const present = this.unwantedCard;
    if (!present) return;
    const found = await Card.search(this.reader, this.connectOptions)
      .preferred(present.readerName)
      .catch(() => undefined);
    if (!found) {
      this.scheduleSearch();
      return;
    }
    await this.queue.run(async () => {
      if (this.unwantedCard !== present) return found.close();
      this.card = undefined;
      this.enter('absent');
      await present.close();
      await this.adopt(found);
    });
  }

  private scheduleSearch(): void {
    this.cancelSearch?.();
    if (this.options.poll && this.unwantedCard)
      this.cancelSearch = this.clock.after(SEARCH_INTERVAL_MS, () => void this.search());
  }

  private async adopt(card: Card): Promise<void> {
    if (this.stop.signal.aborted) return card.close();
    this.follower = new InstructionFollower(card, this.clock, (request) => this.options.onRequest?.(request));
    this.card = card;
    this.connections++;
    this.failure = undefined;
    this.follower.askFor(this.options.reads);
    await this.followInstructions();
    this.scheduleSearch();
  }

  private async connect(): Promise<void> {
    const { signal } = this.stop;
    try {
      await this.adopt(await Card.connect(this.reader, this.connectOptions));
      this.endRecovery?.();
    } catch (cause) {
      if (signal.aborted) return;
      this.failure = asCardError(cause);
      this.enter(stateAfter(this.failure), this.failure);
      if (!this.options.patienceMs) this.endRecovery?.();
      this.cancelRetry = this.clock.after(RECONNECT_INTERVAL_MS, () => void this.connect());
    }
  }
}
