import { Selection } from '../../remux/select/selection.js';
import type { PacketFormat } from '../../mpegts/framing.js';
import { type Section } from '../../mpegts/section.js';
import { StreamClock } from '../../mpegts/clock.js';
import { pidOf } from '../../mpegts/packet.js';
import type { Descriptor } from '../../mpegts/descriptors.js';
import { EcmKind, caPidFor, playbackPidsIn } from '../../tables/psi/ca-descriptors.js';
import { type Service } from '../../mpegts/program-tables.js';
import { ECM_TABLE_IDS, NULL_PID, ODD_KEY, TRANSPORT_ERROR, TableId } from '../../mpegts/constants.js';
import { parseEit, parseTimeTable } from '../../tables/si/sections.js';
import { isKnownTable, type ServiceInformation } from '../../tables/si/service-information.js';
import { Demux } from '../../mpegts/demux.js';
import type { PartialEvents } from '../epg/partial-events.js';
import type { Container, ContainerListener, ServiceOutput } from './container.js';

/** Reads a transport stream for the viewer. */
export class TsContainer implements Container {
  readonly clock = new StreamClock();
  private readonly demux = new Demux({
    wantsSections: (_pid, tableId) => isKnownTable(tableId),
    onTables: () => this.listener.onServices(this.demux.tables.services),
    onSection: (pid, section) => this.feedSection(pid, section),
    onShortSection: (_pid, bytes) => this.feedTimeTable(bytes),
    onScrambled: (pid, bytes, at) => this.listener.onScrambled(pid, (bytes[at + 3] & ODD_KEY) !== 0),
  });

  constructor(
    private readonly information: ServiceInformation,
    private readonly partialEvents: PartialEvents,
    private readonly listener: ContainerListener,
  ) {}

  get caDescriptors(): Descriptor[] {
    return this.demux.tables.catDescriptors;
  }

  get isComplete(): boolean {
    return this.demux.tables.complete;
  }

  feedPacket(bytes: Buffer, start: number, { prefix }: PacketFormat): void {
    const at = start + prefix;
    if (bytes[at + 1] & TRANSPORT_ERROR) return;
    this.clock.feed(bytes, at, pidOf(bytes, at));
    this.demux.feed(bytes, at);
  }

  jump(): void {
    this.demux.restart();
  }

  ecmPidsOf({ pmt }: Service, caSystemId: number): number[] {
    return (pmt?.streams ?? [])
      .flatMap(({ descriptors }) => caPidFor([...descriptors, ...(pmt?.descriptors ?? [])], caSystemId) ?? [])
      .filter((pid) => pid !== NULL_PID);
  }

  outputOf(serviceId: number): ServiceOutput {
    const selection = new Selection({ serviceIds: [serviceId] });
    return {
      push(pieces, mayPass) {
        for (const piece of pieces) selection.reader.push(piece, 'pause');
        const bytes = selection.take();
        return mayPass ? bytes : Buffer.of();
      },
      end: () => Buffer.of(),
    };
  }

  private feedTimeTable(bytes: Buffer): void {
    const table = parseTimeTable(bytes);
    if (!table) return;
    this.listener.onTime(table.time);
    this.information.feedTime(table);
  }

  private feedSection(pid: number, section: Section): void {
    const { information, listener } = this;
    if (!section.current) return;
    const { tableId, tableIdExtension, sectionNumber, body } = section;
    information.accept(pid, section);
    if (tableId === TableId.emmMessage) listener.onEmmMessage(section);
    if (tableId === TableId.presentFollowing)
      listener.onEvent(tableIdExtension, sectionNumber, parseEit(body)?.events.at(0)?.eventId);
    if (tableId === TableId.sit)
      for (const { serviceId, eventId } of this.partialEvents.feedSit(body))
        listener.onEvent(serviceId, 0, eventId);
    if (ECM_TABLE_IDS.includes(tableId)) this.feedEcm(pid, section);
  }

  private feedEcm(pid: number, { body, tableIdExtension: kind }: Section): void {
    // The ECMs of Part 2 may share the PID.
    if (kind === EcmKind.underWorkKey || !playbackPidsIn(this.demux.tables.pmtDescriptors).includes(pid))
      this.listener.onEcm(pid, body);
  }
}
