import { Demux, type Subscriber } from '../../mpegts/demux.js';
import type { Section } from '../../mpegts/section.js';
import { EcmKind, playbackPidsIn } from '../../tables/psi/ca-descriptors.js';
import { ECM_TABLE_IDS, PAT_PID, TOT_PID, TableId } from '../../mpegts/constants.js';
import { parseTimeTable } from '../../tables/si/sections.js';
import { routesOf, type Routes } from '../../keys/routes.js';
import { Signalling } from '../signalling.js';

/** Follows PAT, PMT, CAT and TOT, and the ECM and EMM sections. */
export class TsSignalling extends Signalling implements Subscriber {
  readonly demux: Demux = new Demux(this);
  private playbackPids = new Set<number>();
  private hasNewTables = false;

  override absorbsLoss(pid: number): boolean {
    return this.demux.isReading(pid) && super.absorbsLoss(pid);
  }

  wantsSections(pid: number, tableId: number): boolean {
    if (tableId === TableId.emm || tableId === TableId.emmMessage) return this.options.emm;
    if (pid === TOT_PID) return tableId === TableId.tot || tableId === TableId.tdt;
    return pid === PAT_PID || tableId === TableId.cat || ECM_TABLE_IDS.includes(tableId);
  }

  onShortSection(pid: number, bytes: Buffer): void {
    const time = pid === TOT_PID && parseTimeTable(bytes)?.time;
    if (time) this.options.timeOfDay.set(time);
  }

  onBadSection(pid: number): void {
    if (pid !== TOT_PID) this.counters.badSections++;
  }

  /** The routes change only in `onSection`, after the key source has seen the section. */
  onTables(): void {
    this.hasNewTables = true;
  }

  onSection(pid: number, section: Section): void {
    if (ECM_TABLE_IDS.includes(section.tableId)) {
      if (this.isOwnKind(pid, section.tableIdExtension)) this.feedEcm(pid, section);
    } else if (section.tableId === TableId.emm) this.feedEmms(pid, section.body);
    else this.keys.follower?.onSection(pid, section, this.demux.tables);
    if (this.hasNewTables) this.followTables();
  }

  protected routesFor(caSystemId: number): Routes {
    return routesOf(this.demux.tables, caSystemId, this.keys.isPlayback);
  }

  /** The three kinds of ECM may share a PID (STD-B25 Part 2, 2.3.2.3.1). */
  private isOwnKind(pid: number, extension: number): boolean {
    if (!this.playbackPids.has(pid)) return true;
    return extension === (this.keys.isPlayback ? EcmKind.underContentKey : EcmKind.underWorkKey);
  }

  private followTables(): void {
    const { tables } = this.demux;
    this.hasNewTables = false;
    for (const { serviceId, pmt } of tables.services)
      if (pmt)
        this.counters.noteService(
          serviceId,
          pmt.streams.map((stream) => stream.pid),
        );
    this.playbackPids = new Set(playbackPidsIn(tables.pmtDescriptors));
    this.reroute();
  }
}
