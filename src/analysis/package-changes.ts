import { RecentMap } from '../util/recent-map.js';
import { MmtTableId } from '../mmt/constants.js';
import type { MpTable } from '../mmt/messages.js';
import { withoutTimestamps } from '../tables/mmt/timestamps.js';

const TABLE_LIMIT = 1024;

/** What an MP table says apart from times. Its version is no help, since that counts the times as well. */
function layoutOf({ descriptors, assets }: MpTable): string {
  let layout = '';
  for (const part of [{ assetType: '', locations: [], descriptors }, ...assets]) {
    layout += `\n${part.assetType}`;
    for (const { packetId, address = '' } of part.locations) layout += ` ${address}/${packetId}`;
    for (const { tag, data } of withoutTimestamps(part.descriptors))
      layout += ` ${tag}:${data.toString('hex')}`;
  }
  return layout;
}

/** Notices the PLTs and MP tables that come for the first time, and those that change in more than their times. */
export class PackageChanges {
  /** By flow for a PLT, and by subset and service for an MP table. */
  private readonly layouts = new RecentMap<string, string>(TABLE_LIMIT);
  private news: 'new' | 'changed' | undefined;

  /** Takes what the demux gives to `onTableAccepted`. */
  feedTable(flow: number, bytes: Buffer, table: MpTable | undefined, isNew: boolean): void {
    if (bytes[0] === MmtTableId.plt) this.feedLayout(`${flow}`, bytes.toString('hex', 2));
    if (!table) return;
    const key = `${bytes[0]} ${table.serviceId}`;
    // A service that returns to the PLT is new again.
    if (isNew) this.layouts.delete(key);
    this.feedLayout(key, layoutOf(table));
  }

  /** What has happened since the last call. A change outweighs a new table. */
  takeNews(): 'new' | 'changed' | undefined {
    const { news } = this;
    this.news = undefined;
    return news;
  }

  private feedLayout(key: string, layout: string): void {
    const known = this.layouts.get(key);
    if (known === layout) return;
    this.layouts.set(key, layout);
    this.news = known === undefined ? (this.news ?? 'new') : 'changed';
  }
}
