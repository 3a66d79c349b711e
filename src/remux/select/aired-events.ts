import { DirdError } from '../../util/errors.js';
import type { Section } from '../../mpegts/section.js';
import { PresentFollowing } from '../../tables/si/present-following.js';
import { message } from '../../messages/message.js';

/** An error names this many events at most. */
const LISTED_EVENTS = 60;

/** Also remembers the events that have been on air, to offer them when the wanted one never comes. */
export class AiredEvents extends PresentFollowing {
  /** Event IDs by service. */
  private readonly aired = new Map<number, Set<number>>();
  private airedCount = 0;

  override feedSection(pid: number, section: Section): boolean {
    if (!super.feedSection(pid, section)) return false;
    const serviceId = section.tableIdExtension;
    const eventId = this.eventIdOf(serviceId, 'present');
    const ids = this.aired.get(serviceId) ?? new Set();
    if (eventId !== undefined && !ids.has(eventId) && this.airedCount < LISTED_EVENTS) {
      this.aired.set(serviceId, ids.add(eventId));
      this.airedCount++;
    }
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
}
