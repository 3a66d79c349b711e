import { Selection } from '../../remux/select/selection.js';
import type { PacketFormat } from '../../mpegts/framing.js';
import { parseSection, type Section } from '../../mpegts/section.js';
import { StreamClock } from '../../mpegts/clock.js';
import { pidOf } from '../../mpegts/packet.js';
import { SectionReader } from '../../mpegts/section-reader.js';
import type { Descriptor } from '../../mpegts/descriptors.js';
import { EcmKind, caPidFor, playbackPidsIn } from '../../tables/psi/ca-descriptors.js';
import { ProgramTables, type Service } from '../../mpegts/program-tables.js';
import {
  ECM_TABLE_IDS,
  NULL_PID,
  ODD_KEY,
  SCRAMBLED,
  TRANSPORT_ERROR,
  TableId,
} from '../../mpegts/constants.js';
import { parseEit, parseTimeTable } from '../../tables/si/sections.js';
import { isKnownTable, type ServiceInformation } from '../../tables/si/service-information.js';
import type { PartialEvents } from '../epg/partial-events.js';
import type { Container, ContainerListener, ServiceOutput } from './container.js';

export class TsContainer implements Container {
  readonly clock = new StreamClock();
  private readonly tables = new ProgramTables();
  private sections = this.newSectionReader();

  constructor(
    private readonly information: ServiceInformation,
    private readonly partialEvents: PartialEvents,
    private readonly listener: ContainerListener,
  ) {}

  get caDescriptors(): Descriptor[] {
    return this.tables.catDescriptors;
  }

  get isComplete(): boolean {
    return this.tables.complete;
  }

  feedPacket(bytes: Buffer, start: number, { prefix }: PacketFormat): void {
    const at = start + prefix;
    if (bytes[at + 1] & TRANSPORT_ERROR) return;
    const pid = pidOf(bytes, at);
    this.clock.feed(bytes, at, pid);
    if (bytes[at + 3] & SCRAMBLED) this.listener.onScrambled(pid, (bytes[at + 3] & ODD_KEY) !== 0);
    else this.sections.push(bytes, at, pid);
  }

  jump(): void {
    this.sections = this.newSectionReader();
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

  private newSectionReader(): SectionReader {
    return new SectionReader(
      (_pid, tableId) => isKnownTable(tableId),
      (pid, bytes) => this.feedSection(pid, bytes),
    );
  }

  private feedSection(pid: number, bytes: Buffer): void {
    const { information, listener, tables } = this;
    const told = parseTimeTable(bytes);
    if (told) {
      listener.onTime(told.time);
      information.feedTime(told);
    }
    const section = parseSection(bytes);
    if (!section?.current) return;
    const { tableId, tableIdExtension, sectionNumber, body } = section;
    information.accept(pid, section);
    if (tables.accept(pid, section)) listener.onServices(tables.services);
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
    if (kind === EcmKind.underWorkKey || !playbackPidsIn(this.tables.pmtDescriptors).includes(pid))
      this.listener.onEcm(pid, body);
  }
}
