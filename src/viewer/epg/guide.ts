import { addSeconds, formatTime } from '../../util/broadcast-time.js';
import { RecentMap } from '../../util/recent-map.js';
import { withoutDisplaced } from '../../analysis/guide/overlaps.js';
import type { PacketFormat } from '../../mpegts/framing.js';
import { PacketReader, storedSize } from '../../io/packet-reader.js';
import type { Section } from '../../mpegts/section.js';
import { TLV_FORMAT } from '../../mmt/packet.js';
import { PID_COUNT } from '../../mpegts/constants.js';
import { descriptorsIn, firstIn, type Decoded } from '../../tables/descriptor-table.js';
import type { Descriptor } from '../../mpegts/descriptors.js';
import type { Service } from '../../mpegts/program-tables.js';
import type { Event } from '../../tables/si/event-record.js';
import { ServiceInformation } from '../../tables/si/service-information.js';
import type { Container, ContainerListener } from '../containers/container.js';
import { TlvContainer } from '../containers/tlv.js';
import { TsContainer } from '../containers/ts.js';
import { OnAirEvents } from './on-air-events.js';
import { PartialEvents } from './partial-events.js';
import type { Programme } from '../status.js';

const COMING_LIMIT = 8;
/** A service counts as clear after this long without a scrambled packet. No broadcast pauses its video and audio for so long. */
const CLEAR_AFTER_SECONDS = 1;
/** An ECM is repeated every 100 ms, so one that has not come for this long is off the air. */
const ECM_GONE_SECONDS = 3;

interface GuideListener {
  onEmmMessage(section: Section): void;
  onKeyChange(serviceId: number, isOdd: boolean): void;
}

/** What the stream says about its services, programmes and time. It sees packets before the descrambler does. */
export class Guide implements ContainerListener {
  reader = this.newReader();
  readonly information = new ServiceInformation();
  readonly onAirEvents = new OnAirEvents(this);
  /** A TS, until a TLV packet comes. */
  container: Container;
  services: Service[] = [];
  /** The bytes of the packets that it has seen, since the last jump. */
  position = 0;
  private readonly partialEvents = new PartialEvents(this.information);
  private readonly pidsOfEcm = new RecentMap<string, Set<number>>(1024);
  private readonly lastEcms = new RecentMap<number, { ecm: Buffer; seconds: number }>(1024);
  /** By PID: when it was last scrambled, and the key that `onKeyChange` last reported. */
  private readonly scrambling = new RecentMap<number, { seconds: number; isOdd?: boolean }>(PID_COUNT);
  private broadcastTime: { time: Date; seconds: number } | undefined;

  constructor(private readonly listener: GuideListener) {
    this.container = new TsContainer(this.information, this.partialEvents, this);
  }

  get clock(): Container['clock'] {
    return this.container.clock;
  }

  /** By the TOT and then the stream's clock (2.2.2.2). Undefined until a TOT has come. */
  get broadcastNow(): Date | undefined {
    const { broadcastTime } = this;
    return broadcastTime && addSeconds(broadcastTime.time, this.clock.seconds - broadcastTime.seconds);
  }

  /** The broadcast's time, or else this computer's. */
  get now(): Date {
    return this.broadcastNow ?? new Date();
  }

  /** The stream goes on from another place. Services and schedule stay; what is on air there has to be told again. */
  jump(): void {
    this.onAirEvents.jump();
    this.container.jump();
    this.reader = this.newReader();
    this.position = 0;
    this.broadcastTime = undefined;
    this.lastEcms.clear();
    this.pidsOfEcm.clear();
  }

  service(serviceId: number): Service | undefined {
    return this.services.find((service) => service.serviceId === serviceId);
  }

  ecmOn(pid: number): Buffer | undefined {
    const last = this.lastEcms.get(pid);
    return last && this.clock.seconds - last.seconds < ECM_GONE_SECONDS ? last.ecm : undefined;
  }

  ecmPidsCarrying(ecm: Buffer): number[] {
    return [...(this.pidsOfEcm.get(ecm.toString('latin1')) ?? [])];
  }

  /** The ECM PIDs of the service's scrambled streams. The first decides whether it can be watched. */
  ecmPidsOf(serviceId: number, caSystemId: number): number[] {
    const service = this.service(serviceId);
    return service ? this.container.ecmPidsOf(service, caSystemId) : [];
  }

  /** By the packets' own flags, and not by the tables (reference 2, 3.15.3.2). */
  isScrambled(serviceId: number): boolean {
    return (this.service(serviceId)?.pmt?.streams ?? []).some(
      ({ pid }) =>
        this.clock.seconds - (this.scrambling.get(pid)?.seconds ?? -Infinity) < CLEAR_AFTER_SECONDS,
    );
  }

  nameOf(serviceId: number): string {
    return (
      firstIn('service', this.serviceDescriptors(serviceId), this.information.regionOf())?.name ??
      String(serviceId)
    );
  }

  /** From the PMT and the SDT. */
  serviceDescriptors(serviceId: number): Descriptor[] {
    const pmt = this.service(serviceId)?.pmt;
    return [...(pmt?.descriptors ?? []), ...(this.information.service(serviceId)?.entry?.descriptors ?? [])];
  }

  /** Without an ID, the present one. */
  event(serviceId: number, eventId?: number): Event | undefined {
    return eventId === undefined
      ? this.onAirEvents.event(serviceId, 'present')
      : (this.partialEvents.event(serviceId, eventId) ?? this.information.event(serviceId, eventId));
  }

  /** In the order of their starts, without those whose time has gone to another, or is undecided and still to come. */
  schedule(serviceId: number): Event[] {
    const present = this.event(serviceId);
    return withoutDisplaced(this.information.service(serviceId)?.events.all ?? [])
      .map(({ event }) => this.partialEvents.numbered(event))
      .filter(({ start, eventId }) => start !== undefined || eventId === present?.eventId)
      .sort((a, b) => Number(a.start ?? 0) - Number(b.start ?? 0));
  }

  comingEvents(serviceId: number): Event[] {
    const { now } = this;
    return this.schedule(serviceId)
      .filter((event) => event.start && event.start > now)
      .slice(0, COMING_LIMIT);
  }

  minimumAge(serviceId: number, event: Event | undefined): number | null {
    const descriptors = [...(event?.descriptors ?? []), ...this.serviceDescriptors(serviceId)];
    const ages = descriptorsIn('parentalRating', descriptors).flatMap(({ ratings }) =>
      ratings.flatMap(({ minimumAge }) => minimumAge ?? []),
    );
    return ages.length > 0 ? Math.max(...ages) : null;
  }

  titleOf(serviceId: number, event = this.event(serviceId)): string {
    return this.shortEventOf(event)?.name ?? this.nameOf(serviceId);
  }

  describe(event: Event): Programme {
    const { serviceId, eventId, start, seconds } = event;
    return {
      eventId,
      title: this.titleOf(serviceId, event),
      text: this.shortEventOf(event)?.text ?? '',
      start: start ? formatTime(start) : null,
      end: start && seconds !== undefined ? formatTime(addSeconds(start, seconds)) : null,
      minimumAge: this.minimumAge(serviceId, event),
      genre: firstIn('content', this.information.descriptorsOf(event))?.genres.at(0)?.lv1 ?? null,
    };
  }

  onServices(services: Service[]): void {
    this.services = services;
    this.onAirEvents.feedServices(services.map(({ serviceId }) => serviceId));
  }

  onTime(time: Date): void {
    this.broadcastTime = { time, seconds: this.clock.seconds };
  }

  onEvent(serviceId: number, sectionNumber: number, eventId: number | undefined): void {
    const slot = (['present', 'following'] as const).at(sectionNumber);
    if (slot) this.onAirEvents.presentFollowing.feedEventId(serviceId, slot, eventId);
  }

  onEcm(pid: number, ecm: Buffer): void {
    this.lastEcms.set(pid, { ecm, seconds: this.clock.seconds });
    this.pidsOfEcm.set(ecm.toString('latin1'), new Set([pid, ...this.ecmPidsCarrying(ecm)]));
  }

  onEmmMessage(section: Section): void {
    this.listener.onEmmMessage(section);
  }

  onScrambled(pid: number, isOdd: boolean): void {
    const last = this.scrambling.obtain(pid, () => ({ seconds: 0 }));
    last.seconds = this.clock.seconds;
    if (isOdd === last.isOdd) return;
    for (const { serviceId, pmt } of this.services) {
      if (pmt?.streams.at(0)?.pid !== pid) continue;
      last.isOdd = isOdd;
      this.listener.onKeyChange(serviceId, isOdd);
    }
    if (this.container.isComplete) last.isOdd = isOdd;
  }

  private newReader(): PacketReader {
    return new PacketReader(
      (bytes, start, format) => this.feedPacket(bytes, start, format),
      (packet) => {
        if (this.container instanceof TsContainer && this.clock.seconds === 0)
          this.container = new TlvContainer(this.information, this);
        this.feedPacket(packet, 0, TLV_FORMAT);
      },
    );
  }

  private feedPacket(bytes: Buffer, start: number, format: PacketFormat): void {
    this.position += storedSize(bytes, start, format);
    // After a jump, a damaged place may look like the other kind.
    if ((format === TLV_FORMAT) === this.container instanceof TlvContainer)
      this.container.feedPacket(bytes, start, format);
  }

  private shortEventOf(event: Event | undefined): Decoded<'shortEvent'> | undefined {
    return event && firstIn('shortEvent', this.information.descriptorsOf(event), this.information.regionOf());
  }
}
