/** One programme, as the tables that list it describe it together. */
import { isControlDescriptor, typeOf } from '../descriptor-table.js';
import { parseDescriptors, type Descriptor } from '../../mpegts/descriptors.js';
import { parseMmtDescriptors } from '../../mmt/messages.js';
import type { EitEvent } from './sections.js';
import { SOURCES, type HeldSection, type Source, type Subtable } from './subtable.js';

export interface ServiceAddress {
  networkId: number;
  transportStreamId: number;
  serviceId: number;
}

export interface Event extends ServiceAddress, Omit<EitEvent, 'loop' | 'isMmt'> {
  /** Where the EIT has last listed it. */
  slot: 'present' | 'following' | 'schedule';
  /** The last start that was announced, which stands while `start` is undecided. */
  plannedStart: Date | undefined;
  /** Parsed on each use, since a week's would take a hundred megabytes. */
  readonly descriptors: Descriptor[];
}

export interface Listing {
  event: EitEvent;
  source: Source;
  slot: Event['slot'];
  /** A partial TS has no subtables. */
  home?: { subtable: Subtable; held: HeldSection };
}

/** How far a programme is to be believed, where it overlaps another. */
export const EventPriority = { outdated: 0, scheduled: 1, onAir: 2 } as const;

/** A programme's details lie within one segment, which has eight sections. */
const PART_LIMIT = 8;
/** Of one kind of descriptor in a programme. Extended events are the most, with sixteen for each language. */
const KIND_LIMIT = 64;

const isCurrent = ({ home }: Listing): boolean => home?.subtable.isCurrent(home.held) ?? true;
const rankOf = ({ source }: Listing): number => SOURCES.indexOf(source);

/** Details that do not fit one section go on in the next. */
function isOtherPart({ home, source }: Listing, next: Listing): boolean {
  if (!home || home.subtable !== next.home?.subtable || (source !== 'basic' && source !== 'extended'))
    return false;
  const known = home.held.section;
  const added = next.home.held.section;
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
    private readonly listings: readonly Listing[],
    readonly plannedStart: Date | undefined,
  ) {
    ({
      networkId: this.networkId,
      transportStreamId: this.transportStreamId,
      serviceId: this.serviceId,
    } = address);
    ({
      eventId: this.eventId,
      start: this.start,
      seconds: this.seconds,
      paid: this.paid,
    } = listings[0].event);
    this.slot = listings[0].slot;
  }

  get descriptors(): Descriptor[] {
    const descriptors: Descriptor[] = [];
    const sources = new Map<number | string, { source: Source; count: number }>();
    for (const { source, event } of this.listings) {
      for (const descriptor of (event.isMmt ? parseMmtDescriptors : parseDescriptors)(event.loop)) {
        if (source !== this.listings[0].source && isControlDescriptor(descriptor)) continue;
        const kind = typeOf(descriptor) ?? descriptor.tag;
        const first = sources.get(kind) ?? { source, count: 0 };
        if (first.count === 0) sources.set(kind, first);
        if (first.source === source && first.count++ < KIND_LIMIT) descriptors.push(descriptor);
      }
    }
    return descriptors;
  }
}

export class EventRecord {
  plannedStart: Date | undefined;
  /** The most trusted first. */
  listings: readonly Listing[] = [];
  private hasBeenPresent = false;
  private hasLostTitle = false;
  private merged: Event | undefined;

  constructor(readonly address: ServiceAddress) {}

  get isEmpty(): boolean {
    return this.listings.length === 0;
  }

  /** Its details are kept meanwhile, since it may only be on its way to another section. */
  get isCancelled(): boolean {
    return this.hasLostTitle && this.listings.every(({ source }) => source === 'extended');
  }

  get standing(): number {
    const current = this.listings.filter(isCurrent);
    if (this.hasBeenPresent || current.some(({ slot }) => slot === 'following')) return EventPriority.onAir;
    // Details alone may lag behind a change of the titles.
    const isNamed = this.listings.some(({ source }) => source !== 'extended');
    return current.some(({ source }) => !isNamed || source !== 'extended')
      ? EventPriority.scheduled
      : EventPriority.outdated;
  }

  /** Higher for one that was listed later. */
  get order(): number {
    return Math.max(...this.listings.map(({ home }) => home?.held.order ?? 0));
  }

  /** The same object until the programme changes. */
  get event(): Event {
    return (this.merged ??= new MergedEvent(this.address, this.listings, this.plannedStart));
  }

  add(listing: Listing): void {
    // A following programme that never came on is the schedule's again.
    const isOvertaken = (known: Listing): boolean =>
      listing.source === 'basic' && known.slot === 'following' && !isCurrent(known);
    const kept = this.listings.filter(
      (known) => (known.source !== listing.source || isOtherPart(known, listing)) && !isOvertaken(known),
    );
    const parts = kept.filter(({ source }) => source === listing.source);
    if (parts.length >= PART_LIMIT) kept.splice(kept.indexOf(parts[0]), 1);
    // Not `push`, which reserves room for sixteen more.
    this.listings = kept.concat(listing).sort((a, b) => rankOf(a) - rankOf(b));
    this.hasBeenPresent ||= listing.slot === 'present';
    this.plannedStart = this.listings[0].event.start ?? this.plannedStart ?? listing.event.start;
    this.merged = undefined;
  }

  /** Forgets what a section said. */
  withdraw(held: HeldSection): void {
    const listing = this.listings.find(({ home }) => home?.held === held);
    if (!listing) return;
    this.listings = this.listings.filter((other) => other !== listing);
    this.hasLostTitle ||= listing.source === 'basic';
    this.merged = undefined;
  }
}
