import { streamDescriptorsOf } from '../../remux/mmt-to-ts/si/pmt-descriptors.js';
import type { Section } from '../../mpegts/section.js';
import { ContinuityMonitor } from '../../mmt/continuity.js';
import { TlvPacket, flowOf } from '../../mmt/packet.js';
import { MmtpStreams } from '../../mmt/streams.js';
import type { Descriptor } from '../../mpegts/descriptors.js';
import {
  MmtTableId,
  NO_PACKET_ID,
  PayloadType,
  Scrambling,
  TLV_HEADER_SIZE,
  TlvType,
} from '../../mmt/constants.js';
import { accessControlsIn } from '../../mmt/messages.js';
import { parseMhEit } from '../../tables/mmt/sections.js';
import { MmtTableReader } from '../../tables/mmt/table-reader.js';
import type { Service } from '../../mpegts/program-tables.js';
import { ECM_TABLE_IDS, TableId } from '../../mpegts/constants.js';
import { type Pmt } from '../../mpegts/psi.js';
import type { ServiceInformation } from '../../tables/si/service-information.js';
import type { Container, ContainerListener, ServiceOutput } from './container.js';
import { RemuxedOutput } from './remuxed-output.js';

/** The stream_type that an asset has once it is remuxed. */
const STREAM_TYPES: Partial<Record<string, number>> = { hev1: 0x24, hvc1: 0x24, mp4a: 0x11 };
/** MMT has no such PIDs, and no stream has this number. */
const NO_PID = -1;

/** An MPT stands as its service's PMT, with its own descriptors. */
export class TlvContainer implements Container {
  readonly clock = new ContinuityMonitor();
  private readonly packet = new TlvPacket();
  private readonly streams = new MmtpStreams();
  private readonly reader: MmtTableReader;

  constructor(
    information: ServiceInformation,
    private readonly listener: ContainerListener,
  ) {
    this.reader = new MmtTableReader(information);
  }

  get caDescriptors(): Descriptor[] {
    return this.reader.tables.ca.descriptors;
  }

  get isComplete(): boolean {
    const { services } = this;
    return services.length > 0 && services.every(({ pmt }) => pmt);
  }

  feedPacket(bytes: Buffer, start: number): void {
    const { packet, streams } = this;
    const isMmtp = packet.read(bytes, start);
    if (bytes[start + 1] === TlvType.signalling)
      this.reader.feedTlvSection(Buffer.from(bytes.subarray(start + TLV_HEADER_SIZE, packet.end)));
    if (!isMmtp) return;
    const stream = streams.streamOf(bytes, packet);
    if (!this.clock.follows(bytes, packet, stream, 0)) streams.dropUnfinished(stream);
    if (packet.isScrambled) this.listener.onScrambled(stream, (bytes[packet.flagsAt] & Scrambling.odd) !== 0);
    else if (packet.payloadType === PayloadType.messages)
      for (const message of streams.messagesIn(stream, bytes.subarray(packet.payloadAt, packet.end)))
        this.feedMessage(stream, message);
  }

  jump(): void {
    // Sequence numbers show it.
  }

  ecmPidsOf({ serviceId }: Service, caSystemId: number): number[] {
    return this.subsetsOf(serviceId).flatMap(({ flow, descriptors, assets }) =>
      assets.flatMap((asset) => {
        const controls = accessControlsIn([...asset.descriptors, ...descriptors]);
        const own = controls.find((control) => control.caSystemId === caSystemId);
        return own && own.packetId !== NO_PACKET_ID ? [this.streams.streamAt(own, flow)] : [];
      }),
    );
  }

  outputOf(serviceId: number): ServiceOutput {
    return new RemuxedOutput(serviceId);
  }

  /** In the PLT's order. */
  private get services(): Service[] {
    const { listed, packages } = this.reader.tables;
    const ids = new Set([
      ...listed.keys(),
      ...packages.map(({ serviceId }) => serviceId).sort((a, b) => a - b),
    ]);
    return [...ids].map((serviceId) => ({ serviceId, pmtPid: NO_PID, pmt: this.pmtOf(serviceId) }));
  }

  private subsetsOf(serviceId: number): MmtTableReader['tables']['packages'] {
    return this.reader.tables.packages.filter((table) => table.serviceId === serviceId);
  }

  private pmtOf(serviceId: number): Pmt | undefined {
    const subsets = this.subsetsOf(serviceId);
    if (subsets.length === 0) return undefined;
    const streams = subsets.flatMap(({ flow, assets }) =>
      assets.flatMap((asset) =>
        asset.locations.map((location) => ({
          streamType: STREAM_TYPES[asset.assetType] ?? 0,
          pid: this.streams.streamAt(location, flow),
          // With those of the remuxed stream, so that its tracks are ranked alike.
          descriptors: [...asset.descriptors, ...streamDescriptorsOf(asset)],
        })),
      ),
    );
    return { pcrPid: NO_PID, descriptors: subsets.flatMap(({ descriptors }) => descriptors), streams };
  }

  private feedMessage(stream: number, bytes: Buffer): void {
    const message = this.reader.feedMessage(flowOf(stream), bytes);
    if (message?.type === 'pa') this.listener.onServices(this.services);
    else if (message?.type === 'time') this.listener.onTime(message.time);
    else if (message?.type === 'section' && message.section?.current)
      this.feedSection(stream, message.section);
  }

  private feedSection(stream: number, section: Section): void {
    const { tableId, tableIdExtension, sectionNumber, body } = section;
    if (ECM_TABLE_IDS.includes(tableId)) this.listener.onEcm(stream, body);
    if (tableId === TableId.emmMessage) this.listener.onEmmMessage(section);
    if (tableId === MmtTableId.presentFollowing)
      this.listener.onEvent(tableIdExtension, sectionNumber, parseMhEit(body)?.events.at(0)?.eventId);
  }
}
