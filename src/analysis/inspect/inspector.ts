import { RecentMap } from '../../util/recent-map.js';
import { RunReader } from '../../io/run-reader.js';
import { TLV_FORMAT } from '../../mmt/packet.js';
import {
  controlDescriptors,
  decodeDescriptors,
  firstIn,
  isControlDescriptor,
  type ControlDescriptor,
} from '../../tables/descriptor-table.js';
import { parseDescriptors, type Descriptor } from '../../mpegts/descriptors.js';
import { lastingOf } from '../../tables/mmt/table-reader.js';
import { ProgramTables } from '../../mpegts/program-tables.js';
import { TableId } from '../../mpegts/constants.js';
import { type PmtStream } from '../../mpegts/psi.js';
import type { Region, RegionName } from '../../tables/region.js';
import { IpPlatforms } from '../../tables/si/int.js';
import { ServiceInformation } from '../../tables/si/service-information.js';
import { resolutionIn, textKindIn } from './formats.js';
import {
  caSystemsOf,
  listedPartOf,
  networksOf,
  type InspectedService,
  type Inspection,
} from './inspection.js';
import { MmtpStatistics, type SignallingHandler } from '../mmtp-statistics.js';
import { TableReader } from '../table-reader.js';
import { PidStatistics } from '../pid-statistics.js';

const HISTORY_LIMIT = 256;

/** Every distinct control descriptor that a table has had, so that a warning in the middle of a recording shows. */
class ControlHistory {
  private readonly seen = new RecentMap<string, Descriptor>(HISTORY_LIMIT);

  add(descriptors: readonly Descriptor[]): void {
    for (const descriptor of descriptors.filter(isControlDescriptor))
      this.seen.set(`${descriptor.tag} ${descriptor.data.toString('hex')}`, descriptor);
  }

  decode(region: Region): ControlDescriptor[] {
    return controlDescriptors([...this.seen.values()], region);
  }
}

interface ServiceHistory {
  pmtPid: number;
  pcrPid?: number;
  /** Of the last PMT or MP table. */
  descriptors: Descriptor[];
  control: ControlHistory;
  streams: Map<number, PmtStream & { assetType?: string }>;
}

/** Reads a whole stream and says what is in it. It needs no card. */
export class Inspector implements SignallingHandler {
  readonly reader = new RunReader((bytes, start, end, format) => {
    if (format === TLV_FORMAT) (this.mmt ??= new MmtpStatistics(this)).feedRun(bytes, start, end);
    else this.census.feedRun(bytes, start, end, format);
  });
  private mmt: MmtpStatistics | undefined;
  private readonly census = new PidStatistics((pid, bytes) => this.feedSection(pid, bytes));
  private readonly tables = new ProgramTables();
  private readonly tableReader: TableReader;
  private readonly services = new RecentMap<number, ServiceHistory>(HISTORY_LIMIT);
  private readonly platforms = new IpPlatforms();
  private readonly cat = new ControlHistory();

  constructor(region?: RegionName) {
    this.tableReader = new TableReader(
      new ServiceInformation({ region }),
      () => (this.mmt ?? this.census).seconds,
    );
  }

  /** Whether the tables listed more than is kept. */
  get hasForgotten(): boolean {
    return this.tableReader.information.hasForgotten;
  }

  push(chunk: Uint8Array): void {
    void this.reader.write(chunk);
  }

  /** Throws a NotAStreamError if the input is none. */
  end(): Inspection {
    this.reader.end();
    if (this.tables.expectNoPat()) this.feedServices();
    const { tables, tableReader, mmt } = this;
    const census = mmt ?? this.census;
    const { information, badSections, discontinuities, first, last, start, seconds } = tableReader;
    const { container, packetSize, junkBytes, cutOffBytes } = this.reader.framer;
    const region = information.regionOf();
    const ids = new Set([...this.services.keys(), ...information.services.map(({ serviceId }) => serviceId)]);
    const services = [...ids]
      .sort((a, b) => a - b)
      .map((serviceId) => this.describeService(serviceId, region));
    const control = this.cat.decode(region);
    return {
      ...{ packets: census.packets, container, packetSize, junkBytes, cutOffBytes, badSections },
      transportStreamId: (mmt ? information.services.at(0) : tables)?.transportStreamId ?? null,
      firstTime: region.format(first?.time),
      lastTime: region.format(last?.time),
      start: region.format(start ?? mmt?.start),
      seconds,
      region: region.name,
      form: information.partialStream ? 'partial' : tables.isOneSeg ? 'one-seg' : 'full',
      discontinuities,
      networks: networksOf(information, region),
      broadcasters: [...information.broadcasters.values()].map(({ descriptors, ...numbers }) => ({
        ...numbers,
        name: firstIn('broadcasterName', descriptors, region)?.name ?? null,
        descriptors: decodeDescriptors(descriptors, region),
      })),
      services,
      caSystems: caSystemsOf(services, control),
      control,
      descriptors: decodeDescriptors(
        [
          ...tables.catDescriptors,
          ...tableReader.mmt.tables.ca.descriptors,
          ...information.timeDescriptors,
          ...(information.partialStream ?? []),
        ],
        region,
      ),
      pids: census.pids,
      addressMap: tableReader.mmt.addressMap,
      platforms: this.platforms.all,
    };
  }

  onTlvSection(bytes: Buffer): void {
    this.tableReader.onTlvSection(bytes);
  }

  onMessage(flow: number, bytes: Buffer, packetId: number): void {
    const { mmt } = this.tableReader;
    const news = mmt.newPackages + mmt.changedPackages;
    if (this.tableReader.onMessage(flow, bytes)?.type === 'ca') this.cat.add(mmt.tables.ca.descriptors);
    if (mmt.newPackages + mmt.changedPackages > news) this.feedPackages(packetId);
  }

  private feedSection(pid: number, bytes: Buffer): void {
    const section = this.tableReader.see(pid, bytes);
    if (section?.tableId === TableId.cat) this.cat.add(parseDescriptors(section.body));
    if (section) this.platforms.accept(section);
    if (section && this.tables.accept(pid, section)) this.feedServices();
  }

  private feedServices(): void {
    for (const { serviceId, pmtPid, pmt } of this.tables.services) {
      const history = Object.assign(this.historyOf(serviceId, pmtPid), { pmtPid });
      if (!pmt) continue;
      [history.pcrPid, history.descriptors] = [pmt.pcrPid, pmt.descriptors];
      history.control.add(pmt.descriptors);
      for (const stream of pmt.streams) history.streams.set(stream.pid, stream);
    }
  }

  /** `packetId` has brought the news. */
  private feedPackages(packetId: number): void {
    const { packages, listed } = this.tableReader.mmt.tables;
    for (const [serviceId, pmtPid] of listed)
      if (pmtPid !== undefined) this.historyOf(serviceId, pmtPid).pmtPid = pmtPid;
    for (const { serviceId, descriptors, assets } of packages) {
      const history = this.historyOf(serviceId, packetId);
      history.descriptors = packages.flatMap((subset) =>
        subset.serviceId === serviceId ? subset.descriptors : [],
      );
      history.control.add(descriptors);
      for (const { assetType, locations, descriptors: own } of assets)
        for (const { packetId: pid } of locations)
          history.streams.set(pid, { pid, streamType: 0, assetType, descriptors: lastingOf(own) });
    }
  }

  private historyOf(serviceId: number, pmtPid: number): ServiceHistory {
    return this.services.obtain(serviceId, () => ({
      pmtPid,
      descriptors: [],
      control: new ControlHistory(),
      streams: new RecentMap(HISTORY_LIMIT),
    }));
  }

  private describeService(serviceId: number, region: Region): InspectedService {
    const { information } = this.tableReader;
    const history = this.services.get(serviceId);
    const listed = information.service(serviceId)?.entry?.descriptors ?? [];
    const { programmes, ...names } = listedPartOf(information, serviceId, region);
    return {
      ...names,
      pmtPid: history?.pmtPid ?? null,
      pcrPid: history?.pcrPid ?? null,
      control: [...(history?.control.decode(region) ?? []), ...controlDescriptors(listed, region)],
      descriptors: decodeDescriptors([...(history?.descriptors ?? []), ...listed], region),
      streams: [...(history?.streams.values() ?? [])].map(({ pid, streamType, assetType, descriptors }) => ({
        pid,
        streamType,
        ...(assetType !== undefined && { assetType }),
        componentTag: firstIn('streamIdentifier', descriptors)?.componentTag ?? null,
        control: controlDescriptors(descriptors, region),
        resolution: resolutionIn(descriptors, region),
        textKind: textKindIn(descriptors),
        descriptors: decodeDescriptors(descriptors, region),
      })),
      programmes,
    };
  }
}
