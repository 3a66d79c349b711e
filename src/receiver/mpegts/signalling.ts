import { sameBytes } from '../../util/bytes.js';
import { SectionReader } from '../../mpegts/section-reader.js';
import { isLongForm, parseSection, type Section } from '../../mpegts/section.js';
import { EcmKind, playbackPidsIn } from '../../tables/psi/ca-descriptors.js';
import { ProgramTables } from '../../mpegts/program-tables.js';
import { ECM_TABLE_IDS, PAT_PID, TableId } from '../../mpegts/constants.js';
import { parseTimeTable } from '../../tables/si/sections.js';
import { routesOf, type Routes } from '../../keys/routes.js';
import { Signalling } from '../signalling.js';

/** Of the TOT and the TDT (STD-B10 part 2, table 5-1). */
const TIME_PID = 0x14;

/** Follows PAT, PMT, CAT and TOT, and the ECM and EMM sections. */
export class TsSignalling extends Signalling {
  private readonly sections = new SectionReader(
    (pid, tableId) => this.isWanted(pid, tableId),
    (pid, bytes) => this.feedSection(pid, bytes),
  );
  private readonly tables = new ProgramTables();
  private playbackPids = new Set<number>();
  /** The last section of each PID, while the tables have not changed. */
  private readonly lastSections = new Map<number, { bytes: Buffer; section: Section }>();

  /** Takes a clear packet. Returns whether it wants the PID's next one, even if that starts no payload unit. */
  push(bytes: Buffer, at: number, pid: number, position: number): boolean {
    this.position = position;
    this.sections.push(bytes, at, pid);
    return this.sections.following[pid] !== 0;
  }

  override absorbsLoss(pid: number): boolean {
    return this.sections.following[pid] !== 0 && super.absorbsLoss(pid);
  }

  protected routesFor(caSystemId: number): Routes {
    return routesOf(this.tables, caSystemId, this.keys.isPlayback);
  }

  private isWanted(pid: number, tableId: number): boolean {
    if (tableId === TableId.emm || tableId === TableId.emmMessage) return this.options.emm;
    if (pid === TIME_PID) return tableId === TableId.tot || tableId === TableId.tdt;
    if (ECM_TABLE_IDS.includes(tableId)) return true;
    return pid === PAT_PID || tableId === TableId.cat || tableId === TableId.pmt;
  }

  private feedSection(pid: number, bytes: Buffer): void {
    if (pid === TIME_PID) {
      const time = parseTimeTable(bytes)?.time;
      if (time) this.options.broadcastClock.set(time);
      return;
    }
    const last = this.lastSections.get(pid);
    const isRepeat = last !== undefined && sameBytes(last.bytes, bytes);
    const section = isRepeat ? last.section : parseSection(bytes);
    if (section && !isRepeat) this.lastSections.set(pid, { bytes, section });
    if (!section) {
      if (isLongForm(bytes)) this.tally.badSections++;
    } else if (ECM_TABLE_IDS.includes(section.tableId)) {
      if (this.isOwnKind(pid, section.tableIdExtension)) this.feedEcm(pid, section);
    } else if (section.tableId === TableId.emm) this.feedEmms(pid, section.body);
    else {
      const isNew = !isRepeat && this.tables.accept(pid, section);
      this.keys.follower?.onSection(pid, section, this.tables);
      if (isNew) this.noteTables();
    }
  }

  /** The three kinds of ECM may share a PID (STD-B25 Part 2, 2.3.2.3.1). */
  private isOwnKind(pid: number, extension: number): boolean {
    if (!this.playbackPids.has(pid)) return true;
    return extension === (this.keys.isPlayback ? EcmKind.underContentKey : EcmKind.underWorkKey);
  }

  private noteTables(): void {
    this.lastSections.clear();
    for (const { serviceId, pmt } of this.tables.services)
      if (pmt)
        this.tally.noteService(
          serviceId,
          pmt.streams.map((stream) => stream.pid),
        );
    this.playbackPids = new Set(playbackPidsIn(this.tables.pmtDescriptors));
    this.reroute();
  }
}
