import { streamDescriptorsOf } from '../../remux/mmt-to-ts/si/pmt-descriptors.js';
import type { Section } from '../../mpegts/section.js';
import type { Descriptor } from '../../mpegts/descriptors.js';
import { MmtTableId, NO_PACKET_ID, Scrambling } from '../../mmt/constants.js';
import { accessControlsIn } from '../../mmt/messages.js';
import { parseMhEit } from '../../tables/mmt/sections.js';
import type { Service } from '../../mpegts/program-tables.js';
import { ECM_TABLE_IDS, TableId, StreamType } from '../../mpegts/constants.js';
import { type Pmt } from '../../mpegts/psi.js';
import type { ServiceInformation } from '../../tables/si/service-information.js';
import { MmtDemux } from '../../mmt/demux.js';
import type { Container, ContainerListener, ServiceOutput } from './container.js';
import { RemuxedOutput } from './remuxed-output.js';

/** The stream_type that an asset has once it is remuxed. */
const STREAM_TYPES: Partial<Record<string, number>> = {
  hev1: StreamType.hevc,
  hvc1: StreamType.hevc,
  mp4a: StreamType.latm,
};
/** MMT has no such PIDs, and no stream has this number. */
const NO_PID = -1;

/** Reads MMT/TLV for the viewer. It presents each MPT as its service's PMT, so that the rest of the viewer has one model. */
export class TlvContainer implements Container {
  private readonly demux: MmtDemux = new MmtDemux({
    onTlvSection: (section) => {
      if (section.tableId !== MmtTableId.amt) this.information.acceptMmt(section);
    },
    onSection: (stream, section) => this.feedSection(stream, section),
    onTime: (time, descriptors) => {
      this.information.feedTime({ time, descriptors });
      this.listener.onTime(time);
    },
    onTables: (_stream, type) => {
      if (type === 'pa') this.listener.onServices(this.services);
    },
    onScrambled: (stream, bytes) =>
      this.listener.onScrambled(stream, (bytes[this.demux.packet.flagsAt] & Scrambling.odd) !== 0),
  });
  readonly clock = this.demux.continuity;

  constructor(
    private readonly information: ServiceInformation,
    private readonly listener: ContainerListener,
  ) {}

  get caDescriptors(): Descriptor[] {
    return this.demux.tables.ca.descriptors;
  }

  get isComplete(): boolean {
    const { services } = this;
    return services.length > 0 && services.every(({ pmt }) => pmt);
  }

  feedPacket(bytes: Buffer, start: number): void {
    this.demux.feed(bytes, start);
  }

  jump(): void {
    // The demux sees a jump in the sequence numbers, and drops unfinished messages itself.
  }

  ecmPidsOf({ serviceId }: Service, caSystemId: number): number[] {
    return this.subsetsOf(serviceId).flatMap(({ flow, descriptors, assets }) =>
      assets.flatMap((asset) => {
        const controls = accessControlsIn([...asset.descriptors, ...descriptors]);
        const own = controls.find((control) => control.caSystemId === caSystemId);
        return own && own.packetId !== NO_PACKET_ID ? [this.demux.streamAt(own, flow)] : [];
      }),
    );
  }

  outputOf(serviceId: number): ServiceOutput {
    return new RemuxedOutput(serviceId);
  }

  /** In the PLT's order. */
  private get services(): Service[] {
    const { listed, packages } = this.demux.tables;
    const ids = new Set([
      ...listed.keys(),
      ...packages.map(({ serviceId }) => serviceId).sort((a, b) => a - b),
    ]);
    return [...ids].map((serviceId) => ({ serviceId, pmtPid: NO_PID, pmt: this.pmtOf(serviceId) }));
  }

  private subsetsOf(serviceId: number): MmtDemux['tables']['packages'] {
    return this.demux.tables.packages.filter((table) => table.serviceId === serviceId);
  }

  private pmtOf(serviceId: number): Pmt | undefined {
    const subsets = this.subsetsOf(serviceId);
    if (subsets.length === 0) return undefined;
    const streams = subsets.flatMap(({ flow, assets }) =>
      assets.flatMap((asset) =>
        asset.locations.map((location) => ({
          streamType: STREAM_TYPES[asset.assetType] ?? 0,
          pid: this.demux.streamAt(location, flow),
          // With those of the remuxed stream, so that its tracks are ranked alike.
          descriptors: [...asset.descriptors, ...streamDescriptorsOf(asset)],
        })),
      ),
    );
    return { pcrPid: NO_PID, descriptors: subsets.flatMap(({ descriptors }) => descriptors), streams };
  }

  private feedSection(stream: number, section: Section): void {
    this.information.acceptMmt(section);
    if (!section.current) return;
    const { tableId, tableIdExtension, sectionNumber, body } = section;
    if (ECM_TABLE_IDS.includes(tableId)) this.listener.onEcm(stream, body);
    if (tableId === TableId.emmMessage) this.listener.onEmmMessage(section);
    if (tableId === MmtTableId.presentFollowing)
      this.listener.onEvent(tableIdExtension, sectionNumber, parseMhEit(body)?.events.at(0)?.eventId);
  }
}
