/** The sections of one EIT table, and the kinds of EIT. */
import { sameBytes } from '../../util/bytes.js';
import type { Section } from '../../mpegts/section.js';
import { MmtTableId } from '../../mmt/constants.js';
import { isMhEit } from '../mmt/sections.js';
import { TableId } from '../../mpegts/constants.js';

/** The kinds of table that list a programme, from the most trusted on. */
export const EIT_KINDS = ['presentFollowing', 'mobile', 'partialStream', 'basic', 'extended'] as const;
export type EitKind = (typeof EIT_KINDS)[number];

const SECTIONS_A_SEGMENT = 8;
/** A schedule has eight tables of titles, then eight of details (STD-B10 part 2, 5.2.7). */
const EXTENDED_TABLES = 0x08;
/** The tables about other streams follow those about the stream itself. */
const SCHEDULE_TABLES = TableId.lastSchedule + 1 - TableId.firstSchedule;

export function scheduleKindOf(tableId: number): EitKind {
  return ownTableIdOf(tableId) & EXTENDED_TABLES ? 'extended' : 'basic';
}

/** The table_id that a table about another stream would have in its own, or an MH-EIT in a TS. */
export function ownTableIdOf(tableId: number): number {
  if (tableId === MmtTableId.presentFollowing) return TableId.presentFollowing;
  if (isMhEit(tableId)) return tableId - MmtTableId.firstSchedule + TableId.firstSchedule;
  if (tableId === TableId.otherPresentFollowing) return TableId.presentFollowing;
  return tableId > TableId.lastSchedule ? tableId - SCHEDULE_TABLES : tableId;
}

/** A section of an EIT that is kept, with what is needed to replace it. */
export interface HeldSection {
  readonly section: Section;
  readonly segmentLastSection: number;
  /** Its number among all the sections that have been taken, so a later one has a higher number. */
  readonly order: number;
  /** The day on the broadcast's clock when it came. */
  readonly day: number | undefined;
  readonly eventIds: readonly number[];
  readonly firstStart: Date | undefined;
}

/** The sections of one EIT table of one service. Those of an old version stay until their successors come. */
export class Subtable {
  private readonly sections = new Map<number, HeldSection>();
  private latest: Section | undefined;
  lastTableId = 0;

  get held(): Iterable<HeldSection> {
    return this.sections.values();
  }

  has({ sectionNumber, version, tableId, body }: Section): boolean {
    const known = this.sections.get(sectionNumber)?.section;
    const isLatest =
      known?.version === version && (known.tableId !== tableId || version === this.latest?.version);
    return isLatest && sameBytes(known.body, body);
  }

  /** Whether it is what the broadcaster says now. */
  isCurrent(held: HeldSection): boolean {
    const { section } = held;
    const isOutdated = section.tableId === this.latest?.tableId && section.version !== this.latest.version;
    return !isOutdated && this.sections.get(section.sectionNumber) === held;
  }

  /** Returns the sections that go for it: its predecessor, and those that the new version no longer has. */
  put(held: HeldSection): HeldSection[] {
    const { sectionNumber, lastSectionNumber, version } = held.section;
    const isInSegment = (number: number): boolean =>
      Math.floor(number / SECTIONS_A_SEGMENT) === Math.floor(sectionNumber / SECTIONS_A_SEGMENT);
    const gone: HeldSection[] = [];
    for (const [number, other] of this.sections) {
      const isBeyond =
        number > lastSectionNumber || (isInSegment(number) && number > held.segmentLastSection);
      if (number !== sectionNumber && !(isBeyond && other.section.version !== version)) continue;
      gone.push(other);
      this.sections.delete(number);
    }
    this.sections.set(sectionNumber, held);
    this.latest = held.section;
    return gone;
  }

  /** Whether every section of the latest version has come. Segments before `firstSegment` are past, and not sent. */
  isComplete(firstSegment = this.firstSegmentSeen): boolean {
    const current = (number: number): HeldSection | undefined => {
      const held = this.sections.get(number);
      return held && this.isCurrent(held) ? held : undefined;
    };
    const last = this.latest?.lastSectionNumber ?? 0;
    for (let first = firstSegment * SECTIONS_A_SEGMENT; first <= last; first += SECTIONS_A_SEGMENT) {
      const segmentLast = Math.min(
        current(first)?.segmentLastSection ?? first,
        first + SECTIONS_A_SEGMENT - 1,
        last,
      );
      for (let number = first; number <= Math.max(first, segmentLast); number++)
        if (!current(number)) return false;
    }
    return true;
  }

  private get firstSegmentSeen(): number {
    return Math.floor(Math.min(...this.sections.keys()) / SECTIONS_A_SEGMENT);
  }
}
