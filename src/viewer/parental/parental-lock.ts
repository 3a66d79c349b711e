/** Which services parental control holds back (2.2.2.18). In doubt, it holds back. */
import type { Context } from '../context.js';
import { TABLE_WAIT_SECONDS } from '../epg/on-air-events.js';

/** 'waiting': the rating may still come. 'unrated': it has not come in time. */
type LockState = 'open' | 'waiting' | 'unrated' | 'overAge';

/** A programme, or a service that has named none, with the rating that it has now. */
export interface Rated {
  serviceId: number;
  eventId: number | undefined;
  age: number;
}

export class ParentalLock {
  /** What the password has been given for. It holds while that is on air, and not for a higher rating. */
  private allowed: (Rated & { start?: number })[] = [];
  /** The services that were over the limit when the last packets came. */
  private wereOverAge = new Set<number>();
  /** For each service, the position in the stream up to which packets may belong to a locked programme. */
  private readonly heldUpTo = new Map<number, number>();
  /** The services that have not been open since the last jump. */
  private readonly unsettled = new Set<number>();

  constructor(private readonly context: Context) {}

  /** Whether only the password opens it. */
  isLocked(serviceId: number): boolean {
    return !['open', 'waiting'].includes(this.stateOf(serviceId));
  }

  isWaiting(serviceId: number): boolean {
    return this.stateOf(serviceId) === 'waiting';
  }

  isOpen(serviceId: number): boolean {
    return this.stateOf(serviceId) === 'open';
  }

  /**
   * Whether output at `position` may be shown. Packets leave the descrambler later than the tables are read, so those of
   * a locked programme still come out after the EIT has moved on.
   */
  passes(serviceId: number, position: number): boolean {
    return this.isOpen(serviceId) && position >= (this.heldUpTo.get(serviceId) ?? 0);
  }

  isOverAge(age: number): boolean {
    return age > (this.context.password.limits.age ?? Infinity);
  }

  /** The programmes that the service may be showing now, including those of services that share its streams. */
  ratedOn(serviceId: number): Rated[] {
    return [serviceId, ...this.sharersOf(serviceId)].flatMap((id) => this.ownRated(id));
  }

  allow(rated: readonly Rated[]): void {
    const wereLocked = [...this.heldUpTo.keys()].filter((serviceId) => this.isLocked(serviceId));
    this.allowed.push(...rated.filter((entry) => !this.isAllowed(entry)));
    for (const serviceId of wereLocked.filter((id) => this.isOpen(id))) {
      this.heldUpTo.delete(serviceId);
      this.wereOverAge.delete(serviceId);
      this.unsettled.delete(serviceId);
    }
  }

  lockAgain(): void {
    this.allowed = [];
  }

  /** A password still holds if the jump lands in the very programme that it was given for. Bytes count from 0 again. */
  jump(): void {
    const { guide } = this.context;
    this.allowed = this.allowed
      .filter(({ eventId }) => eventId !== undefined)
      .map((entry) => ({ start: this.startOf(entry), ...entry }));
    this.heldUpTo.clear();
    this.wereOverAge.clear();
    if (this.context.password.limits.age !== null)
      for (const { serviceId } of guide.services) this.unsettled.add(serviceId);
  }

  /** Call it when the guide has seen more of the stream. Returns whether a service has opened after a jump. */
  tick(): boolean {
    const { services, position } = this.context.guide;
    this.allowed = this.allowed.filter((entry) => {
      const { serviceId, eventId, start } = entry;
      if (start !== undefined && start !== this.startOf(entry)) return false;
      const isUndecided = this.unsettled.has(serviceId) && this.isWaiting(serviceId);
      return isUndecided || this.ownRated(serviceId).some((rated) => rated.eventId === eventId);
    });
    const unsettled = [...this.unsettled];
    for (const serviceId of unsettled) if (this.isOpen(serviceId)) this.unsettled.delete(serviceId);
    const overAge = services.map(({ serviceId }) => serviceId).filter((id) => this.stateOf(id) === 'overAge');
    for (const serviceId of [...this.wereOverAge, ...overAge, ...unsettled])
      this.heldUpTo.set(serviceId, position);
    this.wereOverAge = new Set(overAge);
    return this.unsettled.size < unsettled.length;
  }

  private startOf({ serviceId, eventId }: Rated): number {
    return Number(this.context.guide.event(serviceId, eventId)?.start ?? 0);
  }

  /** A service that shares these streams and never names a programme, as a spare one does, does not hold this one back. */
  private stateOf(serviceId: number): LockState {
    if (this.context.password.limits.age === null) return 'open';
    const own = this.ownStateOf(serviceId);
    const shared = this.sharersOf(serviceId).map((id) => this.ownStateOf(id));
    if (shared.includes('overAge')) return 'overAge';
    return own === 'open' && shared.includes('waiting') ? 'waiting' : own;
  }

  private ownStateOf(serviceId: number): LockState {
    const barred = this.ownRated(serviceId).filter((rated) => !this.isAllowed(rated));
    if (barred.some(({ age }) => this.isOverAge(age))) return 'overAge';
    if (barred.every(({ eventId }) => eventId !== undefined)) return 'open';
    return this.context.guide.onAirEvents.secondsUnnamed(serviceId) < TABLE_WAIT_SECONDS
      ? 'waiting'
      : 'unrated';
  }

  private isAllowed({ serviceId, eventId, age }: Rated): boolean {
    return this.allowed.some(
      (entry) => entry.serviceId === serviceId && entry.eventId === eventId && entry.age >= age,
    );
  }

  private ownRated(serviceId: number): Rated[] {
    const { guide } = this.context;
    return guide.onAirEvents.onAir(serviceId).map((event) => ({
      serviceId,
      eventId: event?.eventId,
      age: guide.minimumAge(serviceId, event) ?? 0,
    }));
  }

  /** The services whose streams come out with this one. One whose PMT is still to come may be among them. */
  private sharersOf(serviceId: number): number[] {
    const { guide } = this.context;
    const own = guide.service(serviceId)?.pmt;
    const pids = own ? [own.pcrPid, ...own.streams.map(({ pid }) => pid)] : [];
    return guide.services
      .filter(({ serviceId: id }) => id !== serviceId)
      .filter(({ serviceId: id, pmt }) =>
        pmt
          ? pmt.streams.some(({ pid }) => pids.includes(pid))
          : guide.onAirEvents.secondsUnnamed(id) < TABLE_WAIT_SECONDS,
      )
      .map(({ serviceId: id }) => id);
  }
}
