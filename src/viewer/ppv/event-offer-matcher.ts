/**
 * Whether the programme that the EIT names is the one that the ECM sells. The two change at different moments
 * (reference 2, 3.16.5), and in between a title would be offered at another programme's price.
 */
import { RecentMap } from '../../util/recent-map.js';
import type { ProgrammeName } from '../../card/commands.js';
import { descriptorsIn } from '../../tables/descriptor-table.js';
import type { Event } from '../../tables/si/event-record.js';
import { accessOf, isPayPerView, isSameProgramme } from '../access.js';
import type { Context } from '../context.js';
import { checkContract } from './contract-check.js';

/**
 * When only one of the event and the offer changes, they are taken to disagree for this long. After that they belong
 * together, as in a package of several events.
 */
const CHANGEOVER_SECONDS = 60;

/** What the EIT's contract information names: null for no pay-per-view programme, 'nothing' if it does not tell. */
type Listed = ProgrammeName | null | 'nothing';

export class EventOfferMatcher {
  private readonly checks = new RecentMap<string, { done: Promise<void>; listed?: Listed }>(256);
  /** The event and the offer of each service when they last agreed. */
  private readonly pairs = new RecentMap<
    number,
    { eventId: number; offer: ProgrammeName | null; seconds: number }
  >(1024);

  constructor(private readonly context: Context) {}

  /** Call it as the stream goes on, with null while the service is known to sell nothing. */
  feedOffer(serviceId: number, offer: ProgrammeName | null): void {
    const { guide } = this.context;
    const event = guide.event(serviceId);
    if (event && (offer ? this.agrees(serviceId, offer) : this.changedTogether(event, null)))
      this.pairs.set(serviceId, { eventId: event.eventId, offer, seconds: guide.clock.seconds });
  }

  /** Forgets the pairs, which say nothing about the new place. */
  jump(): void {
    this.pairs.clear();
  }

  /** Resolves when the card has read the present event's contract information. Never rejects. */
  async read(serviceId: number): Promise<void> {
    const event = this.context.guide.event(serviceId);
    if (event) await this.checkOf(event).done;
  }

  /** Without an EIT there is no title to disagree with. */
  agrees(serviceId: number, offer: ProgrammeName): boolean {
    const { guide } = this.context;
    const event = guide.event(serviceId);
    if (!event) return true;
    if (guide.onAirEvents.secondsPastEnd(event) >= 0) return false;
    const { listed } = this.checkOf(event);
    if (listed !== 'nothing') return !!listed && isSameProgramme(listed, offer);
    const isEarly = guide.onAirEvents.secondsPastStart(event) < 0;
    return !isEarly && this.changedTogether(event, offer);
  }

  private changedTogether({ serviceId, eventId }: Event, offer: ProgrammeName | null): boolean {
    const last = this.pairs.get(serviceId);
    if (!last || this.context.guide.clock.seconds - last.seconds > CHANGEOVER_SECONDS) return true;
    const isSameOffer = offer && last.offer ? isSameProgramme(offer, last.offer) : offer === last.offer;
    return isSameOffer === (eventId === last.eventId);
  }

  private checkOf(event: Event): { done: Promise<void>; listed?: Listed } {
    const { keeper, guide } = this.context;
    const infos = descriptorsIn('caContractInfo', event.descriptors);
    if (infos.length === 0) return { done: Promise.resolve(), listed: 'nothing' };
    const key = JSON.stringify([keeper.connections, event.eventId, infos]);
    const known = this.checks.get(key);
    if (known) return known;
    const check: ReturnType<typeof this.checkOf> = {
      done: checkContract(keeper, infos, { ...event, start: event.start ?? guide.now }).then(
        ({ returnCode, fields }) => {
          check.listed = !fields ? 'nothing' : isPayPerView(accessOf(returnCode)) ? fields : null;
        },
        () => void (check.listed = 'nothing'),
      ),
    };
    this.checks.set(key, check);
    return check;
  }
}
