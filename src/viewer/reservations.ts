/** Reservations (4.2.4; reference 2, 3.16). */
import { addSeconds, dayOf, formatDay, formatTime, fromBcd } from '../base/broadcast-time.js';
import { controlsIn } from './guide.js';
import { isForSale, offerOf, quoteOf } from './access.js';
import type { Context } from './context.js';
import { Refusal } from './refusal.js';
import { fits, type Order, type Shop } from './shop.js';
import type { Quote, Reservation } from './status.js';

/** How long after its start a programme may still become watchable, where the card names no deadline. */
const PATIENCE_SECONDS = 60;

export interface Tuner {
  /** Selects a service whose programme has begun. Its password was given when it was reserved. */
  tune(reservation: Reservation): void;
  quoteNow(serviceId: number): Quote;
}

const isSame = (a: Pick<Reservation, 'serviceId' | 'eventId'>, b: typeof a): boolean =>
  a.serviceId === b.serviceId && a.eventId === b.eventId;

export class Reservations {
  private readonly begun = new Set<string>();
  private isBusy = false;
  private lastTry = -Infinity;

  constructor(
    private readonly context: Context,
    private readonly shop: Shop,
    private readonly tuner: Tuner,
  ) {}

  /** The EIT's contract information overrides the SDT's, and a programme with none is free (4.7.2). */
  async check(serviceId: number, eventId: number): Promise<Quote & Pick<Reservation, 'start' | 'deadline'>> {
    const { guide, keeper, isRecording } = this.context;
    const event = guide.event(serviceId, eventId);
    if (isRecording || !event?.start || event.start <= guide.now) throw new Refusal('notReservable');
    const { start, seconds = 0 } = event;
    const times = (minutes: number): Pick<Reservation, 'start' | 'deadline'> => ({
      start: formatTime(start),
      deadline: formatTime(addSeconds(start, minutes * 60 || PATIENCE_SECONDS)),
    });
    const infos = controlsIn('caContractInfo', [
      ...event.descriptors,
      ...guide.serviceDescriptors(serviceId),
    ]);
    if (infos.length === 0) return { access: 'free', why: null, offer: null, mayRecord: true, ...times(0) };
    const { returnCode, fields } = await keeper.use((card) => {
      const own = infos.filter(({ caSystemId }) => caSystemId === card.settings.caSystemId);
      const { contractInfo } = own.find(({ caUnitId }) => caUnitId === 1) ?? own.at(0) ?? infos[0];
      // Table 4-15 wants the day on which the programme ends.
      return card.call('CHK', {
        date: formatDay(dayOf(addSeconds(start, seconds))),
        contractInfo: Buffer.from(contractInfo, 'hex'),
      });
    }, 'safe-to-repeat');
    const bcd = fields?.reservationDeadline ?? 0;
    return {
      ...quoteOf(returnCode, fields?.recordingControl, fields ? offerOf(fields) : null),
      ...times(fromBcd(bcd >> 8) * 60 + fromBcd(bcd & 0xff)),
    };
  }

  add(
    serviceId: number,
    eventId: number,
    order: Order | undefined,
    typed: string | undefined,
  ): Promise<void> {
    return this.shop.inTurn(async () => {
      const { guide, password, store } = this.context;
      const { access, why, offer, start, deadline } = await this.check(serviceId, eventId);
      if (why) throw new Refusal('cardRefused', why.meaning);
      if (order ? !isForSale(access) || !fits(order, offer) : isForSale(access))
        throw new Refusal('offerChanged');
      const event = guide.event(serviceId, eventId);
      const isOverAge = (guide.minimumAge(serviceId, event) ?? 0) > (password.limits.age ?? Infinity);
      if (isOverAge || (order && this.shop.isOverLimit(order, start))) await password.check(typed);
      const agreed = order && {
        broadcaster: order.broadcaster,
        programmeNumber: order.programmeNumber,
        price: order.price,
        recording: order.recording,
      };
      const reservation = {
        serviceId,
        eventId,
        title: guide.titleOf(serviceId, event),
        start,
        deadline,
        order: agreed ?? null,
      };
      await store.update((state) => {
        state.reservations = [
          ...state.reservations.filter((other) => !isSame(other, reservation)),
          reservation,
        ];
      });
    });
  }

  remove(reservation: Pick<Reservation, 'serviceId' | 'eventId'>): Promise<void> {
    return this.context.store.update(
      (state) => (state.reservations = state.reservations.filter((other) => !isSame(other, reservation))),
    );
  }

  /** Call it as the stream goes on. It acts once a second. */
  tick(): void {
    const { guide, store, isRecording } = this.context;
    if (isRecording || this.isBusy || guide.clock.seconds < this.lastTry + 1) return;
    this.lastTry = guide.clock.seconds;
    const due = (): Reservation[] =>
      store.state.reservations.filter(({ start }) => new Date(start) <= guide.now);
    if (due().length === 0) return;
    this.isBusy = true;
    const work = async (): Promise<void> => {
      for (const reservation of due()) await this.carryOut(reservation);
    };
    this.context.inBackground(this.shop.inTurn(work).finally(() => (this.isBusy = false)));
  }

  private async carryOut(reservation: Reservation): Promise<void> {
    const { serviceId, eventId, order, title, start, deadline } = reservation;
    const key = `${serviceId} ${eventId}`;
    const finish = (): Promise<void> => this.remove(reservation).finally(() => this.begun.delete(key));
    if (new Date(deadline) < this.context.guide.now) {
      await finish();
      this.context.noteTrouble('reservation', `${title} (${start})`);
      return;
    }
    if (!this.begun.has(key)) this.tuner.tune(reservation);
    this.begun.add(key);
    const { access, offer } = this.tuner.quoteNow(serviceId);
    // The ECM may change later than the guide says, so an order waits for its own programme.
    if (order && !fits(order, offer)) return;
    if (order && isForSale(access)) await this.shop.buy(serviceId, order);
    else if (!['free', 'contract', 'bought'].includes(access)) return;
    await finish();
  }
}
