/** The programme guide: what the tables of one or many streams list, merged. It needs no card. */
import type { RunReader } from '../../io/run-reader.js';
import { descriptorsIn, firstIn, type Decoded } from '../../tables/descriptor-table.js';
import type { Region } from '../../tables/region.js';
import type { Event } from '../../tables/si/event-record.js';
import type { ListedService, ServiceInformation } from '../../tables/si/service-information.js';
import { StreamAnalyser } from '../stream-analyser.js';
import { withoutDisplaced } from './overlaps.js';
import { programmeOf, serviceIdOf, type GuideProgramme } from './programme.js';

export interface GuideService {
  /** The network and the service in one number, as Mirakurun has it. */
  id: number;
  serviceId: number;
  networkId: number;
  name: string | undefined;
  remoteControlKey: number | undefined;
  region: Region;
  /** In the order of their starts. They are decoded one by one, so that a week need not be held as text. */
  programmes(): Generator<GuideProgramme>;
}

/** A reader for one more stream. Where streams differ, the one that is read later counts. */
export function guideReader(information: ServiceInformation): RunReader {
  information.now = undefined;
  return new StreamAnalyser(information, { skipsContinuity: true }).reader;
}

/** Whether all that the SDT and the EIT announce has come. */
export function isGuideComplete({ services, now }: ServiceInformation): boolean {
  return (
    services.some(({ events }) => events.hasSchedule || events.hasPresent) &&
    services.every(({ entry, events }) =>
      entry?.hasSchedule || events.hasSchedule
        ? events.hasWholeSchedule(now)
        : entry && (!entry.hasPresentFollowing || events.hasPresent),
    )
  );
}

function* programmesOf(
  information: ServiceInformation,
  { events }: ListedService,
  region: Region,
): Generator<GuideProgramme> {
  const startOf = ({ plannedStart }: Event): number => Number(plannedStart ?? Infinity);
  const inOrder = withoutDisplaced(events.all)
    .map(({ event }) => event)
    .sort((a, b) => startOf(a) - startOf(b) || a.eventId - b.eventId);
  for (const event of inOrder) {
    const programme = programmeOf(event, information.descriptorsOf(event), region);
    // With neither time nor title it only says that the programme is undecided.
    if (programme.startAt !== null || programme.name) yield programme;
  }
}

/** The services that have programmes, in the order of their IDs. */
export function guideServices(information: ServiceInformation): GuideService[] {
  const streams = [...information.nitSections.values()].flatMap(({ transportStreams }) => transportStreams);
  // A TLV-NIT gives each service its key, and a NIT each stream.
  const keysOf = (networkId: number): Decoded<'remoteControlKeys'>['keys'] =>
    [...information.nitSections.values()]
      .filter((nit) => nit.networkId === networkId)
      .flatMap((nit) => [nit, ...nit.transportStreams])
      .flatMap(({ descriptors }) => descriptorsIn('remoteControlKeys', descriptors))
      .flatMap(({ keys }) => keys);
  return information.services
    .filter(({ events }) => events.all.length > 0)
    .map((service): GuideService => {
      const { networkId, transportStreamId, serviceId, entry } = service;
      const region = information.regionOf(networkId);
      const stream = streams.find(
        (other) => other.originalNetworkId === networkId && other.transportStreamId === transportStreamId,
      );
      return {
        id: serviceIdOf(networkId, serviceId),
        serviceId,
        networkId,
        region,
        name: firstIn('service', entry?.descriptors ?? [], region)?.name,
        remoteControlKey: (
          firstIn('transportStream', stream?.descriptors ?? [], region) ??
          keysOf(networkId).find((key) => key.serviceId === serviceId)
        )?.remoteControlKey,
        programmes: () => programmesOf(information, service, region),
      };
    })
    .sort((a, b) => a.id - b.id);
}
