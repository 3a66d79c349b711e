import { RecentMap } from '../../util/recent-map.js';
import { parseSection } from '../../mpegts/section.js';
import { ContinuityMonitor } from '../../mmt/continuity.js';
import { deliveryTimeOf, ntpTimeOf } from '../../mmt/ntp.js';
import { PayloadType, TLV_HEADER_SIZE, TlvType } from '../../mmt/constants.js';
import { TlvPacket, flowOf } from '../../mmt/packet.js';
import { MmtpStreams } from '../../mmt/streams.js';
import { parseMessage, parseMpTable } from '../../mmt/messages.js';
import type { PatEntry } from '../../mpegts/psi.js';
import { BroadcastClock, type Reading } from './clock.js';
import { MemoryBudget } from './frame-buffer.js';
import { TableWriter } from './psi.js';
import type { RemuxReport } from './report.js';
import { Service, type Multiplex, type PlacedAsset } from './service.js';
import { programDescriptorsOf } from './si/pmt-descriptors.js';
import { SiTranslator } from './si/translator.js';
import type { Track } from './track.js';
import { TsMux } from '../../mpegts/mux.js';
import { UnlistedPackets } from './unlisted.js';

/** Each service has 256 PIDs, and the last 256 have the null packet's. */
export const SERVICE_LIMIT = 30;
const PIDS_OF_A_SERVICE = 0x100;
const TABLE_LIMIT = 64;
const ASSEMBLING_BYTES = 24 << 20;
const WAITING_BYTES = 24 << 20;

export interface RemuxerOptions {
  /** The default is all. */
  services?: readonly number[];
}

/** An MP table. `near` is one of its times. */
interface Listing {
  flow: number;
  bytes: Buffer;
  serviceId: number;
  assets: PlacedAsset[];
  near?: number;
}

/** Clear MMT/TLV in, TS out. Scrambled packets are left out, and counted. */
export class MmtRemuxer {
  scrambledPackets = 0;
  private readonly packet = new TlvPacket();
  private readonly streams = new MmtpStreams();
  private readonly continuity = new ContinuityMonitor();
  private readonly multiplex: Multiplex;
  private readonly translator: SiTranslator;
  private readonly unlisted = new UnlistedPackets();
  private readonly services = new Map<number, Service>();
  private readonly patEntries: PatEntry[] = [];
  /** The MP tables in force, by service and subset. */
  private readonly tables = new RecentMap<number, Listing>(TABLE_LIMIT);
  /** For each listed MMTP stream, its tracks: none if it is not kept, and several if services share it. */
  private routes = new Map<number, Track[]>();
  private packets = 0;

  /** `write` gets whole packets, whose memory is reused once it returns. */
  constructor(
    write: (bytes: Buffer) => void,
    private readonly options: RemuxerOptions = {},
  ) {
    const writer = new TsMux(write);
    const tableWriter = new TableWriter(writer);
    this.translator = new SiTranslator(
      (pid, section) => tableWriter.writeSi(pid, section),
      (serviceId) => this.isKept(serviceId),
    );
    this.multiplex = {
      writer,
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
    const { packet } = this;
    for (let at = start; at < end;) {
      const isMmtp = packet.read(bytes, at);
      const next = packet.end;
      this.packets++;
      if (isMmtp) this.feedMmtp(bytes, at);
      else if (bytes[at + 1] === TlvType.signalling) {
        const section = parseSection(Buffer.from(bytes.subarray(at + TLV_HEADER_SIZE, next)));
        if (section) this.translator.feedTlvSection(section);
      } else {
        const time = ntpTimeOf(bytes, packet);
        if (time !== undefined) this.multiplex.clock.feedNtp(time);
      }
      at = next;
    }
  }

  /** Writes what is ready. */
  flush(): void {
    this.multiplex.writer.flush();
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

  private feedMmtp(bytes: Buffer, at: number): void {
    const { packet, streams } = this;
    const stream = streams.streamOf(bytes, packet);
    if (packet.payloadType === PayloadType.messages && !packet.isScrambled) {
      if (!this.continuity.follows(bytes, packet, stream, this.packets)) streams.dropUnfinished(stream);
      for (const message of streams.messagesIn(stream, bytes.subarray(packet.payloadAt, packet.end)))
        this.feedMessage(flowOf(stream), message, bytes);
    } else if (packet.payloadType === PayloadType.mpu || packet.isScrambled) {
      const tracks = this.routes.get(stream);
      if (tracks) return this.feedMedia(tracks, bytes, packet);
      // Where even the tables are scrambled, no stream is ever listed.
      if (packet.isScrambled && this.routes.size === 0) this.scrambledPackets++;
      if (packet.isScrambled) return;
      const { reading } = this.multiplex.clock;
      this.unlisted.add({ stream, bytes: Buffer.from(bytes.subarray(at, packet.end)), arrival: reading });
    }
  }

  private feedMedia(tracks: Track[], bytes: Buffer, packet: TlvPacket, arrival?: Reading): void {
    if (packet.isScrambled && tracks.length > 0) this.scrambledPackets++;
    for (const { assembler } of tracks) assembler.see(bytes, packet, arrival);
  }

  private feedMessage(flow: number, content: Buffer, bytes: Buffer): void {
    const message = parseMessage(content);
    if (message?.type === 'section' && message.section) this.translator.feedSection(message.section);
    else if (message?.type === 'time') this.translator.feedTime(message.time, message.descriptors);
    else if (message?.type === 'pa') for (const table of message.tables) this.feedTable(flow, table, bytes);
  }

  private feedTable(flow: number, table: Buffer, packetBytes: Buffer): void {
    // It changes with every MPU, and is repeated several times in between.
    const known = [...this.tables.values()].find(
      (listed) => listed.flow === flow && listed.bytes.equals(table),
    );
    const listing = known ?? this.accept(flow, table);
    if (!listing) return;
    const { near, serviceId } = listing;
    if (near !== undefined) this.multiplex.clock.feedDelivery(deliveryTimeOf(packetBytes, this.packet, near));
    if (!known) this.route();
    this.services.get(serviceId)?.feedTable();
  }

  private accept(flow: number, bytes: Buffer): Listing | undefined {
    const table = parseMpTable(bytes);
    if (!table) return undefined;
    const { serviceId } = table;
    const assets = table.assets.flatMap((asset) =>
      asset.locations
        .slice(0, 1)
        .map((location) => ({ ...asset, stream: this.streams.streamAt(location, flow) })),
    );
    const listing: Listing = { flow, bytes, serviceId, assets };
    this.tables.set((bytes[0] << 16) | serviceId, listing);
    const subsets = [...this.tables.values()].filter((subset) => subset.serviceId === serviceId);
    listing.near = this.serviceOf(serviceId)?.accept(
      subsets.flatMap((subset) => subset.assets),
      programDescriptorsOf(table),
    );
    return listing;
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
