/** Reservations (4.2.4; reference 2, 3.16). */
import { addSeconds, formatTime, fromBcd } from '../../util/broadcast-time.js';
import { descriptorsIn } from '../../tables/descriptor-table.js';
import { meaningOfReturnCode, ReturnCode } from '../../card/codes.js';
import { isForSale, offerOf, quoteOf } from '../access.js';
import type { Context } from '../context.js';
import { checkContract } from './contract-check.js';
import type { History } from './history.js';
import { Refusal } from '../refusal.js';
import type { Services } from '../services.js';
import { fits, type Order, type PpvPurchase } from './ppv-purchase.js';
import type { Quote, Reservation } from '../status.js';

/** How long after its start a programme may still become watchable, where the card names no deadline. */
const DEFAULT_DEADLINE_SECONDS = 60;

type TimedQuote = Quote & Pick<Reservation, 'start' | 'deadline'>;
type Reserved = Pick<Reservation, 'serviceId' | 'eventId'>;

const keyOf = ({ serviceId, eventId }: Reserved): string => `${serviceId} ${eventId}`;
const isSame = (a: Reserved, b: Reserved): boolean => keyOf(a) === keyOf(b);

export class Reservations {
  private readonly begun = new Set<string>();
  private isBusy = false;
  private lastTry = -Infinity;

  constructor(
    private readonly context: Context,
    private readonly services: Services,
    private readonly purchase: PpvPurchase,
    private readonly history: History,
  ) {}

  async check(serviceId: number, eventId: number): Promise<TimedQuote> {
    return (await this.ask(serviceId, eventId)).quote;
  }

  /** The EIT's contract information overrides the SDT's, and a programme with none is free (4.7.2). */
  private async ask(serviceId: number, eventId: number): Promise<{ quote: TimedQuote; returnCode: number }> {
    const { guide, keeper, isRecording } = this.context;
    const event = guide.event(serviceId, eventId);
    if (isRecording || !event?.start || event.start <= guide.now) throw new Refusal('notReservable');
    const { start, seconds } = event;
    const times = (minutes: number): Pick<Reservation, 'start' | 'deadline'> => ({
      start: formatTime(start),
      deadline: formatTime(addSeconds(start, minutes * 60 || DEFAULT_DEADLINE_SECONDS)),
    });
    const infos = descriptorsIn('caContractInfo', [
      ...event.descriptors,
      ...guide.serviceDescriptors(serviceId),
    ]);
    if (infos.length === 0)
      return {
        quote: { access: 'free', why: null, offer: null, mayRecord: true, ...times(0) },
        returnCode: ReturnCode.ok,
      };
    const { returnCode, fields } = await checkContract(keeper, infos, { start, seconds });
    const bcd = fields?.reservationDeadline ?? 0;
    const quote = {
      ...quoteOf(returnCode, fields?.recordingControl, fields ? offerOf(fields) : null),
      ...times(fromBcd(bcd >> 8) * 60 + fromBcd(bcd & 0xff)),
    };
    return { quote, returnCode };
  }

  add(
    serviceId: number,
    eventId: number,
    order: Order | undefined,
    typed: string | undefined,
  ): Promise<void> {
    return this.purchase.inTurn(async () => {
      const { history } = this;
      const { guide, password, store } = this.context;
      const { quote, returnCode } = await this.ask(serviceId, eventId);
      const { access, why, offer, start, deadline } = quote;
      if (why) throw new Refusal('cardRefused', meaningOfReturnCode(returnCode));
      if (order ? !isForSale(access) || !fits(order, offer) : isForSale(access))
        throw new Refusal('offerChanged');
      const event = guide.event(serviceId, eventId);
      const age = guide.minimumAge(serviceId, event) ?? 0;
      const isOverAge = this.services.lock.isOverAge(age);
      const isOverLimit =
        !!order && history.isOverLimit(order.price, start, history.reservedIn(start, order));
      if (isOverAge || isOverLimit) await password.check(typed);
      const reservation: Reservation = {
        serviceId,
        eventId,
        title: guide.titleOf(serviceId, event),
        start,
        deadline,
        order: order
          ? {
              broadcaster: order.broadcaster,
              programmeNumber: order.programmeNumber,
              price: order.price,
              recording: order.recording,
              mayRecord: offer?.mayRecord === true,
            }
          : null,
        allowedAge: isOverAge ? age : 0,
        mayExceedLimits: isOverAge || isOverLimit,
      };
      await store.update((state) => {
        state.reservations = [
          ...state.reservations.filter((other) => !isSame(other, reservation)),
          reservation,
        ];
      });
    });
  }

  remove(reservation: Reserved): Promise<void> {
    this.begun.delete(keyOf(reservation));
    return this.context.store.update(
      (state) => (state.reservations = state.reservations.filter((other) => !isSame(other, reservation))),
    );
  }

  /** Call it as the stream goes on. It acts once a second. */
  tick(): void {
    const { guide, store, isRecording } = this.context;
    if (isRecording || this.isBusy || guide.clock.seconds < this.lastTry + 1) return;
    this.lastTry = guide.clock.seconds;
    this.isBusy = true;
    const work = async (): Promise<void> => {
      for (const reservation of store.state.reservations.filter((entry) => this.isDue(entry)))
        await this.context.tolerate(this.carryOut(reservation));
    };
    void this.purchase.inTurn(work).finally(() => (this.isBusy = false));
  }

  /** This computer's clock may be wrong, so until a TOT has come only the EIT can say that it has begun. */
  private isDue({ serviceId, eventId, start }: Reservation): boolean {
    const { guide } = this.context;
    if (guide.broadcastNow) return new Date(start) <= guide.broadcastNow;
    const present = guide.event(serviceId);
    return present?.eventId === eventId && Number(present.start) === Date.parse(start);
  }

  private async carryOut(reservation: Reservation): Promise<void> {
    const { services } = this;
    const { serviceId, eventId, order, title, start, deadline, allowedAge } = reservation;
    if (Date.parse(deadline) < Number(this.context.guide.broadcastNow)) {
      await this.remove(reservation);
      this.context.noteTrouble('reservation', `${title} (${start})`);
      return;
    }
    if (allowedAge > 0) services.allow([{ serviceId, eventId, age: allowedAge }]);
    const key = keyOf(reservation);
    if (!this.begun.has(key)) services.select(serviceId);
    this.begun.add(key);
    const { access, offer } = services.quoteNow(serviceId);
    // The ECM may change later than the guide says, so an order waits for its own programme.
    if (order && !fits(order, offer)) return;
    if (order && isForSale(access)) {
      if (!this.mayBuy(reservation, order)) return;
      await this.purchase.buy(serviceId, order, () => {
        if (!this.mayBuy(reservation, order)) throw new Refusal('passwordNeeded');
        return title;
      });
    } else if (!['free', 'contract', 'bought'].includes(access)) return;
    await this.remove(reservation);
  }

  /** A rating or a limit may have come since it was reserved. It then waits for the password, up to its deadline. */
  private mayBuy({ serviceId, start, mayExceedLimits }: Reservation, { price }: Order): boolean {
    return (
      this.services.lock.isOpen(serviceId) && (mayExceedLimits || !this.history.isOverLimit(price, start, 0))
    );
  }
}
