import { message } from '../messages/message.js';
import { sameBytes } from '../util/bytes.js';
import { systemClock } from '../util/clock.js';
import { CardError, type CardReader } from '../readers/reader.js';
import { CardKeeper, type KeeperOptions } from './card-keeper.js';
import { asCardError } from './channel.js';

const SCAN_INTERVAL_MS = 1000;

export interface SlotMonitorOptions extends Omit<KeeperOptions, 'onState' | 'patienceMs'> {
  onArrival: (slot: string) => void;
  onDeparture: (slot: string) => void;
}

/** Looks after every STD-B25 card in a reader's slots, as they come and go. Call `close` when done. */
export class SlotMonitor {
  /** The keeper of each card, by the name of its slot. */
  readonly keepers = new Map<string, CardKeeper>();
  /** Why the last scan found no more cards. */
  failure = new CardError('no-card', message('noCard'));
  /** Cards of other kinds, which get no second command while they stay in their slots. */
  private readonly foreignCards = new Map<string, { atr: Uint8Array; failure: CardError }>();
  private readonly stop = new AbortController();
  private firstScan: Promise<void> | undefined;
  private cancelScan: (() => void) | undefined;
  private candidate: CardKeeper | undefined;

  constructor(
    private readonly reader: CardReader,
    private readonly options: SlotMonitorOptions,
  ) {}

  /** Resolves when each slot has been looked at once. Never rejects. */
  start(): Promise<void> {
    return (this.firstScan ??= this.scan());
  }

  /** Lets go of the slots whose card has been found missing. */
  dropLost(): void {
    for (const [slot, keeper] of this.keepers) {
      if (keeper.card || this.stop.signal.aborted) continue;
      this.keepers.delete(slot);
      void keeper.close();
      this.options.onDeparture(slot);
    }
  }

  async close(): Promise<void> {
    this.stop.abort();
    this.cancelScan?.();
    await Promise.all([this.candidate, ...this.keepers.values()].map(async (keeper) => keeper?.close()));
  }

  private async scan(): Promise<void> {
    const { signal } = this.stop;
    this.dropLost();
    const passed = new Set(this.keepers.keys());
    let failure: CardError | undefined;
    try {
      for (;;) {
        const link = await this.reader.connect(passed, signal);
        await link.close();
        // A reader with one slot may take no notice of what is to be passed over.
        if (passed.has(link.readerName) || signal.aborted) break;
        passed.add(link.readerName);
        const refusal = await this.admit(link.readerName, link.atr);
        failure ??= refusal;
      }
    } catch (error) {
      failure ??= asCardError(error);
    }
    this.failure = failure ?? this.failure;
    for (const slot of this.foreignCards.keys()) if (!passed.has(slot)) this.foreignCards.delete(slot);
    if (!signal.aborted)
      this.cancelScan = (this.options.clock ?? systemClock).after(SCAN_INTERVAL_MS, () => void this.scan());
  }

  /** Gives the card in a slot a keeper. If the card is of no use, it resolves to the reason. */
  private async admit(slot: string, atr: Uint8Array): Promise<CardError | undefined> {
    const foreignCard = this.foreignCards.get(slot);
    if (foreignCard && sameBytes(foreignCard.atr, atr)) return foreignCard.failure;
    const keeper = (this.candidate = new CardKeeper(this.readerOf(slot), this.options));
    await keeper.start();
    if (keeper.card) {
      this.keepers.set(slot, keeper);
      this.options.onArrival(slot);
      return undefined;
    }
    const { failure } = keeper;
    if (failure?.kind === 'wrong-card') this.foreignCards.set(slot, { atr, failure });
    await keeper.close();
    return failure;
  }

  /** A reader of that slot alone. */
  private readerOf(slot: string): CardReader {
    const connect: CardReader['connect'] = async (skip = new Set(), signal) => {
      const others = [...this.keepers.keys(), ...this.foreignCards.keys()].filter((name) => name !== slot);
      for (const passed = new Set([...skip, ...others]); !passed.has(slot);) {
        const link = await this.reader.connect(passed, signal);
        if (link.readerName === slot) return link;
        await link.close();
        if (passed.has(link.readerName)) break;
        passed.add(link.readerName);
      }
      throw new CardError('no-card', message('cardGone'));
    };
    return { connect };
  }
}
