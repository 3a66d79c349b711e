/** Every table of a clear MMT/TLV broadcast, and when each is due. */
import { addSeconds, encodeTime } from '../../../src/util/broadcast-time.js';
import { uint16Bytes } from '../../../src/util/bytes.js';
import { buildShortSection, buildSiSection, type SectionFields } from '../../../src/mpegts/section.js';
import { PCR_HZ } from '../../../src/mpegts/constants.js';
import { buildLoop } from '../../../src/mpegts/descriptors.js';
import { MessageId, MmtTableId, PacketId, PayloadType, TlvType } from '../../../src/mmt/constants.js';
import { messagePayloads } from '../../../src/mmt/mux.js';
import { descriptor, paMessage, signallingMessage, tlv } from '../mmt-packets.js';
import { planOfService, type CheckedPlan, type ServicePlan } from '../plan.js';
import { sized } from '../sized.js';
import { eventAt } from '../terms.js';
import { DESTINATION, SOURCE, ntpPacket, type IpFlow } from './ip-flow.js';
import { timestampDescriptors } from './mpu-times.js';
import { componentDescriptor, mpTable, packageList, type Package } from './package-tables.js';
import {
  contractInfo,
  countedText,
  eventBytes,
  loopOf,
  plannedProgrammes,
  sourceProgramme,
} from './programmes.js';
import type { SourceGuide } from './source-guide.js';

const SERVICE_DESCRIPTOR = 0x8019;
const NETWORK_ID = 0x7fff;
const TLV_STREAM_ID = 1;
const TELEVISION = 0x01;
/** The provider's name, the service's name and three more bytes have to fit in one descriptor. */
const NAME_LIMIT = 126;

/** NTP, the PLT and the MP tables go out once a cycle, and the other tables once a second. */
export const CYCLE = PCR_HZ / 10;
/** How long before an MPU is sent the MP table starts to give its times. */
export const ANNOUNCEMENT_LEAD = PCR_HZ / 2;

function isPaid(service: ServicePlan, seconds: number): boolean {
  return !service.clear && !(eventAt(service.events, seconds) ?? service).free;
}

export class Signalling {
  private readonly versions = new Map<string, { content: Buffer; version: number }>();

  constructor(
    private readonly plan: CheckedPlan,
    private readonly guide: SourceGuide,
    private readonly flow: IpFlow,
    private readonly emit: (packet: Buffer) => void,
  ) {}

  sendCycle(cycle: number, packages: readonly Package[]): void {
    const time = cycle * CYCLE;
    const isWholeSecond = time % PCR_HZ === 0;
    if (isWholeSecond) this.sendNetwork(packages);
    this.emit(ntpPacket(this.flow.origin, time));
    this.sendPa(time, PacketId.pa, packageList(packages));
    for (const each of packages) this.sendMpTable(time, each);
    if (!isWholeSecond) return;
    this.sendTime(time);
    this.sendServices(time, packages);
    for (const each of packages) this.sendProgrammes(time, each);
  }

  sendMpTable(time: number, service: Package): void {
    const table = mpTable(service, (asset) =>
      timestampDescriptors(asset.announce(time + ANNOUNCEMENT_LEAD), this.flow.origin),
    );
    this.sendPa(time, service.packetId, table);
  }

  /** The version of the table that is called `name`, which goes up whenever its content changes. */
  private versionOf(name: string, content: Buffer): number {
    const known = this.versions.get(name);
    if (known?.content.equals(content)) return known.version;
    const version = known ? (known.version + 1) & 0xff : 0;
    this.versions.set(name, { content, version });
    return version;
  }

  private send(time: number, packetId: number, content: Buffer): void {
    for (const [index, payload] of messagePayloads(content).entries())
      this.emit(this.flow.packet(time, PayloadType.messages, packetId, payload, index === 0));
  }

  private sendPa(time: number, packetId: number, table: Buffer): void {
    const version = this.versionOf(`pa ${packetId}`, table);
    this.send(time, packetId, paMessage([Buffer.from(table).fill(version, 1, 2)], version));
  }

  /** The sections of one table. */
  private sectionsOf(fields: Omit<SectionFields, 'body'>, bodies: Buffer[]): Buffer[] {
    const version = this.versionOf(
      `${fields.tableId} ${fields.tableIdExtension ?? 0}`,
      Buffer.concat(bodies),
    );
    const lastSectionNumber = bodies.length - 1;
    return bodies.map((body, sectionNumber) =>
      buildSiSection({ ...fields, version, sectionNumber, lastSectionNumber, body }),
    );
  }

  private sendNetwork(packages: readonly Package[]): void {
    const ids = packages.map(({ serviceId }) => uint16Bytes(serviceId));
    const serviceList = { tag: 0x41, data: Buffer.concat(ids.flatMap((id) => [id, Buffer.of(TELEVISION)])) };
    const streams = sized(uint16Bytes(TLV_STREAM_ID), uint16Bytes(NETWORK_ID), buildLoop([serviceList]));
    streams[0] |= 0xf0;
    const nit = Buffer.concat([buildLoop([{ tag: 0x40, data: Buffer.from('dird') }]), streams]);
    const addresses = Buffer.of(0xfc, 34, ...SOURCE, 128, ...DESTINATION, 128);
    const amt = Buffer.concat([
      uint16Bytes((ids.length << 6) | 0x3f),
      ...ids.flatMap((id) => [id, addresses]),
    ]);
    for (const section of [
      ...this.sectionsOf({ tableId: MmtTableId.tlvNit, tableIdExtension: NETWORK_ID }, [nit]),
      ...this.sectionsOf({ tableId: MmtTableId.amt }, [amt]),
    ])
      this.emit(tlv(TlvType.signalling, section));
  }

  private sendTime(time: number): void {
    const now = encodeTime(addSeconds(this.flow.origin, time / PCR_HZ));
    const section = buildShortSection(MmtTableId.tot, now, buildLoop([]));
    this.send(time, PacketId.tot, signallingMessage(MessageId.m2ShortSection, section));
  }

  private sendServices(time: number, packages: readonly Package[]): void {
    const entries = packages.flatMap(({ serviceId }) => {
      const service = planOfService(this.plan, serviceId);
      const own = this.guide.serviceOf(serviceId);
      const names = [own?.provider, service.name ?? own?.name].flatMap((name) => [
        ...countedText(name ?? '', NAME_LIMIT),
      ]);
      return [
        Buffer.of(...uint16Bytes(serviceId), 0xfd),
        loopOf(isPaid(service, time / PCR_HZ), [descriptor(SERVICE_DESCRIPTOR, TELEVISION, ...names)]),
      ];
    });
    const body = Buffer.concat([uint16Bytes(NETWORK_ID), Buffer.of(0xff), ...entries]);
    for (const section of this.sectionsOf({ tableId: MmtTableId.sdt, tableIdExtension: TLV_STREAM_ID }, [
      body,
    ]))
      this.send(time, PacketId.sdt, signallingMessage(MessageId.m2Section, section));
  }

  private sendProgrammes(time: number, { serviceId, assets }: Package): void {
    const service = planOfService(this.plan, serviceId);
    const { origin } = this.flow;
    const programmes =
      service.programmes.length > 0
        ? plannedProgrammes(service, origin, time / PCR_HZ)
        : [0, 1].map((number) => {
            const event = this.guide.eventOf(serviceId, number, time);
            return event && sourceProgramme(event);
          });
    const head = Buffer.of(
      ...uint16Bytes(TLV_STREAM_ID),
      ...uint16Bytes(NETWORK_ID),
      1,
      MmtTableId.presentFollowing,
    );
    const bodies = programmes.map((programme) => {
      if (!programme) return head;
      const seconds = Math.max(
        time / PCR_HZ,
        ((programme.start ?? origin).getTime() - origin.getTime()) / 1000,
      );
      const descriptors = [...programme.descriptors, ...assets.map(componentDescriptor)];
      const terms = eventAt(service.events, seconds) ?? service;
      if (!service.clear && (terms.tiers ?? terms.ppv))
        descriptors.push(contractInfo(terms, addSeconds(new Date(this.plan.start), seconds)));
      return Buffer.concat([head, eventBytes({ ...programme, descriptors }, isPaid(service, seconds))]);
    });
    const fields = { tableId: MmtTableId.presentFollowing, tableIdExtension: serviceId };
    for (const section of this.sectionsOf(fields, bodies))
      this.send(time, PacketId.eit, signallingMessage(MessageId.m2Section, section));
  }
}
