import { RecentMap } from '../../util/recent-map.js';
import { buildSection } from '../../mpegts/section.js';
import { NIT_PID, PAT_PID, TableId } from '../../mpegts/constants.js';
import { buildPat, type PatEntry } from '../../mpegts/psi.js';
import type { TsMux } from '../../mpegts/mux.js';

const NIT_ENTRY = { programNumber: 0, pid: NIT_PID };
/** So many sections of SI are held until the first frame. */
const EARLY_LIMIT = 256;

/** Writes the PAT and the SI. Nothing goes out before the first frame, so input that has none leaves no output. */
export class TableWriter {
  private early: RecentMap<string, [pid: number, section: Buffer]> | undefined = new RecentMap(EARLY_LIMIT);
  private pat = { key: '', version: -1, section: Buffer.alloc(0) as Buffer };

  constructor(private readonly mux: TsMux) {}

  writeSi(pid: number, section: Buffer): void {
    if (this.early) this.early.set(`${pid} ${section.toString('hex', 0, 7)}`, [pid, section]);
    else this.mux.section(pid, section);
  }

  writePsi(transportStreamId: number, entries: readonly PatEntry[], writePmt: () => void): void {
    // Services are only ever added.
    const key = `${transportStreamId} ${entries.length}`;
    if (key !== this.pat.key) {
      const version = this.pat.version + 1;
      const body = buildPat([NIT_ENTRY, ...entries]);
      const section = buildSection({
        tableId: TableId.pat,
        tableIdExtension: transportStreamId,
        version,
        body,
      });
      this.pat = { key, version, section };
    }
    this.mux.section(PAT_PID, this.pat.section);
    writePmt();
    for (const [pid, section] of this.early?.values() ?? []) this.mux.section(pid, section);
    this.early = undefined;
  }
}
