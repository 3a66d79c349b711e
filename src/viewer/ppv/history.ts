/** The purchase history, and what it leaves of the limits (2.2.2.20 to 2.2.2.22). */
import { addSeconds, dayOf, formatTime } from '../../util/broadcast-time.js';
import type { ProgrammeName } from '../../card/commands.js';
import { isSameProgramme } from '../access.js';
import type { Context } from '../context.js';
import type { Purchase } from '../status.js';

const HISTORY_LIMIT = 10_000;
/** The card goes by the time in the ECM, which lags the TOT's by a key period or so. */
const ECM_LAG_SECONDS = 60;

/** Months are those of JST. */
const monthOf = (time: string): string => time.slice(0, 7);

export class History {
  /** The stream's clock at the last purchase, for a stream that has no TOT. */
  private last: { time: string; seconds: number } | undefined;

  constructor(private readonly context: Context) {}

  /** Purchases whose outcome is unknown count too. */
  spentIn(time: string): number {
    const purchases = this.context.store.state.purchases.filter(
      (entry) => monthOf(entry.time) === monthOf(time),
    );
    return purchases.reduce((sum, { price }) => sum + price, 0);
  }

  /** What is reserved for that month, other than `programme`, will be bought without asking. */
  reservedIn(time: string, programme: ProgrammeName): number {
    const prices = this.context.store.state.reservations.map(({ start, order }) =>
      order && monthOf(start) === monthOf(time) && !isSameProgramme(order, programme) ? order.price : 0,
    );
    return prices.reduce((sum, price) => sum + price, 0);
  }

  isOverLimit(price: number, time: string, reserved: number): boolean {
    const { programmePrice, monthPrice } = this.context.password.limits;
    return (
      price > (programmePrice ?? Infinity) || this.spentIn(time) + reserved + price > (monthPrice ?? Infinity)
    );
  }

  /** Writes a purchase down before it is sent, so that no crash can hide it. */
  open(purchase: Omit<Purchase, 'time' | 'airTime' | 'isConfirmed'>): Promise<void> {
    const { store, guide } = this.context;
    const time = formatTime(this.context.now());
    const airTime = guide.broadcastNow;
    const entry = { time, ...purchase, airTime: airTime ? formatTime(airTime) : null, isConfirmed: false };
    this.last = { time, seconds: guide.clock.seconds };
    return store.update((state) => (state.purchases = [...state.purchases, entry].slice(-HISTORY_LIMIT)));
  }

  /** Records the card's answer to the purchase that was opened last. */
  close(isBought: boolean): Promise<void> {
    return this.settle(this.context.store.state.purchases.length - 1, isBought);
  }

  /**
   * The card's answer about a programme tells what became of a purchase whose reply was lost. But a card forgets a purchase
   * after its last day, and numbers are used again, so "not bought" counts only on the day of the broadcast.
   */
  async feedPurchaseState(cardId: string, programme: ProgrammeName, isBought: boolean): Promise<void> {
    const { purchases } = this.context.store.state;
    const index = purchases.findLastIndex(
      (entry) => entry.cardId === cardId && isSameProgramme(entry, programme),
    );
    if (index >= 0 && !purchases[index].isConfirmed && (isBought || this.isStillRemembered(purchases[index])))
      await this.settle(index, isBought);
  }

  private isStillRemembered({ time, airTime }: Purchase): boolean {
    const { broadcastNow, clock } = this.context.guide;
    if (broadcastNow && airTime)
      return dayOf(addSeconds(new Date(airTime), -ECM_LAG_SECONDS)) === dayOf(broadcastNow);
    return this.last?.time === time && clock.seconds - this.last.seconds < ECM_LAG_SECONDS;
  }

  /** Purchases change only in the card's turn, so `index` still holds when the change is saved. */
  private settle(index: number, isBought: boolean): Promise<void> {
    return this.context.store.update(({ purchases }) => {
      if (isBought) purchases[index].isConfirmed = true;
      else purchases.splice(index, 1);
    });
  }
}
