import { addSeconds } from '../../../src/util/broadcast-time.js';
import { RecentMap } from '../../../src/util/recent-map.js';
import type { Section } from '../../../src/mpegts/section.js';
import { firstIn, type Decoded } from '../../../src/tables/descriptor-table.js';
import { PCR_HZ, TableId } from '../../../src/mpegts/constants.js';
import { parseEit, parseSdt, parseTimeTable, type EitEvent } from '../../../src/tables/si/sections.js';
import { DELIVERY_LEAD } from './track.js';

/** These bound what a damaged stream can make us keep. */
const ENTRY_LIMIT = 256;
const CHANGE_LIMIT = 8;

/** What a transport stream's own SDT, EIT and TOT say. */
export class SourceGuide {
  /** When time 0 was, by the stream's first TOT. */
  origin: Date | undefined;
  private readonly services = new RecentMap<number, Decoded<'service'>>(ENTRY_LIMIT);
  /** The output runs seconds behind the input, so a change waits for its time. */
  private readonly changes = new RecentMap<number, { time: number; body: Buffer }[]>(ENTRY_LIMIT);

  /** Takes a section of the short form that came beside the access unit of time `dts`. */
  feedShortSection(bytes: Buffer, dts: number): void {
    const now = parseTimeTable(bytes)?.time;
    if (now) this.origin ??= addSeconds(now, -Math.round((dts - DELIVERY_LEAD) / PCR_HZ));
  }

  /** Takes a section that came beside the access unit of time `dts`. */
  feedSection({ current, tableId, tableIdExtension, sectionNumber, body }: Section, dts: number): void {
    if (!current) return;
    const time = dts - DELIVERY_LEAD;
    for (const { serviceId, descriptors } of (tableId === TableId.sdt && parseSdt(body)) || []) {
      const service = firstIn('service', descriptors);
      if (service) this.services.set(serviceId, service);
    }
    if (tableId !== TableId.presentFollowing || sectionNumber > 1) return;
    const key = tableIdExtension * 2 + sectionNumber;
    const known = this.changes.get(key) ?? [];
    if (!known.at(-1)?.body.equals(body))
      this.changes.set(key, [...known, { time, body }].slice(-CHANGE_LIMIT));
  }

  serviceOf(serviceId: number): Decoded<'service'> | undefined {
    return this.services.get(serviceId);
  }

  /** The present programme (0) or the following one (1) at a time. */
  eventOf(serviceId: number, sectionNumber: number, time: number): EitEvent | undefined {
    const known = this.changes.get(serviceId * 2 + sectionNumber);
    const change = known?.filter((each, index) => index === 0 || each.time <= time).at(-1);
    return change && parseEit(change.body)?.events.at(0);
  }
}
