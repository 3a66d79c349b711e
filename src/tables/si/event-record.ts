/** One programme, as the tables that list it describe it together. */
import { isControlDescriptor, typeOf } from '../descriptor-table.js';
import { parseDescriptors, type Descriptor } from '../../mpegts/descriptors.js';
import { parseMmtDescriptors } from '../../mmt/messages.js';
import type { EitEvent } from './sections.js';
import { EIT_KINDS, type HeldSection, type EitKind, type Subtable } from './subtable.js';

/** The three numbers that name a service anywhere. */
export interface ServiceAddress {
  networkId: number;
  transportStreamId: number;
  serviceId: number;
}

/** A programme, merged from all the tables that list it. */
export interface Event extends ServiceAddress, Omit<EitEvent, 'loop' | 'isMmt'> {
  /** Where the EIT has last listed it. */
  slot: 'present' | 'following' | 'schedule';
  /** The last start that was announced, which stands while `start` is undecided. */
  plannedStart: Date | undefined;
  /** Parsed on each use, since a week's would take a hundred megabytes. */
  readonly descriptors: Descriptor[];
}

/** What one section says of a programme. */
export interface EitEntry {
  event: EitEvent;
  source: EitKind;
  slot: Event['slot'];
  /** The section that it is in. A partial TS has no subtables, and so none. */
  origin?: { subtable: Subtable; held: HeldSection };
}

/** How far a programme is to be believed, where it overlaps another. */
export const EventPriority = { outdated: 0, scheduled: 1, onAir: 2 } as const;

/** A programme's details lie within one segment, which has eight sections. */
const PART_LIMIT = 8;
/** The most descriptors of one kind in a programme. Extended events are the most, with sixteen for each language. */
const KIND_LIMIT = 64;

const isCurrent = ({ origin }: EitEntry): boolean => origin?.subtable.isCurrent(origin.held) ?? true;
const rankOf = ({ source }: EitEntry): number => EIT_KINDS.indexOf(source);

/** Details that do not fit one section go on in the next. */
function isOtherPart({ origin, source }: EitEntry, next: EitEntry): boolean {
  if (!origin || origin.subtable !== next.origin?.subtable || (source !== 'basic' && source !== 'extended'))
    return false;
  const known = origin.held.section;
  const added = next.origin.held.section;
  return known.version === added.version && known.sectionNumber !== added.sectionNumber;
}

/** The most trusted table has the last word on times and on control. The others add the descriptors that it lacks. */
class MergedEvent implements Event {
  readonly networkId: number;
  readonly transportStreamId: number;
  readonly serviceId: number;
  readonly eventId: number;
  readonly slot: Event['slot'];
  readonly start: Date | undefined;
  readonly seconds: number | undefined;
  readonly paid: boolean;

  constructor(
    address: ServiceAddress,
    private readonly entries: readonly EitEntry[],
    readonly plannedStart: Date | undefined,
  ) {
    ({
      networkId: this.networkId,
      transportStreamId: this.transportStreamId,
      serviceId: this.serviceId,
    } = address);
    ({ eventId: this.eventId, start: this.start, seconds: this.seconds, paid: this.paid } = entries[0].event);
    this.slot = entries[0].slot;
  }

  get descriptors(): Descriptor[] {
    const descriptors: Descriptor[] = [];
    const sources = new Map<number | string, { source: EitKind; count: number }>();
    for (const { source, event } of this.entries) {
      for (const descriptor of (event.isMmt ? parseMmtDescriptors : parseDescriptors)(event.loop)) {
        if (source !== this.entries[0].source && isControlDescriptor(descriptor)) continue;
        const kind = typeOf(descriptor) ?? descriptor.tag;
        const first = sources.get(kind) ?? { source, count: 0 };
        if (first.count === 0) sources.set(kind, first);
        if (first.source === source && first.count++ < KIND_LIMIT) descriptors.push(descriptor);
      }
    }
    return descriptors;
  }
}

/** Keeps the entries of one programme as they come and go. */
export class EventRecord {
  plannedStart: Date | undefined;
  /** The most trusted first. */
  entries: readonly EitEntry[] = [];
  private hasBeenPresent = false;
  private hasLostTitle = false;
  private merged: Event | undefined;

  constructor(readonly address: ServiceAddress) {}

  get isEmpty(): boolean {
    return this.entries.length === 0;
  }

  /** Its details are kept meanwhile, since it may only be on its way to another section. */
  get isCancelled(): boolean {
    return this.hasLostTitle && this.entries.every(({ source }) => source === 'extended');
  }

  /** One of EventPriority. */
  get priority(): number {
    const current = this.entries.filter(isCurrent);
    if (this.hasBeenPresent || current.some(({ slot }) => slot === 'following')) return EventPriority.onAir;
    // Details alone may lag behind a change of the titles.
    const isNamed = this.entries.some(({ source }) => source !== 'extended');
    return current.some(({ source }) => !isNamed || source !== 'extended')
      ? EventPriority.scheduled
      : EventPriority.outdated;
  }

  /** Higher for one that was listed later. */
  get order(): number {
    return Math.max(...this.entries.map(({ origin }) => origin?.held.order ?? 0));
  }

  /** The same object until the programme changes. */
  get event(): Event {
    return (this.merged ??= new MergedEvent(this.address, this.entries, this.plannedStart));
  }

  add(entry: EitEntry): void {
    // A following programme that never came on is the schedule's again.
    const isOvertaken = (known: EitEntry): boolean =>
      entry.source === 'basic' && known.slot === 'following' && !isCurrent(known);
    const kept = this.entries.filter(
      (known) => (known.source !== entry.source || isOtherPart(known, entry)) && !isOvertaken(known),
    );
    const parts = kept.filter(({ source }) => source === entry.source);
    if (parts.length >= PART_LIMIT) kept.splice(kept.indexOf(parts[0]), 1);
    // Not `push`, which reserves room for sixteen more.
    this.entries = kept.concat(entry).sort((a, b) => rankOf(a) - rankOf(b));
    this.hasBeenPresent ||= entry.slot === 'present';
    this.plannedStart = this.entries[0].event.start ?? this.plannedStart ?? entry.event.start;
    this.merged = undefined;
  }

  /** Forgets what a section said. */
  withdraw(held: HeldSection): void {
    const entry = this.entries.find(({ origin }) => origin?.held === held);
    if (!entry) return;
    this.entries = this.entries.filter((other) => other !== entry);
    this.hasLostTitle ||= entry.source === 'basic';
    this.merged = undefined;
  }
}
