/** The checks before a purchase: that the tables have come, that any password is right, and that the title still fits. */
import { formatTime } from '../../util/broadcast-time.js';
import type { Clock } from '../../util/clock.js';
import type { Context } from '../context.js';
import type { History } from './history.js';
import { TABLE_WAIT_SECONDS } from '../epg/on-air-events.js';
import { Refusal } from '../refusal.js';
import type { Services } from '../services.js';
import type { Order, PpvPurchase } from './ppv-purchase.js';

export class PurchaseGuard {
  /** Each checks whether the tables that it waits for have come. */
  private readonly waiters = new Set<() => void>();

  constructor(
    private readonly context: Context,
    private readonly services: Services,
    private readonly purchase: PpvPurchase,
    private readonly history: History,
    private readonly clock: Clock,
  ) {}

  /** Call it when more of the stream has come, or none will. */
  tick(): void {
    for (const check of this.waiters) check();
  }

  awaitRating(serviceId: number): Promise<void> {
    return this.awaitTables(() => !this.services.lock.isWaiting(serviceId));
  }

  async unlock(serviceId: number, password: string | undefined): Promise<void> {
    // Taken first, since the next programme may begin while the password is checked.
    const rated = this.services.lock.ratedOn(serviceId);
    await this.context.password.check(password);
    this.services.allow(rated);
  }

  async buy(serviceId: number, order: Order, password: string | undefined): Promise<void> {
    const { services, purchase } = this;
    const { guide } = this.context;
    await this.awaitTables(() => !services.lock.isWaiting(serviceId) && this.knowsMonth());
    await purchase.inTurn(async () => {
      const isPasswordChecked = this.needsPassword(serviceId, order);
      if (isPasswordChecked) await this.unlock(serviceId, password);
      await services.matcher.read(serviceId);
      await purchase.buy(serviceId, order, (offer) => {
        const isShown = order.eventId === undefined || order.eventId === guide.event(serviceId)?.eventId;
        if (!isShown || !services.isOnSale(serviceId, offer)) throw new Refusal('offerChanged');
        if (!isPasswordChecked && this.needsPassword(serviceId, order)) throw new Refusal('passwordNeeded');
        return guide.titleOf(serviceId);
      });
    });
  }

  private needsPassword(serviceId: number, order: Order): boolean {
    const { history } = this;
    const time = formatTime(this.context.now());
    return (
      !this.services.lock.isOpen(serviceId) ||
      history.isOverLimit(order.price, time, history.reservedIn(time, order))
    );
  }

  /** A purchase counts towards a month of the broadcast's calendar, unless no TOT comes. */
  private knowsMonth(): boolean {
    const { guide, isRecording } = this.context;
    return isRecording || guide.broadcastNow !== undefined || guide.clock.seconds >= TABLE_WAIT_SECONDS;
  }

  private awaitTables(haveCome: () => boolean): Promise<void> {
    return new Promise((resolve) => {
      const finish = (): void => {
        cancel();
        this.waiters.delete(check);
        resolve();
      };
      const check = (): void => {
        if (haveCome() || !this.context.isFlowing()) finish();
      };
      const cancel = this.clock.after(TABLE_WAIT_SECONDS * 1000, finish);
      this.waiters.add(check);
      check();
    });
  }
}
