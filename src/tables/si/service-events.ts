/** The programmes of one service, from all its EIT tables and their versions. */
import { DAY_MS, dayOf, startOfDay } from '../../util/broadcast-time.js';
import { RecentMap } from '../../util/recent-map.js';
import type { Section } from '../../mpegts/section.js';
import { isMhEit, parseMhEit } from '../mmt/sections.js';
import { EventRecord, type Event, type EitEntry, type ServiceAddress } from './event-record.js';
import { L_EIT_PID, M_EIT_PID, TableId } from '../../mpegts/constants.js';
import { parseEit } from './sections.js';
import { Subtable, ownTableIdOf, scheduleKindOf, type HeldSection, type EitKind } from './subtable.js';
import { ENTRY_WEIGHT, RECORD_WEIGHT, parsedWeight, sectionWeight } from './weight.js';

/** Months of recordings of one service, and a bound on what a damaged stream can make us keep. */
const EVENTS_A_SERVICE = 10_000;
const SEGMENT_MS = 3 * 3_600_000;
/** How far ahead a schedule reaches. */
const SCHEDULE_MS = 8 * DAY_MS;

let sectionsTaken = 0;

function eitKindOf(pid: number, tableId: number): EitKind {
  if (ownTableIdOf(tableId) !== TableId.presentFollowing) return scheduleKindOf(tableId);
  return pid === M_EIT_PID || pid === L_EIT_PID ? 'mobile' : 'presentFollowing';
}

/** At midnight every programme moves up by a day's sections, and is not cancelled by leaving its old one. */
function isShifted(old: HeldSection, next: HeldSection): boolean {
  if (old.day !== undefined && next.day !== undefined && old.day !== next.day) return true;
  return !!old.firstStart && !!next.firstStart && dayOf(old.firstStart) !== dayOf(next.firstStart);
}

export class ServiceEvents {
  /** By event ID, or by a text where that is not enough. */
  private readonly records = new RecentMap<number | string, EventRecord>(EVENTS_A_SERVICE);
  private readonly subtables = new Map<number, Subtable>();

  /** An upper bound of the bytes that it holds. It only grows, until `weigh` makes it exact. */
  weight = 0;

  /** `isParsedAtOnce`: its user parses the descriptors of all programmes together, so that counts as held. */
  constructor(private readonly isParsedAtOnce: boolean) {}

  get all(): EventRecord[] {
    return [...this.records.values()].filter(({ isCancelled }) => !isCancelled);
  }

  get hasSchedule(): boolean {
    return [...this.subtables.keys()].some((key) => (key & 0xff) >= TableId.firstSchedule);
  }

  get hasPresent(): boolean {
    return [...this.subtables].some(
      ([key, table]) => (key & 0xff) < TableId.firstSchedule && table.isComplete(0),
    );
  }

  event(eventId: number): Event | undefined {
    const record = this.records.get(eventId);
    return record?.isCancelled ? undefined : record?.event;
  }

  /** Returns whether it is news. `now` is the broadcast's time, if that is known. */
  accept(pid: number, section: Section, now: Date | undefined): boolean {
    const source = eitKindOf(pid, section.tableId);
    // M-EIT and L-EIT have the table ID of the H-EIT.
    const key = (source === 'mobile' ? pid << 8 : 0) | ownTableIdOf(section.tableId);
    const subtable = this.subtables.get(key) ?? new Subtable();
    const eit = subtable.has(section)
      ? undefined
      : (isMhEit(section.tableId) ? parseMhEit : parseEit)(section.body);
    if (!eit) return false;
    const { events, segmentLastSection, networkId, transportStreamId } = eit;
    const held: HeldSection = {
      section,
      segmentLastSection,
      order: ++sectionsTaken,
      day: now && dayOf(now),
      eventIds: events.map(({ eventId }) => eventId),
      firstStart: events.at(0)?.start,
    };
    this.subtables.set(key, subtable);
    subtable.lastTableId = ownTableIdOf(eit.lastTableId);
    const gone = subtable.put(held);
    this.weight += sectionWeight(held);
    const isSchedule = source === 'basic' || source === 'extended';
    const slot =
      (isSchedule ? undefined : (['present', 'following'] as const).at(section.sectionNumber)) ?? 'schedule';
    const address = { networkId, transportStreamId, serviceId: section.tableIdExtension };
    const origin = { subtable, held };
    for (const event of events) this.add(event.eventId, address, { event, source, slot, origin }, now);
    if (isSchedule) for (const old of gone) if (!isShifted(old, held)) this.withdraw(old, now);
    return true;
  }

  add(key: number | string, address: ServiceAddress, entry: EitEntry, now?: Date): void {
    let record = this.records.get(key);
    if (record && isReused(record, entry, now)) {
      this.records.set(`${key} ${Number(record.plannedStart)}`, record);
      record = undefined;
    }
    record ??= new EventRecord(address);
    record.add(entry);
    this.records.set(key, record);
    this.weight += RECORD_WEIGHT + this.weightOf(entry);
  }

  /** Makes `weight` exact. A section that has been replaced counts while a programme still refers to it. */
  weigh(): number {
    const sections = new Set([...this.subtables.values()].flatMap(({ held }) => [...held]));
    this.weight = 0;
    for (const { entries } of this.records.values()) {
      this.weight += RECORD_WEIGHT;
      for (const entry of entries) {
        this.weight += this.weightOf(entry);
        if (entry.origin) sections.add(entry.origin.held);
      }
    }
    for (const held of sections) this.weight += sectionWeight(held);
    return this.weight;
  }

  forgetEndedBefore(time: Date): void {
    for (const [key, record] of this.records) if (hasEnded(record, time)) this.records.delete(key);
  }

  /** Whether every table of the schedule that is announced has come whole. */
  hasWholeSchedule(now: Date | undefined): boolean {
    const segmentNow = now && Math.floor((Number(now) - Number(startOfDay(dayOf(now)))) / SEGMENT_MS);
    const schedule = [...this.subtables].filter(([key]) => (key & 0xff) >= TableId.firstSchedule);
    return (
      this.subtables.has(TableId.firstSchedule) &&
      schedule.every(([tableId, table]) => {
        const first = tableId & ~7;
        const isFirst = (tableId & 7) === 0;
        const last = Math.min(table.lastTableId, first + 7);
        for (let sibling = first; sibling <= last; sibling++) if (!this.subtables.has(sibling)) return false;
        return table.isComplete(isFirst ? segmentNow : 0);
      })
    );
  }

  private weightOf({ event, origin }: EitEntry): number {
    // A partial TS's programme has no section that counts for its bytes.
    return ENTRY_WEIGHT + (this.isParsedAtOnce ? parsedWeight(event) : origin ? 0 : event.loop.length);
  }

  /** A programme that has left its section is cancelled, unless it is over. */
  private withdraw(old: HeldSection, now: Date | undefined): void {
    for (const eventId of old.eventIds) {
      const record = this.records.get(eventId);
      if (!record || hasEnded(record, now)) continue;
      record.withdraw(old);
      if (record.isEmpty) this.records.delete(eventId);
    }
  }
}

function hasEnded({ event: { start, seconds } }: EventRecord, now: Date | undefined): boolean {
  return Number(start) + Number(seconds) * 1000 <= Number(now);
}

/** An event ID is free again a day after its programme has ended. */
function isReused(record: EventRecord, { event: { start } }: EitEntry, now: Date | undefined): boolean {
  const apartMs = Math.abs(Number(start) - Number(record.plannedStart));
  return apartMs > SCHEDULE_MS || (apartMs >= DAY_MS && hasEnded(record, now));
}
