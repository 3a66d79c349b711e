import { PAT_PID, PID_COUNT } from '../stream/packet.js';
import { SectionReader } from '../stream/section-reader.js';
import { isLongForm, parseSection } from '../stream/section.js';
import { ProgramTables } from '../tables/program-tables.js';
import { TableId } from '../tables/psi.js';
import type { Binder } from './binder.js';
import { EcmCatalog } from './ecm.js';
import type { KeySource } from './key-source.js';
import type { Tally } from './report.js';
import { NO_ROUTES, routesOf } from './routes.js';

/** Follows PAT, PMT and CAT, and hands ECMs to the binder and EMMs to the key source. */
export class Signalling {
  readonly sections = new SectionReader(
    (pid, tableId) => this.isWanted(pid, tableId),
    (pid, bytes) => this.seeSection(pid, bytes),
  );
  /** Set when the tables first name a CA system. They cannot be read until the key source has named its own. */
  needsIdentity = false;
  private isIdentified = false;
  private readonly tables = new ProgramTables();
  private readonly ecms: EcmCatalog;
  private routes = NO_ROUTES;
  private routedSystem: number | undefined;
  /** For each PID: undefined if it carries no ECMs, and else whether its packets were lost since the last one. */
  private readonly ecmLoss = new Array<boolean | undefined>(PID_COUNT);
  private position = 0;
  private changed = false;

  constructor(
    private readonly keys: KeySource,
    private readonly binder: Binder,
    private readonly tally: Tally,
    private readonly wantsEmms: boolean,
  ) {
    this.ecms = new EcmCatalog(keys);
  }

  /** Takes a clear packet. Returns whether it brought an ECM or a new table, which ends every run. */
  push(bytes: Buffer, at: number, pid: number, position: number): boolean {
    this.position = position;
    this.sections.push(bytes, at, pid);
    const { changed } = this;
    this.changed = false;
    return changed;
  }

  /** Lost ECM packets say nothing about the media. Returns whether `pid` is such a case. */
  absorbsLoss(pid: number): boolean {
    if (this.ecmLoss[pid] === undefined || !this.sections.following[pid]) return false;
    return (this.ecmLoss[pid] = true);
  }

  identified(): void {
    this.needsIdentity = false;
    this.isIdentified = true;
    this.reroute();
  }

  private isWanted(pid: number, tableId: number): boolean {
    if (tableId === TableId.emm || tableId === TableId.emmMessage) return this.wantsEmms;
    return pid === PAT_PID || tableId === TableId.cat || tableId === TableId.pmt || tableId === TableId.ecm;
  }

  private seeSection(pid: number, bytes: Buffer): void {
    const section = parseSection(bytes);
    if (!section) {
      if (isLongForm(bytes)) this.tally.badSections++;
    } else if (section.tableId === TableId.ecm) {
      // A card of another system may have been put in.
      if (this.isIdentified && this.routedSystem !== this.keys.caSystemId) this.reroute();
      this.binder.seeEcm(pid, this.ecms.get(section.body), this.ecmLoss[pid] ?? false, this.position);
      this.ecmLoss[pid] = false;
      this.changed = true;
    } else if (section.tableId === TableId.emm) {
      if (this.wantsEmms && this.routes.emmPids.has(pid)) this.keys.offerEmms(section.body);
    } else if (this.tables.accept(pid, section)) {
      this.tally.noteServices(this.tables.services);
      this.reroute();
      this.changed = true;
    }
  }

  private reroute(): void {
    const routes = routesOf(this.tables, this.keys.caSystemId);
    this.needsIdentity = !this.isIdentified && routes.namedPids.size > 0;
    if (this.needsIdentity) return;
    this.routes = routes;
    this.routedSystem = this.keys.caSystemId;
    this.binder.seeRoutes(routes);
  }
}
