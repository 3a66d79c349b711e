import { RecentMap } from '../util/recent-map.js';
import type { Descriptor } from '../mpegts/descriptors.js';
import { MmtTableId } from './constants.js';
import { parseMmtDescriptors, parseMpTable, parsePlt, type MpTable } from './messages.js';

const TABLE_LIMIT = 256;

/** Follows the PLT, the MP tables and the CA table of an MMT stream as they change. */
export class PackageTables {
  ca: { flow: number; descriptors: Descriptor[] } = { flow: 0, descriptors: [] };
  /** By service and subset. */
  private readonly tables = new RecentMap<number, MpTable & { flow: number }>(TABLE_LIMIT);
  /** By flow, the packet_id of each service's MP table. */
  private readonly lists = new RecentMap<number, Map<number, number | undefined>>(TABLE_LIMIT);

  get packages(): (MpTable & { flow: number })[] {
    return [...this.tables.values()];
  }

  get size(): number {
    return this.tables.size;
  }

  /** The services that a PLT names, whether their MP tables have come or not, with the packet_ids of those. */
  get listed(): Map<number, number | undefined> {
    return new Map([...this.lists.values()].flatMap((list) => [...list]));
  }

  /**
   * Takes a table that came in the IP flow numbered `flow`, and returns it parsed if it is an MP table. That counts on
   * any packet_id, and before its PLT.
   */
  accept(flow: number, table: Buffer): MpTable | undefined {
    if (table[0] === MmtTableId.ca) this.ca = { flow, descriptors: parseMmtDescriptors(table.subarray(4)) };
    if (table[0] === MmtTableId.plt) this.acceptList(flow, table);
    const parsed = parseMpTable(table);
    if (parsed) this.tables.set((table[0] << 16) | parsed.serviceId, { ...parsed, flow });
    return parsed;
  }

  /** A service that leaves the PLT is over, and another may take its packet_ids. */
  private acceptList(flow: number, table: Buffer): void {
    const before = this.lists.get(flow);
    const entries = parsePlt(table);
    if (!entries) return;
    this.lists.set(flow, new Map(entries.map(({ serviceId, location }) => [serviceId, location?.packetId])));
    const { listed } = this;
    for (const [key, { serviceId }] of this.tables)
      if (before?.has(serviceId) && !listed.has(serviceId)) this.tables.delete(key);
  }
}
