import { RecentMap } from '../../util/recent-map.js';
import { hasGoodCrc, parseSection } from '../../mpegts/section.js';
import type { Descriptor } from '../../mpegts/descriptors.js';
import { ServiceInformation } from '../si/service-information.js';
import { MmtTableId } from '../../mmt/constants.js';
import {
  parseAmt,
  parseMessage,
  type AddressMapEntry,
  type Message,
  type MpTable,
} from '../../mmt/messages.js';
import { PackageTables } from '../../mmt/package-tables.js';

const ENTRY_LIMIT = 1024;
/** The MPU timestamp descriptors, plain and extended. */
const TIMESTAMP_TAGS = [0x0001, 0x8026];

/** Without those that change with every MPU. */
export function lastingOf(descriptors: readonly Descriptor[]): Descriptor[] {
  return descriptors.filter(({ tag }) => !TIMESTAMP_TAGS.includes(tag));
}

/** What an MP table says apart from times. Its version is no help, since that counts the times as well. */
function layoutOf({ descriptors, assets }: MpTable): string {
  let layout = '';
  for (const part of [{ assetType: '', locations: [], descriptors }, ...assets]) {
    layout += `\n${part.assetType}`;
    for (const { packetId, address = '' } of part.locations) layout += ` ${address}/${packetId}`;
    for (const { tag, data } of lastingOf(part.descriptors)) layout += ` ${tag}:${data.toString('hex')}`;
  }
  return layout;
}

/** Keeps what the tables of an MMT/TLV stream say. It holds on to the bytes that it is given, so give it copies. */
export class MmtTableReader {
  readonly tables = new PackageTables();
  badSections = 0;
  /** Count the PLTs and MP tables that came for the first time, and those that changed in more than their times. */
  newPackages = 0;
  changedPackages = 0;
  private readonly addresses = new RecentMap<string, AddressMapEntry>(ENTRY_LIMIT);
  /** By flow for a PLT, and by subset and service for an MP table. */
  private readonly layouts = new RecentMap<string, string>(ENTRY_LIMIT);

  constructor(
    readonly information = new ServiceInformation(),
    private readonly isSound = hasGoodCrc,
  ) {}

  get addressMap(): AddressMapEntry[] {
    return [...this.addresses.values()];
  }

  /** Takes the content of a TLV signalling packet. */
  feedTlvSection(bytes: Buffer): void {
    const section = parseSection(bytes, this.isSound);
    if (!section) this.badSections++;
    else if (section.tableId !== MmtTableId.amt) this.information.acceptMmt(section);
    else if (section.tableIdExtension === 0)
      for (const entry of parseAmt(section.body) ?? []) this.addresses.set(JSON.stringify(entry), entry);
  }

  /** Takes a whole message that came in the IP flow numbered `flow`, as bytes or parsed. Returns it parsed. */
  feedMessage(flow: number, given: Buffer | Message): Message | undefined {
    const message = Buffer.isBuffer(given) ? parseMessage(given, this.isSound) : given;
    if (message?.type === 'time') this.information.feedTime(message);
    else if (message?.type !== 'section')
      for (const table of message?.tables ?? []) this.feedTable(flow, table);
    else if (message.section) this.information.acceptMmt(message.section);
    else this.badSections++;
    return message;
  }

  private feedTable(flow: number, bytes: Buffer): void {
    const { size } = this.tables;
    const table = this.tables.accept(flow, bytes);
    if (bytes[0] === MmtTableId.plt) this.feedLayout(`${flow}`, bytes.toString('hex', 2));
    if (!table) return;
    const key = `${bytes[0]} ${table.serviceId}`;
    // A service that returns to the PLT is new again.
    if (this.tables.size > size) this.layouts.delete(key);
    this.feedLayout(key, layoutOf(table));
  }

  private feedLayout(key: string, layout: string): void {
    const known = this.layouts.get(key);
    if (known === layout) return;
    this.layouts.set(key, layout);
    if (known === undefined) this.newPackages++;
    else this.changedPackages++;
  }
}
