import { RecentMap } from '../../util/recent-map.js';
import { MmtDemux } from '../../mmt/demux.js';
import { deliveryTimeOf } from '../../mmt/ntp.js';
import { TlvPacket, flowOf } from '../../mmt/packet.js';
import { parseMpTable } from '../../mmt/messages.js';
import type { PatEntry } from '../../mpegts/psi.js';
import { BroadcastClock, type ClockReading } from './clock.js';
import { MemoryBudget } from './frame-buffer.js';
import { TableWriter } from './psi.js';
import type { RemuxReport } from './report.js';
import { Service, type Multiplex, type PlacedAsset } from './service.js';
import { programDescriptorsOf } from './si/pmt-descriptors.js';
import { SiTranslator } from './si/translator.js';
import type { Track } from './track.js';
import { TsMux } from '../../mpegts/mux.js';
import { UnlistedPackets } from './unlisted.js';

/** Each service gets a block of 256 PIDs. The first block is for tables, and the last has the null PID. */
export const SERVICE_LIMIT = 30;
const PIDS_OF_A_SERVICE = 0x100;
const TABLE_LIMIT = 64;
const ASSEMBLING_BYTES = 24 << 20;
const WAITING_BYTES = 24 << 20;
const NOTHING: Buffer = Buffer.alloc(0);

export interface RemuxerOptions {
  /** The IDs of the services to keep. The default is all. */
  services?: readonly number[];
}

/** An MP table in force. `near` is one of its times, which tells in which period of 18 hours it was sent. */
interface KnownTable {
  flow: number;
  bytes: Buffer;
  serviceId: number;
  assets: PlacedAsset[];
  near?: number;
}

/** Turns clear MMT/TLV into a transport stream. Scrambled packets are left out, and counted. */
export class MmtRemuxer {
  scrambledPackets = 0;
  private readonly demux: MmtDemux = new MmtDemux({
    onNtp: (ticks) => this.multiplex.clock.feedNtp(ticks),
    onTlvSection: (section) => this.translator.feedTlvSection(section),
    onSection: (_stream, section) => this.translator.feedSection(section),
    onTime: (time, descriptors) => this.translator.feedTime(time, descriptors),
    onTable: (stream, table, message) => {
      if (message === 'pa') this.feedTable(flowOf(stream), table);
    },
    onMpu: (stream, bytes, at) => this.feedMpu(stream, bytes, at),
    onScrambled: (stream, bytes, at) => this.feedMpu(stream, bytes, at),
  });
  /** The input, for as long as `feedRun` lasts. */
  private run = NOTHING;
  private readonly multiplex: Multiplex;
  private readonly translator: SiTranslator;
  private readonly unlisted = new UnlistedPackets();
  private readonly services = new Map<number, Service>();
  private readonly patEntries: PatEntry[] = [];
  /** The MP tables in force, by service and subset. */
  private readonly tables = new RecentMap<number, KnownTable>(TABLE_LIMIT);
  /** For each listed MMTP stream, its tracks: none if it is not kept, and several if services share it. */
  private routes = new Map<number, Track[]>();
  private packets = 0;

  /** `write` gets whole packets, whose memory is reused once it returns. */
  constructor(
    write: (bytes: Buffer) => void,
    private readonly options: RemuxerOptions = {},
  ) {
    const mux = new TsMux(write);
    const tableWriter = new TableWriter(mux);
    this.translator = new SiTranslator(
      (pid, section) => tableWriter.writeSi(pid, section),
      (serviceId) => this.isKept(serviceId),
    );
    this.multiplex = {
      mux,
      clock: new BroadcastClock(),
      assembling: new MemoryBudget(ASSEMBLING_BYTES),
      waiting: new MemoryBudget(WAITING_BYTES),
      writePsi: (writePmt) =>
        tableWriter.writePsi(this.translator.transportStreamId ?? 0, this.patEntries, writePmt),
    };
  }

  get report(): RemuxReport {
    return {
      packets: this.packets,
      scrambled: this.scrambledPackets,
      joins: this.multiplex.clock.joins,
      services: [...this.services.values()].map(({ report }) => report),
      serviceIds: [...new Set([...this.tables.values()].map(({ serviceId }) => serviceId))].sort(
        (a, b) => a - b,
      ),
    };
  }

  /** Takes whole TLV packets that lie back to back, and keeps no reference to them. */
  feedRun(bytes: Buffer, start: number, end: number): void {
    const { demux } = this;
    this.run = bytes;
    for (let at = start; at < end; at = demux.packet.end) demux.feed(bytes, at, ++this.packets);
    this.run = NOTHING;
  }

  /** Writes what is ready. */
  flush(): void {
    this.multiplex.mux.flush();
  }

  end(): RemuxReport {
    for (const service of this.services.values()) service.end();
    this.flush();
    return this.report;
  }

  private isKept(serviceId: number): boolean {
    const { services = [] } = this.options;
    return services.length === 0 || services.includes(serviceId);
  }

  private feedMpu(stream: number, bytes: Buffer, at: number): void {
    const { packet } = this.demux;
    const tracks = this.routes.get(stream);
    if (tracks) return this.feedMedia(tracks, bytes, packet);
    // Where even the tables are scrambled, no stream is ever listed.
    if (packet.isScrambled && this.routes.size === 0) this.scrambledPackets++;
    if (packet.isScrambled) return;
    const { reading } = this.multiplex.clock;
    this.unlisted.add({ stream, bytes: Buffer.from(bytes.subarray(at, packet.end)), arrival: reading });
  }

  private feedMedia(tracks: Track[], bytes: Buffer, packet: TlvPacket, arrival?: ClockReading): void {
    if (packet.isScrambled && tracks.length > 0) this.scrambledPackets++;
    for (const { depacketizer } of tracks) depacketizer.feed(bytes, packet, arrival);
  }

  private feedTable(flow: number, table: Buffer): void {
    // An MP table changes with every MPU, and is repeated several times in between.
    const known = [...this.tables.values()].find(
      (listed) => listed.flow === flow && listed.bytes.equals(table),
    );
    const entry = known ?? this.accept(flow, table);
    if (!entry) return;
    const { near, serviceId } = entry;
    if (near !== undefined)
      this.multiplex.clock.feedDelivery(deliveryTimeOf(this.run, this.demux.packet, near));
    if (!known) this.route();
    this.services.get(serviceId)?.scheduler.feedTable();
  }

  private accept(flow: number, bytes: Buffer): KnownTable | undefined {
    const table = parseMpTable(bytes);
    if (!table) return undefined;
    const { serviceId } = table;
    const assets = table.assets.flatMap((asset) =>
      asset.locations
        .slice(0, 1)
        .map((location) => ({ ...asset, stream: this.demux.streamAt(location, flow) })),
    );
    const entry: KnownTable = { flow, bytes, serviceId, assets };
    this.tables.set((bytes[0] << 16) | serviceId, entry);
    const subsets = [...this.tables.values()].filter((subset) => subset.serviceId === serviceId);
    entry.near = this.serviceOf(serviceId)?.accept(
      subsets.flatMap((subset) => subset.assets),
      programDescriptorsOf(table),
    );
    return entry;
  }

  private serviceOf(serviceId: number): Service | undefined {
    const { services, options } = this;
    if (services.has(serviceId) || !this.isKept(serviceId)) return services.get(serviceId);
    const place = options.services?.length
      ? [...new Set(options.services)].indexOf(serviceId)
      : services.size;
    if (place >= SERVICE_LIMIT) return undefined;
    const service = new Service(serviceId, (place + 1) * PIDS_OF_A_SERVICE, this.multiplex);
    services.set(serviceId, service);
    this.patEntries.push({ programNumber: serviceId, pid: service.pmtPid });
    return service;
  }

  private route(): void {
    const routes = (this.routes = new Map<number, Track[]>());
    for (const { assets } of this.tables.values()) for (const { stream } of assets) routes.set(stream, []);
    for (const { tracks } of this.services.values())
      for (const [stream, track] of tracks) routes.set(stream, [...(routes.get(stream) ?? []), track]);
    const packet = new TlvPacket();
    for (const { stream, bytes, arrival } of this.unlisted.take((listed) => routes.has(listed))) {
      packet.read(bytes, 0);
      this.feedMedia(routes.get(stream) ?? [], bytes, packet, arrival);
    }
  }
}
