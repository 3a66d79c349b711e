import { sameBytes } from '../util/bytes.js';
import { RecentMap } from '../util/recent-map.js';
import type { Section } from './section.js';
import { parseDescriptors, type Descriptor } from './descriptors.js';
import { CAT_PID, FIRST_ONE_SEG_PMT_PID, LAST_ONE_SEG_PMT_PID, PAT_PID, TableId } from './constants.js';
import { parsePat, parsePmt, type PatEntry, type Pmt } from './psi.js';

/** Far more services than a broadcast has; bounds what a damaged stream can make us keep. */
const PMT_LIMIT = 1024;
/** About 8 MB: how long to hold a stream's start for PMTs that the PAT lists and that may never come. */
export const TABLE_WAIT_PACKETS = 45_000;

/** A one-seg receiver finds its PMT with no PAT. */
export const isOneSegPid = (pid: number): boolean =>
  pid >= FIRST_ONE_SEG_PMT_PID && pid <= LAST_ONE_SEG_PMT_PID;

/** Whether it is a PAT, a PMT or a CAT. */
export const isProgramTable = (pid: number, tableId: number): boolean =>
  tableId === TableId.pmt ||
  (tableId === TableId.pat && pid === PAT_PID) ||
  (tableId === TableId.cat && pid === CAT_PID);

export interface Service {
  serviceId: number;
  pmtPid: number;
  /** Absent until it comes; a filtered recording lists PMTs that never do. */
  pmt: Pmt | undefined;
}

/** The sections of one table. They are compared by their bytes, since version numbers repeat. */
class TableSections {
  private sections: (Section | undefined)[] = [];

  /** Returns whether the table changed. */
  accept(section: Section): boolean {
    const known = this.sections[section.sectionNumber];
    const isSame =
      known?.tableIdExtension === section.tableIdExtension && sameBytes(known.body, section.body);
    if (isSame && this.sections.length === section.lastSectionNumber + 1) return false;
    // The other sections stay in force until their own successors come.
    this.sections = Array.from({ length: section.lastSectionNumber + 1 }, (_, number) =>
      number === section.sectionNumber ? section : this.sections[number],
    );
    return true;
  }

  all(): Section[] {
    return this.sections.filter((section) => section !== undefined);
  }
}

/** Follows the PAT, PMTs and CAT of a stream as they change. */
export class ProgramTables {
  private readonly pat = new TableSections();
  private readonly cat = new TableSections();
  /** By PID and programme number. A PMT may come before the PAT that lists it. */
  private readonly pmts = new RecentMap<number, { body: Buffer; pmt: Pmt }>(PMT_LIMIT);
  private lacksPat = false;

  /** Takes any section, and returns whether it changed a table. */
  accept(pid: number, section: Section): boolean {
    if (!section.current || section.sectionNumber > section.lastSectionNumber) return false;
    if (section.tableId === TableId.pat && pid === PAT_PID) return this.acceptPat(section);
    if (section.tableId === TableId.cat && pid === CAT_PID) return this.cat.accept(section);
    return section.tableId === TableId.pmt && this.acceptPmt(pid, section);
  }

  get transportStreamId(): number | undefined {
    return this.pat.all().at(0)?.tableIdExtension;
  }

  get patEntries(): PatEntry[] {
    return this.pat.all().flatMap(({ body }) => parsePat(body));
  }

  get isOneSeg(): boolean {
    return this.lacksPat && this.transportStreamId === undefined;
  }

  /** For the end of a stream too short to show it. Returns whether that changes the services. */
  expectNoPat(): boolean {
    if (this.lacksPat || this.transportStreamId !== undefined) return false;
    return (this.lacksPat = this.oneSegEntries.length > 0);
  }

  get services(): Service[] {
    return (this.isOneSeg ? this.oneSegEntries : this.patEntries)
      .filter(({ programNumber }) => programNumber !== 0)
      .map(({ programNumber, pid }) => ({
        serviceId: programNumber,
        pmtPid: pid,
        pmt: this.pmts.get(pmtKey(pid, programNumber))?.pmt,
      }));
  }

  get catDescriptors(): Descriptor[] {
    return this.cat.all().flatMap(({ body }) => parseDescriptors(body));
  }

  /** Those of every programme and of every stream. */
  get pmtDescriptors(): Descriptor[] {
    return this.services
      .flatMap(({ pmt }) => (pmt ? [pmt, ...pmt.streams] : []))
      .flatMap(({ descriptors }) => descriptors);
  }

  /** Whether the PAT and every PMT that it lists have come. */
  get complete(): boolean {
    return this.transportStreamId !== undefined && this.services.every(({ pmt }) => pmt);
  }

  private get oneSegEntries(): PatEntry[] {
    return [...this.pmts.keys()]
      .map((key) => ({ pid: key >>> 16, programNumber: key & 0xffff }))
      .filter(({ pid }) => isOneSegPid(pid));
  }

  private acceptPat(section: Section): boolean {
    const listed = (): number[] =>
      this.patEntries.map(({ pid, programNumber }) => pmtKey(pid, programNumber));
    const before = listed();
    if (!this.pat.accept(section)) return false;
    const after = new Set(listed());
    for (const key of before) if (!after.has(key)) this.pmts.delete(key);
    return true;
  }

  private acceptPmt(pid: number, { tableIdExtension, body }: Section): boolean {
    const key = pmtKey(pid, tableIdExtension);
    const known = this.pmts.get(key);
    // A PAT comes more often than a one-seg PMT does.
    if (known && sameBytes(known.body, body)) return isOneSegPid(pid) && this.expectNoPat();
    const pmt = parsePmt(body);
    if (pmt) this.pmts.set(key, { body, pmt });
    return pmt !== undefined;
  }
}

function pmtKey(pid: number, programNumber: number): number {
  return pid * 0x10000 + programNumber;
}
