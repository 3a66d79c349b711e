import { RecentMap } from '../../util/recent-map.js';
import type { RunReader } from '../../io/run-reader.js';
import {
  controlDescriptors,
  decodeDescriptors,
  firstIn,
  isControlDescriptor,
  type ControlDescriptor,
} from '../../tables/descriptor-table.js';
import { parseDescriptors, type Descriptor } from '../../mpegts/descriptors.js';
import { withoutTimestamps } from '../../tables/mmt/timestamps.js';
import type { Section } from '../../mpegts/section.js';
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
import type { AnalysisListener } from '../listener.js';
import { StreamAnalyser } from '../stream-analyser.js';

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
export class Inspector implements AnalysisListener {
  readonly reader: RunReader;
  private readonly analyser: StreamAnalyser;
  private readonly services = new RecentMap<number, ServiceHistory>(HISTORY_LIMIT);
  private readonly platforms = new IpPlatforms();
  private readonly cat = new ControlHistory();

  constructor(region?: RegionName) {
    this.analyser = new StreamAnalyser(new ServiceInformation({ region }), this);
    this.reader = this.analyser.reader;
  }

  /** Whether the tables listed more than is kept. */
  get hasForgotten(): boolean {
    return this.analyser.information.hasForgotten;
  }

  /** Throws a NotAStreamError if the input is none. */
  end(): Inspection {
    this.reader.end();
    const { ts, mmt, statistics, information, firstTime, lastTime, start, seconds } = this.analyser;
    const { tables } = ts.demux;
    if (tables.expectNoPat()) this.onTables();
    const { packets, badSections, pids } = statistics;
    const { container, packetSize, junkBytes, cutOffBytes } = this.reader.framer;
    const region = information.regionOf();
    const ids = new Set([...this.services.keys(), ...information.services.map(({ serviceId }) => serviceId)]);
    const services = [...ids]
      .sort((a, b) => a - b)
      .map((serviceId) => this.describeService(serviceId, region));
    const control = this.cat.decode(region);
    return {
      packets,
      container,
      packetSize,
      junkBytes,
      cutOffBytes,
      badSections,
      transportStreamId: (mmt ? information.services.at(0) : tables)?.transportStreamId ?? null,
      firstTime: region.format(firstTime?.time),
      lastTime: region.format(lastTime?.time),
      start: region.format(start),
      seconds,
      region: region.name,
      form: information.partialStream ? 'partial' : tables.isOneSeg ? 'one-seg' : 'full',
      discontinuities: ts.discontinuities,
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
          ...this.mmtCaDescriptors,
          ...information.timeDescriptors,
          ...(information.partialStream ?? []),
        ],
        region,
      ),
      pids,
      addressMap: mmt?.addressMap ?? [],
      platforms: this.platforms.all,
    };
  }

  onSection(_pid: number, section: Section): void {
    if (section.tableId === TableId.cat) this.cat.add(parseDescriptors(section.body));
    this.platforms.accept(section);
  }

  onCaTable(): void {
    this.cat.add(this.mmtCaDescriptors);
  }

  onTables(): void {
    for (const { serviceId, pmtPid, pmt } of this.analyser.ts.demux.tables.services) {
      const history = Object.assign(this.historyOf(serviceId, pmtPid), { pmtPid });
      if (!pmt) continue;
      history.pcrPid = pmt.pcrPid;
      history.descriptors = pmt.descriptors;
      history.control.add(pmt.descriptors);
      for (const stream of pmt.streams) history.streams.set(stream.pid, stream);
    }
  }

  onPackages(packetId: number): void {
    const { packages = [], listed = [] } = this.analyser.mmt?.demux.tables ?? {};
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
          history.streams.set(pid, { pid, streamType: 0, assetType, descriptors: withoutTimestamps(own) });
    }
  }

  private get mmtCaDescriptors(): Descriptor[] {
    return this.analyser.mmt?.demux.tables.ca.descriptors ?? [];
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
    const { information } = this.analyser;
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
