/** Which programme is on air, as far as the EIT[p/f] and the broadcast's clock tell. An unknown time is NaN here. */
import type { Event } from '../../tables/si/event-record.js';
import { PresentFollowing, type EventSlot } from '../../tables/si/present-following.js';

/** How long to wait for a table: two rounds of the slowest EIT[p/f] on air, and more than one of the TOT. */
export const TABLE_WAIT_SECONDS = 6;

export class OnAirEvents {
  readonly presentFollowing = new PresentFollowing();
  /** The stream's clock when the PAT first listed each service. */
  private listedAt = new Map<number, number>();
  /** The stream's clock at the last jump, in a stream that tells the time. */
  private jumpedAt: number | undefined;

  constructor(
    private readonly guide: {
      readonly broadcastNow: Date | undefined;
      readonly clock: { readonly seconds: number };
      event(serviceId: number, eventId: number): Event | undefined;
    },
  ) {}

  feedServices(serviceIds: readonly number[]): void {
    const { listedAt } = this;
    this.listedAt = new Map(serviceIds.map((id) => [id, listedAt.get(id) ?? this.guide.clock.seconds]));
  }

  /** Call it while the time of the old place is still known. */
  jump(): void {
    const { broadcastNow, clock } = this.guide;
    if (broadcastNow || this.jumpedAt !== undefined) this.jumpedAt = clock.seconds;
    this.presentFollowing.clear();
    for (const serviceId of this.listedAt.keys()) this.listedAt.set(serviceId, clock.seconds);
  }

  event(serviceId: number, slot: EventSlot): Event | undefined {
    const eventId = this.presentFollowing.eventIdOf(serviceId, slot);
    return eventId === undefined ? undefined : this.guide.event(serviceId, eventId);
  }

  /**
   * The events that the video may belong to: the present one, and at a changeover the one that the clock names, since
   * the EIT may change early or late. Undefined stands for a programme that the EIT has not named.
   */
  onAir(serviceId: number): (Event | undefined)[] {
    const previous = this.event(serviceId, 'previous');
    const present = this.event(serviceId, 'present');
    const following = this.event(serviceId, 'following');
    const { jumpedAt, guide } = this;
    // A jump may land in a changeover, which only the time shows, and the programme before has then not been named.
    if (jumpedAt !== undefined && !guide.broadcastNow && guide.clock.seconds - jumpedAt < TABLE_WAIT_SECONDS)
      return [present, undefined];
    if ((previous ?? jumpedAt) !== undefined && this.secondsPastStart(present) < 0)
      return [previous, present];
    if (this.secondsPastStart(following) >= 0) return [present, following];
    return this.secondsPastEnd(present) >= 0 ? [present, undefined] : [present];
  }

  /** How long the service has gone without the EIT naming its programme: since the last one ended, or since it came. */
  secondsUnnamed(serviceId: number): number {
    const overdue = this.secondsPastEnd(this.event(serviceId, 'present'));
    const { seconds } = this.guide.clock;
    return overdue >= 0 ? overdue : seconds - (this.listedAt.get(serviceId) ?? seconds);
  }

  secondsPastStart(event: Event | undefined): number {
    return (Number(this.guide.broadcastNow) - Number(event?.start)) / 1000;
  }

  secondsPastEnd(event: Event | undefined): number {
    return this.secondsPastStart(event) - Number(event?.seconds);
  }
}
