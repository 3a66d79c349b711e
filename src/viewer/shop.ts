/** Buying, limits and the purchase history (2.2.2.20 to 2.2.2.22, 4.2.3.3). */
import { formatTime } from '../base/broadcast-time.js';
import { toHex } from '../base/bytes.js';
import { SerialQueue } from '../base/serial-queue.js';
import { describeReturnCode } from '../card/codes.js';
import { accessOf, isForSale, isSameProgramme } from './access.js';
import type { Context } from './context.js';
import { Refusal } from './refusal.js';
import type { Offer, Purchase } from './status.js';
import type { Verdict, Verdicts } from './verdicts.js';

const HISTORY_LIMIT = 10_000;

/** What the user has seen and agreed to. It is carried out only while the offer is exactly that. */
export type Order = Pick<Purchase, 'broadcaster' | 'programmeNumber' | 'price' | 'recording'>;

export function fits(order: Order, offer: Offer | null): boolean {
  return (
    offer !== null &&
    isSameProgramme(order, offer) &&
    order.price === (order.recording ? offer.recordingPrice : offer.price)
  );
}

const monthOf = (time: string): string => time.slice(0, 7);

export class Shop {
  private readonly queue = new SerialQueue();
  private isBuying = false;

  constructor(
    private readonly context: Context,
    private readonly verdicts: Verdicts,
  ) {}

  /** Purchases whose outcome is unknown count too. Months are those of JST. */
  spentIn(time: string): number {
    const purchases = this.context.store.state.purchases.filter(
      (entry) => monthOf(entry.time) === monthOf(time),
    );
    return purchases.reduce((sum, { price }) => sum + price, 0);
  }

  /** Reserved purchases count towards the month, since they will be made without asking. */
  isOverLimit(order: Order, time: string): boolean {
    const { programmePrice, monthPrice } = this.context.password.limits;
    const reserved = this.context.store.state.reservations.map(({ start, order: other }) =>
      other && monthOf(start) === monthOf(time) && !isSameProgramme(other, order) ? other.price : 0,
    );
    const total = reserved.reduce((sum, price) => sum + price, this.spentIn(time) + order.price);
    return order.price > (programmePrice ?? Infinity) || total > (monthPrice ?? Infinity);
  }

  /** One order at a time, so that two cannot both slip under a limit. */
  inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.queue.run(work);
  }

  /** Call it in turn. The purchase is written down before it is sent, so that no crash can hide it. */
  async buy(serviceId: number, order: Order): Promise<void> {
    const { keeper, store, guide } = this.context;
    this.isBuying = true;
    await keeper
      .use(async (card) => {
        const verdict = this.verdicts.of(serviceId);
        if (!verdict || !isForSale(verdict.access) || !fits(order, verdict.offer))
          throw new Refusal('offerChanged');
        const { broadcaster, programmeNumber, price, recording } = order;
        const [time, cardId] = [formatTime(this.context.now()), toHex(card.settings.cardId)];
        const purchase = {
          time,
          title: guide.titleOf(serviceId),
          cardId,
          broadcaster,
          programmeNumber,
          price,
          recording,
        };
        await this.settle(verdict, cardId);
        await store.update((state) => {
          state.purchases = [...state.purchases, { ...purchase, isConfirmed: false }].slice(-HISTORY_LIMIT);
        });
        const { ecm, offer } = verdict;
        // If the reply is lost, only the card can say what is for sale.
        this.verdicts.forget(ecm);
        this.verdicts.revision++;
        const reply = await card.call('PPV', {
          broadcaster,
          programmeNumber,
          recordingRequest: Number(recording),
          ecm,
        });
        const access = accessOf(reply.returnCode);
        this.verdicts.record(ecm, reply, offer);
        await this.settle({ ...verdict, access }, cardId);
        if (access !== 'bought')
          throw new Refusal('cardRefused', describeReturnCode(reply.returnCode).meaning);
      })
      .finally(() => (this.isBuying = false));
  }

  /** The card's next word on the programme tells what became of a purchase whose reply was lost. */
  seeVerdict(verdict: Verdict): void {
    const { card } = this.context.keeper;
    if (card && !this.isBuying) this.context.inBackground(this.settle(verdict, toHex(card.settings.cardId)));
  }

  private async settle({ access, offer }: Verdict, cardId: string): Promise<void> {
    const isOpen = (entry: Purchase): boolean =>
      !entry.isConfirmed && entry.cardId === cardId && offer !== null && isSameProgramme(entry, offer);
    if (!this.context.store.state.purchases.some(isOpen)) return;
    await this.context.store.update((state) => {
      state.purchases = state.purchases.flatMap((entry) =>
        !isOpen(entry) ? entry : access === 'bought' ? { ...entry, isConfirmed: true } : [],
      );
    });
  }
}
