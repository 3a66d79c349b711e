import { tryRead } from '../../../util/cursor.js';
import { RecentMap } from '../../../util/recent-map.js';
import type { PacketHandler } from '../../../io/packet-reader.js';
import { flowOf, packetIdOf } from '../../../mmt/packet.js';
import type { Descriptor } from '../../../mpegts/descriptors.js';
import { MmtTableId, PayloadType, TlvType, PacketId } from '../../../mmt/constants.js';
import {
  accessControlsIn,
  parseMpTable,
  parsePlt,
  readLocation,
  type Location,
} from '../../../mmt/messages.js';
import type { Message } from '../../../messages/message.js';
import { MmtDemux } from '../../../mmt/demux.js';
import { Backlog } from '../../backlog.js';
import type { Stage } from '../stage.js';
import { WantedServices } from '../wanted-services.js';
import { CompressedIpWriter } from './compressed-ip-writer.js';
import { MessageWriter } from './message-writer.js';
import { narrowMessage } from './narrow-messages.js';

/** About 2 s: how long the other services wait for one whose MPT does not come. */
const MPTS_TO_WAIT = 20;
/** So many services are named in an error. */
const LISTED_SERVICES = 256;
/** The fixed packet_ids whose tables name services. */
const NARROWED_IDS: readonly number[] = [PacketId.pa, PacketId.eit, PacketId.sdt];
/** The fixed packet_ids whose tables are passed on as they are. */
const WHOLE_IDS: readonly number[] = [
  PacketId.ca,
  PacketId.ait,
  PacketId.bit,
  PacketId.sdtt,
  PacketId.tot,
  PacketId.cdt,
  PacketId.dataTransmission,
];
const APPLICATION_SERVICE = 0x8034;

/** Where the tables of a service's data broadcast are: its MH-AIT, data transmission message and event messages. */
function applicationTablesIn(descriptors: readonly Descriptor[]): Location[] {
  return descriptors
    .filter(({ tag }) => tag === APPLICATION_SERVICE)
    .flatMap(({ data }) =>
      tryRead(data, (cursor) => {
        const flags = cursor.take(3)[2];
        const tables = cursor.times(flags & 0x40 ? 2 : 1, readLocation);
        return [...tables, ...cursor.times(flags & 15, () => (cursor.uint8(), readLocation(cursor)))];
      }),
    )
    .filter((location) => location !== undefined);
}

/** Cuts MMT/TLV down to some of its services, with a PLT, MH-SDT and MH-EIT that name no other. */
export class TlvServiceFilter implements Stage {
  /** Reads tables as they arrive. Only those of the wanted services go into its `tables`. */
  private readonly demux = new MmtDemux({
    skipsDuplicates: true,
    onTable: (stream, table) => this.feedTable(stream, table),
  });
  /** Reads messages a second time, as they leave the backlog, so that they can be rewritten in their place. */
  private readonly outgoing = new MmtDemux({
    skipsDuplicates: true,
    onMessage: (_stream, bytes) => this.outgoingMessages.push(bytes),
  });
  private readonly outgoingMessages: Buffer[] = [];
  private readonly writer = new MessageWriter();
  private readonly ipWriter: CompressedIpWriter;
  private readonly backlog = new Backlog();
  private readonly listed = new RecentMap<number, true>(LISTED_SERVICES);
  private readonly wanted: WantedServices;
  private readonly mptStreams = new RecentMap<number, true>(LISTED_SERVICES);
  private kept = new Set<number>();
  private hasPlt = false;
  private isHolding = true;
  private mptsWaited = 0;

  constructor(
    private readonly serviceIds: readonly number[],
    output: PacketHandler,
    onAbsent: (notice: Message) => void,
  ) {
    const listedIds = (): number[] => [...this.listed.keys()].sort((a, b) => a - b);
    this.wanted = new WantedServices(serviceIds, 'tlv', listedIds, onAbsent);
    this.ipWriter = new CompressedIpWriter(output);
  }

  readonly feedPacket: PacketHandler = (bytes, start, format) => {
    if (bytes[start + 1] === TlvType.null) return;
    const stream = this.demux.feed(bytes, start);
    if (!this.isHolding) return this.pass(bytes, start, stream);
    this.backlog.add(bytes, start, format);
    this.isHolding = this.mustWait();
    if (this.backlog.hasOverflowed || !this.isHolding) this.wanted.warnIfAbsent();
    if (!this.isHolding) this.release();
  };

  end(): void {
    this.wanted.throwIfAbsent();
    this.release();
  }

  /** All services wait together, since they may share an ECM. */
  private mustWait(): boolean {
    if (this.wanted.found.size === 0) return true;
    if (this.backlog.hasOverflowed || this.mptsWaited > MPTS_TO_WAIT) return false;
    return this.serviceIds.some((id) => !this.wanted.found.has(id) && (this.listed.has(id) || !this.hasPlt));
  }

  private release(): void {
    this.backlog.release((bytes, start) => this.pass(bytes, start, this.demux.read(bytes, start)));
  }

  /** Takes the packet that the demux has just read. What is not MMTP, such as NTP and TLV-SI, belongs to all services. */
  private pass(bytes: Buffer, start: number, stream: number | undefined): void {
    const { ipWriter } = this;
    const { packet } = this.demux;
    if (stream === undefined) return ipWriter.pass(bytes, start);
    const isSignalling = packet.payloadType === PayloadType.messages && !packet.isScrambled;
    const isNarrowed =
      isSignalling && (NARROWED_IDS.includes(packetIdOf(stream)) || this.mptStreams.has(stream));
    const isWhole = this.kept.has(stream) || (isSignalling && WHOLE_IDS.includes(packetIdOf(stream)));
    if (isWhole && !isNarrowed) return ipWriter.pass(bytes, start);
    ipWriter.leaveOut(bytes, start);
    if (!isNarrowed) return;
    this.outgoing.feedMmtp(bytes, start, packet, stream);
    for (const message of this.outgoingMessages.splice(0)) {
      const narrowed = narrowMessage(message, this.serviceIds);
      for (const made of narrowed ? this.writer.packetsOf(narrowed, bytes, start, packet, stream) : [])
        ipWriter.pass(made, 0);
    }
  }

  private feedTable(stream: number, table: Buffer): void {
    if (table[0] === MmtTableId.plt) this.feedPlt(table);
    const serviceId = parseMpTable(table)?.serviceId;
    if (serviceId !== undefined) {
      this.listed.set(serviceId, true);
      if (!this.serviceIds.includes(serviceId)) return;
      this.wanted.found.add(serviceId);
      this.mptStreams.set(stream, true);
      this.mptsWaited += 1 / this.wanted.found.size;
    }
    // Repeats count too, since one replaces a copy that damage has put into another IP flow.
    this.demux.tables.accept(flowOf(stream), table);
    this.updateKept();
  }

  private feedPlt(table: Buffer): void {
    this.hasPlt = true;
    for (const { serviceId } of parsePlt(table) ?? []) this.listed.set(serviceId, true);
  }

  private updateKept(): void {
    const { packages, ca } = this.demux.tables;
    this.kept = new Set(
      [...packages, { ...ca, assets: [] }].flatMap(({ flow, descriptors, assets }) =>
        [
          ...accessControlsIn([descriptors, ...assets.map((asset) => asset.descriptors)].flat()),
          ...applicationTablesIn(descriptors),
          ...assets.flatMap(({ locations }) => locations),
        ].map((location) => this.demux.streamAt(location, flow)),
      ),
    );
  }
}
