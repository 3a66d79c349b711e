/** The programmes of a partial TS, whose SIT names the present one in place of an EIT. */
import { createHash } from 'node:crypto';
import { RecentMap } from '../../util/recent-map.js';
import { firstIn } from '../../tables/descriptor-table.js';
import { parseDescriptors } from '../../mpegts/descriptors.js';
import type { Event } from '../../tables/si/event-record.js';
import { parseSit } from '../../tables/si/sections.js';
import type { ServiceInformation } from '../../tables/si/service-information.js';

export class PartialEvents {
  private readonly events = new RecentMap<string, Event>(1024);

  constructor(private readonly information: ServiceInformation) {}

  /** Call it when `information` has accepted the SIT. Returns each service's present event, if it names one. */
  feedSit(body: Buffer): { serviceId: number; eventId: number | undefined }[] {
    return (parseSit(body)?.services ?? []).flatMap(({ serviceId, loop }) => {
      const listed = this.information.service(serviceId)?.events;
      if (listed?.hasPresent) return [];
      const latest = firstIn('shortEvent', parseDescriptors(loop)) && listed?.all.at(-1)?.event;
      const event = latest && this.numbered(latest);
      if (event) this.events.set(`${serviceId} ${event.eventId}`, event);
      return [{ serviceId, eventId: event?.eventId }];
    });
  }

  event(serviceId: number, eventId: number): Event | undefined {
    return this.events.get(`${serviceId} ${eventId}`);
  }

  /** A SIT seldom has an event ID. One is made of start or title, since a password opens one programme and not the next. */
  numbered(event: Event): Event {
    if (event.eventId !== 0 || !this.information.partialStream) return event;
    const { descriptors, start } = event;
    const name = start?.toISOString() ?? firstIn('shortEvent', descriptors)?.name ?? '';
    return { ...event, descriptors, eventId: createHash('sha256').update(name).digest().readUInt16BE() };
  }
}
