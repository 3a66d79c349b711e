/**
 * Follows which event each service has on air, and which comes next (STD-B10 part 2, 5.2.7).
 *
 *     const eit = new PresentFollowing();
 *     if (eit.feedSection(pid, section)) console.log(eit.services.get(serviceId)?.present?.event);
 *     eit.feedEventId(serviceId, 'present', eventId);    // From an MH-EIT or a SIT.
 *     eit.eventIdOf(serviceId, 'previous');
 */
import { RecentMap } from '../../util/recent-map.js';
import { EIT_PIDS, TableId } from '../../mpegts/constants.js';
import type { Section } from '../../mpegts/section.js';
import { parseEit, type EitEvent } from './sections.js';

/** Far more services than a broadcast has. It bounds what a damaged stream can make us keep. */
const SERVICE_LIMIT = 1024;

/** The previous event is the one that was present before the present one. */
export type EventSlot = 'previous' | 'present' | 'following';

/** The two sections of one service's EIT present/following. Each is undefined until it has come. */
export interface PresentFollowingSections {
  /** A service may be in several of the three EITs, which do not change at the same instant. The first is followed. */
  pid: number;
  /** `isAlone` says that the table has no section for the following event. */
  present?: { version: number; event: EitEvent | undefined; isAlone: boolean };
  following?: { version: number; event: EitEvent | undefined };
}

export class PresentFollowing {
  /** What `feedSection` has taken, by service ID. */
  readonly services = new RecentMap<number, PresentFollowingSections>(SERVICE_LIMIT);
  private readonly eventIds = new RecentMap<number, Partial<Record<EventSlot, number>>>(SERVICE_LIMIT);

  /** Takes any section of a TS, and returns whether it is a present or a following of the stream's own services. */
  feedSection(pid: number, section: Section): boolean {
    const { tableId, tableIdExtension: serviceId, current, sectionNumber, version } = section;
    if (tableId !== TableId.presentFollowing || !EIT_PIDS.includes(pid) || !current || sectionNumber > 1)
      return false;
    const sections = this.services.get(serviceId) ?? { pid };
    const eit = sections.pid === pid ? parseEit(section.body) : undefined;
    if (!eit) return false;
    if (!this.services.has(serviceId)) this.services.set(serviceId, sections);
    const event = eit.events.at(0);
    if (sectionNumber === 1) sections.following = { version, event };
    else sections.present = { version, event, isAlone: section.lastSectionNumber === 0 };
    this.feedEventId(serviceId, sectionNumber === 1 ? 'following' : 'present', event?.eventId);
    return true;
  }

  /** Takes what any table says of a slot. Undefined says that the slot is empty. */
  feedEventId(serviceId: number, slot: 'present' | 'following', eventId: number | undefined): void {
    const ids = this.eventIds.get(serviceId) ?? {};
    if (slot === 'present' && eventId !== ids.present) ids.previous = ids.present;
    ids[slot] = eventId;
    this.eventIds.set(serviceId, ids);
  }

  eventIdOf(serviceId: number, slot: EventSlot): number | undefined {
    return this.eventIds.get(serviceId)?.[slot];
  }

  /** Forgets everything, for input that goes on at another place. */
  clear(): void {
    this.services.clear();
    this.eventIds.clear();
  }
}
