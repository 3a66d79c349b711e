/** What `dird inspect` reports. Later releases may add fields. */
import { NULL_PID } from '../../mpegts/constants.js';
import {
  controlDescriptors,
  decodeDescriptors,
  descriptorsIn,
  firstIn,
  typeOf,
  type ControlDescriptor,
  type DecodedDescriptor,
} from '../../tables/descriptor-table.js';
import type { Descriptor } from '../../mpegts/descriptors.js';
import { NO_PACKET_ID } from '../../mmt/constants.js';
import { type AddressMapEntry } from '../../mmt/messages.js';
import { keyPidIn, type CaPointer } from '../../tables/psi/ca-descriptors.js';
import type { Region, RegionName } from '../../tables/region.js';
import type { IpPlatform } from '../../tables/si/int.js';
import { detailsIn, type Detail } from '../../tables/si/details.js';
import type { Event } from '../../tables/si/event-record.js';
import type { GenreCode } from '../../tables/si/programme-descriptors.js';
import type { ServiceInformation } from '../../tables/si/service-information.js';
import { audiosIn, captionsIn, videoIn, type Audio, type Captions, type Video } from './formats.js';
import { genreNames, type GenreName } from '../genres.js';

export interface InspectedProgramme {
  /** 0 where a partial TS does not say. */
  eventId: number;
  slot: Event['slot'];
  start: string | null;
  seconds: number | null;
  name: string | null;
  text: string | null;
  details: Detail[];
  paid: boolean;
  control: ControlDescriptor[];
  genres: (GenreCode & { names: GenreName[] })[];
  video: Video | null;
  audios: Audio[];
  captions: Captions[];
  /** All but those that `details` is made of. */
  descriptors: DecodedDescriptor[];
}

export interface InspectedService {
  serviceId: number;
  name: string | null;
  provider: string | null;
  serviceType: number | null;
  paid: boolean | null;
  /** In MMT, the packet_id of the MP table. */
  pmtPid: number | null;
  /** Null where the PMT has not come, and in MMT. */
  pcrPid: number | null;
  /** From the PMT and the SDT. */
  control: ControlDescriptor[];
  /** An MMT asset has an `assetType` in place of a `streamType`. */
  streams: {
    pid: number;
    streamType: number;
    assetType?: string;
    componentTag: number | null;
    control: ControlDescriptor[];
    resolution: string | null;
    textKind: 'captions' | 'superimposed' | null;
    descriptors: DecodedDescriptor[];
  }[];
  programmes: InspectedProgramme[];
  /** Of the last PMT, and of the SDT. */
  descriptors: DecodedDescriptor[];
}

export interface InspectedNetwork {
  networkId: number;
  name: string | null;
  control: ControlDescriptor[];
  transportStreams: {
    transportStreamId: number;
    originalNetworkId: number;
    name: string | null;
    remoteControlKey: number | null;
    services: { serviceId: number; serviceType: number }[];
    descriptors: DecodedDescriptor[];
  }[];
  /** Of the NIT, and of the first loop of the BIT. */
  descriptors: DecodedDescriptor[];
}

export interface PidCounts {
  pid: number;
  packets: number;
  drops: number;
  transportErrors: number;
  scrambled: number;
}

export interface Inspection {
  packets: number;
  /** With 'tlv', an MMTP packet_id stands wherever a TS has a PID. */
  container: 'ts' | 'tlv';
  /** Null for TLV. */
  packetSize: number | null;
  /** The AMT of a TLV stream. */
  addressMap: AddressMapEntry[];
  /** What the INT of a TS says. */
  platforms: IpPlatform[];
  junkBytes: number;
  cutOffBytes: number;
  badSections: number;
  /** Or the ID of the TLV stream. */
  transportStreamId: number | null;
  /** From TOT or TDT. */
  firstTime: string | null;
  lastTime: string | null;
  /** When the first packet was on air, to a second or so. */
  start: string | null;
  /** How long it plays. */
  seconds: number | null;
  region: RegionName;
  /** A 'partial' TS has a SIT, and a 'one-seg' stream has no PAT. */
  form: 'full' | 'partial' | 'one-seg';
  /** The places where a partial TS says that it was paused or switched. */
  discontinuities: number;
  /** Of the CAT, the TOT and the SIT. */
  descriptors: DecodedDescriptor[];
  networks: InspectedNetwork[];
  broadcasters: {
    originalNetworkId: number;
    broadcasterId: number;
    name: string | null;
    descriptors: DecodedDescriptor[];
  }[];
  services: InspectedService[];
  caSystems: { caSystemId: number; ecmPids: number[]; emmPids: number[] }[];
  /** From the CAT. */
  control: ControlDescriptor[];
  pids: PidCounts[];
}

function programmeOf(event: Event, descriptors: Descriptor[], region: Region): InspectedProgramme {
  const { eventId, slot, start, seconds = null, paid } = event;
  const { name = null, text = null } = firstIn('shortEvent', descriptors, region) ?? {};
  return {
    ...{ eventId, slot, start: region.format(start), seconds, name, text },
    details: detailsIn(descriptors, region),
    paid,
    control: controlDescriptors(event.descriptors, region),
    genres: descriptorsIn('content', descriptors)
      .flatMap(({ genres }) => genres)
      .map((code) => ({ ...code, names: genreNames(code, region.name) })),
    video: videoIn(descriptors, region) ?? null,
    audios: audiosIn(descriptors, region),
    captions: captionsIn(descriptors, region),
    descriptors: decodeDescriptors(
      event.descriptors.filter((descriptor) => typeOf(descriptor) !== 'extendedEvent'),
      region,
    ),
  };
}

/** What the SDT and the EIT say of a service. */
export function listedPartOf(
  information: ServiceInformation,
  serviceId: number,
  region: Region,
): Pick<InspectedService, 'serviceId' | 'name' | 'provider' | 'serviceType' | 'paid' | 'programmes'> {
  const entry = information.service(serviceId)?.entry;
  const {
    name = null,
    provider = null,
    serviceType = null,
  } = firstIn('service', entry?.descriptors ?? [], region) ?? {};
  const programmes = information
    .eventsOf(serviceId)
    .sort((a, b) => Number(a.start ?? Infinity) - Number(b.start ?? Infinity) || 0)
    .map((event) => programmeOf(event, information.descriptorsOf(event), region));
  return { serviceId, name, provider, serviceType, paid: entry?.paid ?? null, programmes };
}

export function networksOf(
  { nitSections, bitDescriptors }: ServiceInformation,
  region: Region,
): InspectedNetwork[] {
  const sections = [...nitSections.values()];
  return [...new Set(sections.map(({ networkId }) => networkId))].map((networkId) => {
    const own = sections.filter((section) => section.networkId === networkId);
    const descriptors = own.flatMap((section) => section.descriptors);
    const transportStreams = own
      .flatMap((section) => section.transportStreams)
      .map(({ descriptors: loop, ...ids }) => {
        const { name = null, remoteControlKey = null } = firstIn('transportStream', loop, region) ?? {};
        const services = descriptorsIn('serviceList', loop).flatMap((list) => list.services);
        return { ...ids, name, remoteControlKey, services, descriptors: decodeDescriptors(loop, region) };
      });
    return {
      networkId,
      name: firstIn('networkName', descriptors, region)?.name ?? null,
      control: controlDescriptors(descriptors, region),
      transportStreams,
      descriptors: decodeDescriptors([...descriptors, ...(bitDescriptors.get(networkId) ?? [])], region),
    };
  });
}

/** Whether a CA descriptor says that there are no ECMs. */
export function isNoPid(pid: number): boolean {
  return pid === NULL_PID || pid === NO_PACKET_ID;
}

function keyEcmPointer(descriptor: ControlDescriptor): CaPointer[] {
  if (descriptor.type !== 'conditionalPlayback') return [];
  const pid = keyPidIn(Buffer.from(descriptor.privateData, 'hex'));
  return pid === undefined ? [] : [{ caSystemId: descriptor.caSystemId, pid }];
}

export function caSystemsOf(
  services: readonly InspectedService[],
  catControl: readonly ControlDescriptor[],
): Inspection['caSystems'] {
  const pointers = (control: readonly ControlDescriptor[]): CaPointer[] =>
    control.flatMap((descriptor) =>
      'pid' in descriptor && !isNoPid(descriptor.pid) ? [descriptor, ...keyEcmPointer(descriptor)] : [],
    );
  const ecms = pointers(
    services.flatMap((service) => [service, ...service.streams]).flatMap(({ control }) => control),
  );
  const emms = pointers(catControl);
  return [...new Set([...ecms, ...emms].map(({ caSystemId }) => caSystemId))].map((caSystemId) => {
    const pidsIn = (list: typeof ecms): number[] => [
      ...new Set(list.filter((entry) => entry.caSystemId === caSystemId).map(({ pid }) => pid)),
    ];
    return { caSystemId, ecmPids: pidsIn(ecms), emmPids: pidsIn(emms) };
  });
}
