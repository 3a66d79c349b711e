import { DirdError } from '../../util/errors.js';
import type { PacketHandler } from '../../io/packet-reader.js';
import type { Section } from '../../mpegts/section.js';
import { descriptorsIn } from '../../tables/descriptor-table.js';
import { parseDescriptors } from '../../mpegts/descriptors.js';
import { isOneSegPid, type Service } from '../../mpegts/program-tables.js';
import { GroupType } from '../../tables/si/programme-descriptors.js';
import type { EitEvent } from '../../tables/si/sections.js';
import { Backlog } from '../backlog.js';
import { componentsOf } from '../components.js';
import { AiredEvents } from './aired-events.js';
import { EIT_PIDS, NULL_PID, TableId } from '../../mpegts/constants.js';
import { message } from '../../messages/message.js';
import { Demux } from '../../mpegts/demux.js';
import { type Stage } from './stage.js';

/**
 * A filtered recording lists services whose tables never come. The wait for them ends when a table that does come has
 * been repeated this often.
 */
const PMTS_TO_WAIT = 10;
const EITS_TO_WAIT = 2;

const isOneSeg = ({ pmtPid }: Service): boolean => isOneSegPid(pmtPid);
const videoPidOf = ({ pmt }: Service): number | undefined => pmt && componentsOf(pmt).video?.pid;

interface ServiceEvent {
  service: Service;
  event: EitEvent;
}

function sharersOf({ service, event }: ServiceEvent): number[] {
  const groups = descriptorsIn('eventGroup', parseDescriptors(event.loop));
  const links = groups.flatMap(({ groupType, events }) => (groupType === GroupType.shared ? events : []));
  return [service.serviceId, ...links.map(({ serviceId }) => serviceId)];
}

/** Sub-channels that show one programme say so in the EIT, or at least have the same video PID. */
function isSameProgramme(a: ServiceEvent, b: ServiceEvent): boolean {
  const videoPid = videoPidOf(a.service);
  const sharers = sharersOf(a);
  return (
    sharersOf(b).some((id) => sharers.includes(id)) ||
    (videoPid !== undefined && videoPid === videoPidOf(b.service))
  );
}

/** Holds a stream until its tables show which service has the event, or without one, which is the first with video. */
export class ServiceFinder implements Stage {
  private readonly demux = new Demux({
    wantsSections: (pid, tableId) => tableId <= TableId.pmt || EIT_PIDS.includes(pid),
    onSection: (pid, section) => this.feedSection(pid, section),
  });
  private readonly presentFollowing = new AiredEvents();
  private readonly backlog = new Backlog();
  private repeatsWaited = 0;
  private serviceId: number | undefined;
  private next: Stage | undefined;

  constructor(
    private readonly eventId: number | undefined,
    private readonly stageFor: (serviceId: number) => Stage,
  ) {}

  readonly feedPacket: PacketHandler = (bytes, start, format) => {
    if (this.next) return this.next.feedPacket(bytes, start, format);
    if (this.demux.feed(bytes, start + format.prefix) !== NULL_PID) this.backlog.add(bytes, start, format);
    if (this.serviceId !== undefined) this.handOver(this.serviceId);
  };

  end(): void {
    if (this.next) return this.next.end();
    this.demux.tables.expectNoPat();
    const { eventId } = this;
    const serviceId = eventId === undefined ? this.firstTv()?.serviceId : this.serviceWith(eventId);
    if (serviceId !== undefined) return this.handOver(serviceId).end();
    const services = this.demux.tables.services.map((service) => service.serviceId);
    if (services.length === 0) throw new DirdError(message('noServiceListed'));
    if (eventId !== undefined) throw this.presentFollowing.absenceOf(eventId);
    throw new DirdError(message('noServiceWithVideo', { services }));
  }

  private handOver(serviceId: number): Stage {
    this.next = this.stageFor(serviceId);
    this.backlog.release(this.next.feedPacket);
    return this.next;
  }

  /** In the PAT's order, with one-seg last, since it mostly repeats another service. */
  private get services(): Service[] {
    return this.demux.tables.services.sort((a, b) => Number(isOneSeg(a)) - Number(isOneSeg(b)));
  }

  private feedSection(pid: number, section: Section): void {
    if (this.eventId === undefined) {
      if (section.tableId <= TableId.pmt) this.lookForTv(pid);
    } else if (this.presentFollowing.feedSection(pid, section) && section.sectionNumber === 0)
      this.lookForEvent(this.eventId, section.tableIdExtension);
  }

  private firstTv(): Service | undefined {
    return this.services.find((service) => videoPidOf(service) !== undefined);
  }

  private lookForTv(pid: number): void {
    const tv = this.firstTv();
    if (!tv) return;
    if (pid === tv.pmtPid) this.repeatsWaited++;
    const first = this.services.find(({ serviceId, pmt }) => !pmt || serviceId === tv.serviceId);
    if (first?.pmt || this.repeatsWaited > PMTS_TO_WAIT) this.serviceId = tv.serviceId;
  }

  private lookForEvent(eventId: number, justSeen: number): void {
    const first = this.serviceEventsOf(eventId).at(0);
    if (!first) return;
    if (first.service.serviceId === justSeen) this.repeatsWaited++;
    const hasAll = this.services.every(
      ({ serviceId, pmt }) => pmt && this.presentFollowing.services.get(serviceId)?.present,
    );
    if (hasAll || this.repeatsWaited > EITS_TO_WAIT) this.serviceId = this.serviceWith(eventId);
  }

  /** The services whose packets are here, and whose EIT has the event in one of these slots. */
  private serviceEventsOf(eventId: number, slots: ('present' | 'following')[] = ['present']): ServiceEvent[] {
    return this.services.flatMap((service) => {
      const events = slots.map(
        (slot) => this.presentFollowing.services.get(service.serviceId)?.[slot]?.event,
      );
      const event = events.find((listed) => listed?.eventId === eventId);
      return service.pmt && event ? [{ service, event }] : [];
    });
  }

  private serviceWith(eventId: number): number | undefined {
    const all = this.serviceEventsOf(eventId, ['present', 'following']);
    const candidates = all.every(({ service }) => isOneSeg(service))
      ? all
      : all.filter(({ service }) => !isOneSeg(service));
    if (candidates.every((candidate) => isSameProgramme(candidates[0], candidate)))
      return candidates.at(0)?.service.serviceId;
    const services = candidates.map(({ service }) => service.serviceId);
    throw new DirdError(message('eventInSeveralServices', { eventId, services }));
  }
}
