import { DAY_MS, parseTime } from '../../util/broadcast-time.js';
import { RecentMap } from '../../util/recent-map.js';
import type { Section } from '../../mpegts/section.js';
import { descriptorsIn, firstIn, typeOf } from '../descriptor-table.js';
import { buildDescriptors, parseDescriptors, type Descriptor } from '../../mpegts/descriptors.js';
import { MmtTableId } from '../../mmt/constants.js';
import { isMhEit, parseMhBit, parseMhSdt, parseTlvNit } from '../mmt/sections.js';
import { REGIONS, type Region, type RegionName } from '../region.js';
import type { Event, EitEntry, ServiceAddress } from './event-record.js';
import { GroupType } from './programme-descriptors.js';
import { RegionEvidence } from './region-evidence.js';
import { TableId } from '../../mpegts/constants.js';
import {
  parseBit,
  parseEit,
  parseNit,
  parseSdt,
  parseSit,
  type Bit,
  type Nit,
  type SdtEntry,
  type Sit,
} from './sections.js';
import { ServiceEvents } from './service-events.js';
import { ownTableIdOf } from './subtable.js';
import { descriptorsWeight, loopsWeight } from './weight.js';

/** The most services that are kept, and the most of each other kind of entry. It bounds what a damaged stream can make us keep. */
const ENTRY_LIMIT = 1024;
/** The bytes that the tables of many streams may take: some 100,000 programmes with their details. */
export const GUIDE_WEIGHT_LIMIT = 200e6;
/** The same for one stream: some 10,000 programmes, whose descriptors are parsed all at once. */
const STREAM_WEIGHT_LIMIT = 50e6;
/** This share of the limit is added between two weighings, so that they take a fixed share of the time. */
const WEIGHING_STEP = 1 / 8;
/** Those descriptors of a SIT's service that would be in the SDT. */
const SERVICE_TYPES = ['service', 'broadcasterName', 'extendedBroadcaster', 'logoTransmission', 'linkage'];

/** PSI, the CA tables, and the SI that dird reads. */
export function isKnownTable(tableId: number): boolean {
  const isCa = tableId >= TableId.ecm && tableId <= TableId.emmMessage;
  const isSi = (tableId >= TableId.nit && tableId <= TableId.tot) || tableId === TableId.bit;
  return tableId <= TableId.pmt || isCa || isSi || tableId === TableId.dit || tableId === TableId.sit;
}

export interface ListedService extends ServiceAddress {
  /** From the SDT or the SIT. */
  entry?: Omit<SdtEntry, 'bytes' | 'paid'> & { paid: boolean | undefined };
  readonly events: ServiceEvents;
}

export interface InformationOptions {
  /** Also read the tables about other streams, and keep the services of different networks apart. */
  isAcrossStreams?: boolean;
  /** Overrules what the stream suggests. */
  region?: RegionName;
}

/** Something that can be forgotten to make room. */
interface Evictable {
  weight: number;
  forget(): void;
}

function evictablesOf<Key, Value>(map: Map<Key, Value>, weigh: (value: Value) => number): Evictable[] {
  return [...map].map(([key, value]) => ({ weight: weigh(value), forget: () => map.delete(key) }));
}

/** The latest that NIT, BIT, SDT, EIT, SIT and TOT have said, or their counterparts in MMT/TLV. */
export class ServiceInformation {
  /** By network and section number. */
  readonly nitSections = new RecentMap<string, Nit & { networkId: number }>(ENTRY_LIMIT);
  /** The first loop of each network's BIT. */
  readonly bitDescriptors = new RecentMap<number, Descriptor[]>(ENTRY_LIMIT);
  readonly broadcasters = new RecentMap<
    string,
    { originalNetworkId: number; broadcasterId: number; descriptors: Descriptor[] }
  >(ENTRY_LIMIT);
  /** What the SIT of a partial TS says about the broadcast that it was taken from. */
  partialStream: Descriptor[] | undefined;
  timeDescriptors: Descriptor[] = [];
  /** The broadcast's time, as last told. */
  now: Date | undefined;
  /** Counts the EIT sections that brought news. */
  changes = 0;
  /** Whether anything was dropped to stay within the limits. */
  hasForgotten = false;
  /** Across streams, it takes no more tables once it is full. The tables of one stream make room instead. */
  isFull = false;
  /** The bytes that may be added before the next weighing. */
  private room = 0;
  private readonly listed = new Map<number, ListedService>();
  private readonly evidence = new RecentMap<number, RegionEvidence>(ENTRY_LIMIT);

  constructor(private readonly options: InformationOptions = {}) {}

  get services(): ListedService[] {
    return [...this.listed.values()];
  }

  service(serviceId: number, networkId = 0): ListedService | undefined {
    return this.listed.get(this.keyOf(serviceId, networkId));
  }

  event(serviceId: number, eventId: number, networkId?: number): Event | undefined {
    return this.service(serviceId, networkId)?.events.event(eventId);
  }

  eventsOf(serviceId: number): Event[] {
    return this.service(serviceId)?.events.all.map(({ event }) => event) ?? [];
  }

  /** With those that it lacks taken from the service that it shares its programme with (TR-B14 volume 4, 17). */
  descriptorsOf({ descriptors, serviceId, networkId }: Event): Descriptor[] {
    const group = descriptorsIn('eventGroup', descriptors).find(
      ({ groupType }) => groupType === GroupType.shared,
    );
    const link = group?.events.some((event) => event.serviceId === serviceId)
      ? undefined
      : group?.events.at(0);
    const original = link && this.event(link.serviceId, link.eventId, networkId);
    if (!original) return descriptors;
    const kindOf = (descriptor: Descriptor): string | number => typeOf(descriptor) ?? descriptor.tag;
    const kinds = new Set(descriptors.map(kindOf));
    return [...descriptors, ...original.descriptors.filter((descriptor) => !kinds.has(kindOf(descriptor)))];
  }

  regionOf(networkId = 0): Region {
    return REGIONS[this.options.region ?? this.evidence.get(this.keyOf(0, networkId))?.region ?? 'japan'];
  }

  feedTime({ time, descriptors }: { time: Date; descriptors: Descriptor[] }): void {
    this.now = time;
    this.timeDescriptors = descriptors;
    if (!this.options.isAcrossStreams) this.evidenceOf(0).feed(descriptors, 0);
  }

  accept(pid: number, section: Section): void {
    const { tableId, current, body } = section;
    const isOwn =
      tableId !== TableId.otherSdt && (tableId > TableId.lastEit || ownTableIdOf(tableId) === tableId);
    if (!current || this.isFull || !(isOwn || this.options.isAcrossStreams)) return;
    if (tableId >= TableId.presentFollowing && tableId <= TableId.lastEit) this.acceptEit(pid, section);
    else if (tableId === TableId.sdt || tableId === TableId.otherSdt) this.acceptSdt(section, parseSdt(body));
    else if (tableId === TableId.sit) this.acceptSit(parseSit(body));
    else if (tableId === TableId.nit) this.acceptNit(section, parseNit(body));
    else if (tableId === TableId.bit) this.acceptBit(section, parseBit(body));
    if (this.room < 0) this.keepWithinLimit();
  }

  /**
   * Takes an M2 section or a TLV-NIT. The MH-SDT of other streams is left out: their programmes are never sent here, so
   * a guide would wait for them in vain.
   */
  acceptMmt(section: Section): void {
    const { tableId, current, body } = section;
    if (!current || this.isFull) return;
    if (isMhEit(tableId)) this.acceptEit(0, section);
    else if (tableId === MmtTableId.sdt) this.acceptSdt(section, parseMhSdt(body));
    else if (tableId === MmtTableId.tlvNit) this.acceptNit(section, parseTlvNit(body));
    else if (tableId === MmtTableId.bit) this.acceptBit(section, parseMhBit(body));
    if (this.room < 0) this.keepWithinLimit();
  }

  private acceptNit({ tableIdExtension: networkId, sectionNumber }: Section, nit: Nit | undefined): void {
    if (nit) this.nitSections.set(`${networkId} ${sectionNumber}`, { networkId, ...nit });
    if (nit) this.room -= loopsWeight([nit, ...nit.transportStreams]);
    this.evidenceOf(networkId).feed(nit?.descriptors ?? [], networkId);
  }

  private acceptBit({ tableIdExtension: id, sectionNumber }: Section, bit: Bit | undefined): void {
    if (bit) this.room -= loopsWeight([bit, ...bit.broadcasters]);
    if (bit && sectionNumber === 0) this.bitDescriptors.set(id, bit.descriptors);
    for (const entry of bit?.broadcasters ?? [])
      this.broadcasters.set(`${id} ${entry.broadcasterId}`, { originalNetworkId: id, ...entry });
  }

  private acceptSdt({ tableIdExtension: transportStreamId, body }: Section, entries: SdtEntry[] = []): void {
    for (const entry of entries) {
      const networkId = body.readUInt16BE();
      this.serviceAt({ networkId, transportStreamId, serviceId: entry.serviceId }).entry = entry;
      this.room -= descriptorsWeight(entry.descriptors);
      this.evidenceOf(networkId).feed(entry.descriptors, networkId);
    }
  }

  private acceptEit(pid: number, section: Section): void {
    const { body, tableIdExtension: serviceId } = section;
    if (body.length < 4) return;
    const networkId = body.readUInt16BE(2);
    const { events } = this.serviceAt({ networkId, transportStreamId: body.readUInt16BE(), serviceId });
    if (!this.change(events, () => events.accept(pid, section, this.now))) return;
    this.changes++;
    const evidence = this.evidenceOf(networkId);
    if (!evidence.isSettled && !isMhEit(section.tableId))
      for (const { loop } of parseEit(body)?.events ?? []) evidence.feed(parseDescriptors(loop), networkId);
  }

  private acceptSit(sit: Sit | undefined): void {
    if (!sit) return;
    this.partialStream = sit.descriptors;
    const networkId = firstIn('networkIdentification', sit.descriptors)?.networkId ?? 0;
    for (const { serviceId, loop } of sit.services) {
      const address = { networkId, transportStreamId: 0, serviceId };
      const all = parseDescriptors(loop);
      const times = descriptorsIn('partialStreamTime', [...all, ...sit.descriptors]);
      const [start, now] = (['start', 'now'] as const).map((field) =>
        parseTime(times.find((time) => time[field])?.[field] ?? ''),
      );
      this.now = now ?? this.now;
      this.evidenceOf(networkId).feed([...sit.descriptors, ...all], networkId);
      const service = this.serviceAt(address);
      const descriptors = all.filter((descriptor) => SERVICE_TYPES.includes(typeOf(descriptor) ?? ''));
      service.entry = {
        serviceId,
        hasSchedule: false,
        hasPresentFollowing: false,
        paid: undefined,
        descriptors,
      };
      this.room -= descriptorsWeight(descriptors);
      const title = all.find((descriptor) => typeOf(descriptor) === 'shortEvent');
      if (!title) continue;
      // A SIT has no event ID, unless an event group names it.
      const links = descriptorsIn('eventGroup', all).flatMap(({ groupType, events }) =>
        groupType === GroupType.shared ? events : [],
      );
      const eventId = links.find((link) => link.serviceId === serviceId)?.eventId ?? 0;
      const key = eventId || `${Number(start)} ${start ? '' : title.data.toString('hex')}`;
      const event = {
        ...{ eventId, start, seconds: times.at(0)?.seconds ?? undefined, paid: false },
        loop: buildDescriptors(all.filter((descriptor) => !descriptors.includes(descriptor))),
      };
      const eitEntry: EitEntry = { event, source: 'partialStream', slot: 'present' };
      this.change(service.events, () => service.events.add(key, address, eitEntry));
    }
  }

  private change<Result>(events: ServiceEvents, work: () => Result): Result {
    const before = events.weight;
    const result = work();
    this.room -= events.weight - before;
    return result;
  }

  private evictables(): Evictable[] {
    return [
      ...evictablesOf(
        this.listed,
        ({ entry, events }) => events.weigh() + descriptorsWeight(entry?.descriptors ?? []),
      ),
      ...evictablesOf(this.nitSections, (nit) => loopsWeight([nit, ...nit.transportStreams])),
      ...evictablesOf(this.bitDescriptors, descriptorsWeight),
      ...evictablesOf(this.broadcasters, (broadcaster) => loopsWeight([broadcaster])),
    ];
  }

  private keepWithinLimit(): void {
    const { isAcrossStreams } = this.options;
    const limit = isAcrossStreams ? GUIDE_WEIGHT_LIMIT : STREAM_WEIGHT_LIMIT;
    let weight = this.evictables().reduce((sum, evictable) => sum + evictable.weight, 0);
    if (weight > limit && isAcrossStreams) this.isFull = true;
    else if (weight > limit) weight = this.makeRoom(limit * (1 - WEIGHING_STEP));
    this.room = Math.max(limit - weight, limit * WEIGHING_STEP);
  }

  /**
   * Returns the weight that is left. A receiver that has run for months is full of past programmes, so they go first.
   * Then the heaviest goes, which spares an intact service beside a damaged one.
   */
  private makeRoom(goal: number): number {
    const yesterday = new Date(Number(this.now) - DAY_MS);
    for (const { events } of this.listed.values()) events.forgetEndedBefore(yesterday);
    this.hasForgotten = true;
    let weight = 0;
    for (const evictable of this.evictables().sort((a, b) => a.weight - b.weight)) {
      if (weight + evictable.weight > goal) evictable.forget();
      else weight += evictable.weight;
    }
    return weight;
  }

  private keyOf(serviceId: number, networkId: number): number {
    return this.options.isAcrossStreams ? networkId * 0x10000 + serviceId : serviceId;
  }

  private serviceAt(address: ServiceAddress): ListedService {
    const key = this.keyOf(address.serviceId, address.networkId);
    let service = this.listed.get(key);
    if (service) return service;
    if (this.listed.size >= ENTRY_LIMIT) {
      const [first] = this.listed.keys();
      this.listed.delete(first);
      this.hasForgotten = true;
    }
    service = { ...address, events: new ServiceEvents(!this.options.isAcrossStreams) };
    this.listed.set(key, service);
    return service;
  }

  private evidenceOf(networkId: number): RegionEvidence {
    return this.evidence.obtain(this.keyOf(0, networkId), () => new RegionEvidence());
  }
}
