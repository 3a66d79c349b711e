import { DirdError } from '../../util/errors.js';
import type { Section } from '../../mpegts/section.js';
import { parseEit, type EitEvent } from '../../tables/si/sections.js';
import { EIT_PIDS, TableId } from '../../mpegts/constants.js';
import { message } from '../../messages/message.js';

/** So many events are named in an error. */
const LISTED_EVENTS = 60;

/** What a service's EIT says is on air, and what comes next. */
export interface Slots {
  /** A service may be in several of the three EITs, which do not change at the same instant. The first is followed. */
  pid: number;
  /** Undefined until its section has come. */
  present?: { version: number; event: EitEvent | undefined; isAlone: boolean };
  following?: { version: number; event: EitEvent | undefined };
}

/** Follows the EIT present/following of a stream's own services (STD-B10 part 2, 5.2.7). */
export class EitPresentFollowing {
  readonly services = new Map<number, Slots>();
  /** The events that have been on air, by service. */
  private readonly aired = new Map<number, Set<number>>();
  private airedCount = 0;

  /** Takes any section, and returns whether it is a present or a following. */
  accept(pid: number, section: Section): boolean {
    const { tableId, tableIdExtension: serviceId, current, sectionNumber, version } = section;
    if (tableId !== TableId.presentFollowing || !EIT_PIDS.includes(pid) || !current || sectionNumber > 1)
      return false;
    const slots = this.services.get(serviceId) ?? { pid };
    const eit = slots.pid === pid ? parseEit(section.body) : undefined;
    if (!eit) return false;
    this.services.set(serviceId, slots);
    const event = eit.events.at(0);
    if (sectionNumber === 1) slots.following = { version, event };
    else slots.present = { version, event, isAlone: section.lastSectionNumber === 0 };
    if (sectionNumber === 0 && event) this.noteAired(serviceId, event.eventId);
    return true;
  }

  /** The error for an event that has never been on air. */
  absenceOf(eventId: number): DirdError {
    if ([...this.services.values()].some(({ following }) => following?.event?.eventId === eventId))
      return new DirdError(message('streamEndsBeforeEvent', { eventId }));
    const events = [...this.aired].map(([serviceId, ids]) =>
      message('eventsOfService', { eventIds: [...ids], serviceId }),
    );
    if (events.length === 0) return new DirdError(message('eventMissingWithoutEit', { eventId }));
    return new DirdError(message('eventMissing', { eventId, events }));
  }

  private noteAired(serviceId: number, eventId: number): void {
    const ids = this.aired.get(serviceId) ?? new Set();
    if (ids.has(eventId) || this.airedCount === LISTED_EVENTS) return;
    this.aired.set(serviceId, ids.add(eventId));
    this.airedCount++;
  }
}
