import { tryRead } from '../../../util/cursor.js';
import { RecentMap } from '../../../util/recent-map.js';
import type { PacketHandler } from '../../../io/packet-reader.js';
import { TlvPacket, flowOf, packetIdOf } from '../../../mmt/packet.js';
import { MmtpStreams } from '../../../mmt/streams.js';
import type { Descriptor } from '../../../mpegts/descriptors.js';
import { MessageId, MmtTableId, PayloadType, TlvType } from '../../../mmt/constants.js';
import {
  accessControlsIn,
  parseMessage,
  parseMpTable,
  parsePlt,
  readLocation,
  type Location,
} from '../../../mmt/messages.js';
import { PackageTables } from '../../../mmt/package-tables.js';
import type { Message } from '../../../messages/message.js';
import { Backlog } from '../../backlog.js';
import type { Stage } from '../stage.js';
import { WantedServices } from '../wanted-services.js';
import { CompressedIpWriter } from './compressed-ip-writer.js';
import { MessageReader } from './message-reader.js';
import { MessageWriter } from './message-writer.js';
import { narrowMessage } from './narrow-messages.js';

/** About 2 s: how long the other services wait for one whose MPT does not come. */
const MPTS_TO_WAIT = 20;
/** So many services are named in an error. */
const LISTED_SERVICES = 256;
/** The packet_ids that STD-B60 fixes. Those of the PA message, MH-EIT and MH-SDT name services. */
const NARROWED_IDS = [0x0000, 0x8000, 0x8004];
const WHOLE_IDS = [0x0001, 0x8001, 0x8002, 0x8003, 0x8005, 0x8006, 0x8007];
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
  private readonly packet = new TlvPacket();
  private readonly streams = new MmtpStreams();
  private readonly tables = new PackageTables();
  /** Tables are read as they come, and again as they leave the backlog. */
  private readonly readers = { coming: new MessageReader(), leaving: new MessageReader() };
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
    const { packet } = this;
    const stream = this.streamOf(bytes, start);
    if (stream !== undefined && this.isSignalling)
      for (const message of this.readers.coming.messagesIn(bytes, packet, stream))
        this.feedMessage(stream, message);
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

  private get isSignalling(): boolean {
    return this.packet.payloadType === PayloadType.messages && !this.packet.isScrambled;
  }

  /** Reads the packet. Undefined unless it is MMTP. */
  private streamOf(bytes: Buffer, start: number): number | undefined {
    return this.packet.read(bytes, start) ? this.streams.streamOf(bytes, this.packet) : undefined;
  }

  /** All wait together, since services may share an ECM. */
  private mustWait(): boolean {
    if (this.wanted.found.size === 0) return true;
    if (this.backlog.hasOverflowed || this.mptsWaited > MPTS_TO_WAIT) return false;
    return this.serviceIds.some((id) => !this.wanted.found.has(id) && (this.listed.has(id) || !this.hasPlt));
  }

  private release(): void {
    this.backlog.release((bytes, start) => this.pass(bytes, start, this.streamOf(bytes, start)));
  }

  /** For the packet that has just been read. What is not MMTP, such as NTP and TLV-SI, belongs to all services. */
  private pass(bytes: Buffer, start: number, stream: number | undefined): void {
    const { packet, ipWriter } = this;
    if (stream === undefined) return ipWriter.pass(bytes, start);
    const isNarrowed =
      this.isSignalling && (NARROWED_IDS.includes(packetIdOf(stream)) || this.mptStreams.has(stream));
    const isWhole = this.kept.has(stream) || (this.isSignalling && WHOLE_IDS.includes(packetIdOf(stream)));
    if (isWhole && !isNarrowed) return ipWriter.pass(bytes, start);
    ipWriter.leaveOut(bytes, start);
    if (!isNarrowed) return;
    for (const message of this.readers.leaving.messagesIn(bytes, packet, stream)) {
      const narrowed = narrowMessage(message, this.serviceIds);
      for (const made of narrowed ? this.writer.packetsOf(narrowed, bytes, start, packet, stream) : [])
        ipWriter.pass(made, 0);
    }
  }

  private feedMessage(stream: number, bytes: Buffer): void {
    const id = (bytes[0] << 8) | bytes[1];
    const message = id === MessageId.pa || id === MessageId.ca ? parseMessage(bytes) : undefined;
    if (message?.type !== 'pa' && message?.type !== 'ca') return;
    for (const table of message.tables) {
      if (table[0] === MmtTableId.plt) this.feedPlt(table);
      const serviceId = parseMpTable(table)?.serviceId;
      if (serviceId !== undefined) this.listed.set(serviceId, true);
      const isWanted = serviceId !== undefined && this.serviceIds.includes(serviceId);
      if (isWanted) {
        this.wanted.found.add(serviceId);
        this.mptStreams.set(stream, true);
        this.mptsWaited += 1 / this.wanted.found.size;
      }
      if (isWanted || serviceId === undefined) this.follow(flowOf(stream), table);
    }
  }

  private feedPlt(table: Buffer): void {
    this.hasPlt = true;
    for (const { serviceId } of parsePlt(table) ?? []) this.listed.set(serviceId, true);
  }

  private follow(tableFlow: number, table: Buffer): void {
    this.tables.accept(tableFlow, table);
    const { packages, ca } = this.tables;
    this.kept = new Set(
      [...packages, { ...ca, assets: [] }].flatMap(({ flow, descriptors, assets }) =>
        [
          ...accessControlsIn([descriptors, ...assets.map((asset) => asset.descriptors)].flat()),
          ...applicationTablesIn(descriptors),
          ...assets.flatMap(({ locations }) => locations),
        ].map((location) => this.streams.streamAt(location, flow)),
      ),
    );
  }
}
