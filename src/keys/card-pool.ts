import { asMessage, detailOf } from '../util/errors.js';
import { message } from '../messages/message.js';
import { notify } from '../messages/notice.js';
import { systemClock } from '../util/clock.js';
import { printable } from '../util/text.js';
import type { CardKeeper } from '../card/card-keeper.js';
import { SlotMonitor } from '../card/slot-monitor.js';
import { pcscReader } from '../readers/pcsc/pcsc-reader.js';
import type { CardReader } from '../readers/reader.js';
import { ARIB_CA_SYSTEM } from '../tables/psi/ca-descriptors.js';
import { CardKeys, EMM_QUEUE_LIMIT, FILE_PATIENCE_MS, keeperOptionsFor } from './card-keys.js';
import type {
  EcmAnswer,
  EcmMessage,
  KeyPair,
  KeyProvider,
  KeySource,
  KeySourceOptions,
  Shortcuts,
} from './key-source.js';
import { isSameKey } from './probe.js';
import { cardFailureReason } from './reasons.js';

/**
 * The order in which cards are asked, by their last answer on an ECM PID. An untried card goes before one under contract
 * that is busy, which is how work comes to be shared, and before one that is using up a preview.
 */
const Rank = { contract: 0, untried: 0.5, withoutContract: 1e6, wrongKeys: 2e6, refused: 3e6 } as const;

/** One card of the pool, and what it has answered. */
class PooledCard {
  private readonly ranks = new Map<number, number>();
  private generation = 0;
  /** The count of connections when another card gave other keys than those of this one that were refuted. */
  private wrongAt: number | undefined;

  constructor(readonly keys: CardKeys) {}

  /** Whether it has given wrong keys since it was last put in. */
  get givesWrongKeys(): boolean {
    return this.wrongAt === this.keys.keeper.connections;
  }

  noteWrongKeys(): void {
    this.wrongAt = this.keys.keeper.connections;
  }

  /** An EMM, or another card in the slot, may change the answers, so the ranks then start afresh. */
  rankFor(ecmPid: number): number {
    if (this.generation !== this.keys.generation) this.ranks.clear();
    this.generation = this.keys.generation;
    return Math.max(this.ranks.get(ecmPid) ?? Rank.untried, this.givesWrongKeys ? Rank.wrongKeys : 0);
  }

  async ask(ecm: EcmMessage): Promise<EcmAnswer> {
    const answer = await this.keys.openEcm(ecm, {});
    this.rankFor(ecm.pid);
    this.ranks.set(
      ecm.pid,
      answer.isStanding ? Rank.contract : answer.keys ? Rank.withoutContract : Rank.refused,
    );
    return answer;
  }
}

/** Gets keys from all the cards of one CA system. An ECM goes from card to card until one opens it. */
class CardPool implements KeySource {
  readonly sent = { ecms: 0, emms: 0 };
  private readonly monitor: SlotMonitor;
  private readonly cards = new WeakMap<CardKeeper, PooledCard>();
  private caSystemIds: readonly number[] = [ARIB_CA_SYSTEM];
  private lastCaSystemId = ARIB_CA_SYSTEM;
  private changes = 0;
  private hasHadCard = false;
  private isStarted = false;
  /** What the next ECM of each PID waits for. */
  private readonly turns = new Map<number, Promise<unknown>>();
  private readonly answers = new Set<Promise<EcmAnswer>>();
  private emmSectionsWaiting = 0;
  private lastEmmSection: Promise<void> = Promise.resolve();
  /** Set while a file job waits for a card that has gone. */
  private patience: { over: Promise<void>; end: () => void } | undefined;

  constructor(
    reader: CardReader,
    private readonly options: KeySourceOptions,
  ) {
    this.monitor = new SlotMonitor(reader, {
      ...keeperOptionsFor(options),
      onArrival: (slot) => this.onArrival(slot),
      onDeparture: (slot) => this.onDeparture(slot),
    });
  }

  get caSystemId(): number {
    const present = [...this.monitor.keepers.values()].flatMap(({ card }) => card?.settings.caSystemId ?? []);
    const useful = present.filter((system) => this.caSystemIds.includes(system));
    const choice = useful.length > 0 ? useful : present;
    if (!choice.includes(this.lastCaSystemId)) this.lastCaSystemId = choice.at(0) ?? this.lastCaSystemId;
    return this.lastCaSystemId;
  }

  get backlog(): number {
    return this.answers.size;
  }

  get generation(): number {
    return this.changes;
  }

  async identify(caSystemIds: readonly number[]): Promise<void> {
    this.caSystemIds = caSystemIds;
    await this.monitor.start();
    if (!this.isStarted && !this.hasHadCard && this.options.live)
      notify(this.options, asMessage(this.monitor.failure));
    this.isStarted = true;
  }

  openEcm(ecm: EcmMessage, shortcuts: Shortcuts): Promise<EcmAnswer> {
    const { caSystemId } = this;
    const turn = Promise.all([this.turns.get(ecm.pid), this.lastEmmSection, this.monitor.start()]);
    const answer = turn.then(() => this.answer(ecm, shortcuts, caSystemId));
    // A preview depends on the order of its ECMs, so only those under a contract go side by side.
    const hasContract = (): boolean =>
      this.cardsOf(caSystemId).some((card) => card.rankFor(ecm.pid) === Rank.contract);
    this.turns.set(
      ecm.pid,
      turn.then(() => (hasContract() ? undefined : answer)),
    );
    this.answers.add(answer);
    return answer.finally(() => this.answers.delete(answer));
  }

  /** An EMM section keeps its place among the ECMs, whichever cards those go to. */
  offerEmms(sectionBody: Buffer): void {
    const isWanted =
      this.emmSectionsWaiting > 0 ||
      this.cardsOf(this.caSystemId).some(({ keys }) => keys.mayWant(sectionBody));
    if (!isWanted || this.emmSectionsWaiting >= EMM_QUEUE_LIMIT) return;
    this.emmSectionsWaiting++;
    this.changes++;
    this.lastEmmSection = Promise.all([this.lastEmmSection, ...this.answers]).then(() => {
      this.emmSectionsWaiting--;
      for (const { keys } of this.cardsOf(this.caSystemId)) keys.offerEmms(sectionBody);
    });
  }

  async drain(): Promise<void> {
    await this.lastEmmSection;
    for (const { keys } of this.cardsOf(this.caSystemId)) await keys.drain();
  }

  async close(): Promise<void> {
    this.patience?.end();
    await this.monitor.close();
  }

  private cardsOf(caSystemId: number): PooledCard[] {
    return [...this.monitor.keepers.values()].flatMap((keeper) => {
      const card = this.cards.get(keeper) ?? new PooledCard(new CardKeys(keeper, this.options, this.sent));
      this.cards.set(keeper, card);
      return card.keys.caSystemId === caSystemId ? card : [];
    });
  }

  private async answer(
    ecm: EcmMessage,
    { earlier, instead }: Shortcuts,
    caSystemId: number,
  ): Promise<EcmAnswer> {
    const inferred = await instead?.();
    if (inferred) return inferred;
    const known = await earlier;
    if (known?.keys) return known;
    return this.askInTurn(ecm, caSystemId, new Map());
  }

  /** `refusals` has the cards that have been asked. An answer with keys there is one that the stream has refuted. */
  private async askInTurn(
    ecm: EcmMessage,
    caSystemId: number,
    refusals: Map<PooledCard, EcmAnswer>,
  ): Promise<EcmAnswer> {
    const cost = (card: PooledCard): number => card.rankFor(ecm.pid) + card.keys.backlog;
    for (;;) {
      const cards = this.cardsOf(caSystemId);
      const next = cards
        .filter((card) => !refusals.has(card))
        .sort((a, b) => cost(a) - cost(b))
        .at(0);
      if (next) {
        const answer = await next.ask(ecm);
        if (answer.keys) {
          this.blameOthers(answer.keys, refusals);
          const askAnother = (): Promise<EcmAnswer> =>
            this.askInTurn(ecm, caSystemId, new Map(refusals).set(next, answer));
          return { ...answer, askAnother };
        }
        refusals.set(next, answer);
        this.monitor.dropLost();
      } else if (this.patience) await this.patience.over;
      else
        return (
          [...refusals.values()].find(({ keys }) => keys) ?? refusals.get(cards[0]) ?? this.withoutCard()
        );
    }
  }

  /** Where two cards agree on keys that do not open the stream, the fault lies elsewhere. */
  private blameOthers({ even, odd }: KeyPair, refusals: Map<PooledCard, EcmAnswer>): void {
    for (const [card, { keys }] of refusals) {
      if (!keys || card.givesWrongKeys || (isSameKey(keys.even, even) && isSameKey(keys.odd, odd))) continue;
      card.noteWrongKeys();
      const slot = printable(card.keys.keeper.card?.readerName ?? '');
      notify(this.options, message('cardGivesWrongKeys', { slot }));
    }
  }

  private withoutCard(): EcmAnswer {
    const { failure } = this.monitor;
    const cause = this.hasHadCard ? message('everyCardGone') : detailOf(failure);
    return {
      reason: cardFailureReason(cause, true),
      fatal: this.options.live || this.hasHadCard ? undefined : failure,
    };
  }

  private onArrival(slot: string): void {
    if (this.isStarted) notify(this.options, message('cardNowInUse', { slot: printable(slot) }));
    this.hasHadCard = true;
    this.changes++;
    this.patience?.end();
  }

  private onDeparture(slot: string): void {
    const { live, clock = systemClock } = this.options;
    notify(this.options, message('cardInSlotGone', { slot: printable(slot) }));
    this.patience?.end();
    if (live) return;
    let end = (): void => undefined;
    const over = new Promise<void>((resolve) => {
      const cancel = clock.after(FILE_PATIENCE_MS, () => end());
      end = () => {
        cancel();
        this.patience = undefined;
        resolve();
      };
    });
    this.patience = { over, end };
  }
}

/**
 * For the option `keys`: uses every card of the stream's CA system in `reader` together. An ECM goes to a card that is
 * entitled to it, and an EMM to the card that it is for. Cards may come and go meanwhile.
 */
export function allCards(reader: CardReader = pcscReader()): KeyProvider {
  return { part: 1, keySource: (options) => new CardPool(reader, options) };
}
