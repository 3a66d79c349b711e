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

/** A programme that the EIT or the SIT lists. */
export interface InspectedProgramme {
  /** Its number within the service. It is 0 where a partial TS does not say. */
  eventId: number;
  /** Where it was last listed: as on air, as next, or in the schedule. */
  slot: 'present' | 'following' | 'schedule';
  /** When it starts, in ISO 8601. Null while that is undecided. */
  start: string | null;
  /** How long it lasts. Null while that is undecided. */
  seconds: number | null;
  /** Its title. Null if no table gives it. */
  name: string | null;
  /** Its short description. Null if no table gives it. */
  text: string | null;
  /** Its long description, item by item. */
  details: Detail[];
  /** Whether it is marked as a pay programme (free_CA_mode). */
  paid: boolean;
  /** Its descriptors that say who may watch or copy it. */
  control: ControlDescriptor[];
  /** Its genres, each with the names of its two levels as far as they have any. */
  genres: (GenreCode & { names: GenreName[] })[];
  /** Its video format. Null if no table gives it. */
  video: Video | null;
  /** Its audio tracks. */
  audios: Audio[];
  /** Its caption tracks. */
  captions: Captions[];
  /** All its descriptors but those that `details` is made of. */
  descriptors: DecodedDescriptor[];
}

/** A service, which a viewer would call a channel. */
export interface InspectedService {
  /** Its number within the network. */
  serviceId: number;
  /** Its name. Null if no table gives it. */
  name: string | null;
  /** The name of its broadcaster. Null if no table gives it. */
  provider: string | null;
  /** The code of its kind, such as 1 for television. Null if no table gives it. */
  serviceType: number | null;
  /** Whether it is marked as a pay service (free_CA_mode). Null if no table gives it. */
  paid: boolean | null;
  /** The PID of its PMT, or in MMT the packet_id of its MP table. Null if no table gives it. */
  pmtPid: number | null;
  /** The PID of its clock. Null where the PMT has not come, and in MMT. */
  pcrPid: number | null;
  /** The descriptors that say who may watch or copy it, from any PMT so far and from the SDT. */
  control: ControlDescriptor[];
  /** Every stream that its PMT has listed. */
  streams: {
    /** Its PID, or in MMT its packet_id. */
    pid: number;
    /** Its stream_type. It is 0 in MMT. */
    streamType: number;
    /** Only in MMT: the four letters of its kind, such as 'hev1'. */
    assetType?: string;
    /** The number by which other tables refer to it. */
    componentTag: number | null;
    /** Its descriptors that say who may watch or copy it. */
    control: ControlDescriptor[];
    /** For video, such as '1080i'. */
    resolution: string | null;
    /** For text: whether it is the programme's captions, or is superimposed as a news flash is. */
    textKind: 'captions' | 'superimposed' | null;
    /** All its descriptors. */
    descriptors: DecodedDescriptor[];
  }[];
  /** Its programmes, in the order of their starts. */
  programmes: InspectedProgramme[];
  /** The descriptors of its last PMT, and those of its entry in the SDT. */
  descriptors: DecodedDescriptor[];
}

/** A network, as the NIT describes it. */
export interface InspectedNetwork {
  /** Its number. */
  networkId: number;
  /** Its name. Null if no table gives it. */
  name: string | null;
  /** Its descriptors that say who may watch or copy what. */
  control: ControlDescriptor[];
  /** Its transport streams, or its TLV streams. */
  transportStreams: {
    /** The stream's number. */
    transportStreamId: number;
    /** The network that the stream comes from. */
    originalNetworkId: number;
    /** The stream's name. */
    name: string | null;
    /** The button of a remote control that it belongs on. */
    remoteControlKey: number | null;
    /** Its services, each with the code of its kind. */
    services: { serviceId: number; serviceType: number }[];
    /** All its descriptors. */
    descriptors: DecodedDescriptor[];
  }[];
  /** The descriptors of the NIT, and those of the first loop of the BIT. */
  descriptors: DecodedDescriptor[];
}

/** The packets of one PID. */
export interface PidCounts {
  /** The PID, or in MMT the packet_id. */
  pid: number;
  /** How many packets it has. */
  packets: number;
  /** How often its continuity counter breaks without notice. */
  drops: number;
  /** How many of its packets the tuner has marked as damaged. */
  transportErrors: number;
  /** How many of its packets are scrambled. */
  scrambled: number;
}

/** What is in a stream, as `dird inspect --json` gives it. Later releases may add fields. */
export interface Inspection {
  /** How many packets it has. */
  packets: number;
  /** The kind of stream. With 'tlv', an MMTP packet_id stands wherever a TS has a PID. */
  container: 'ts' | 'tlv';
  /** 188, 192 or 204. Null for TLV. */
  packetSize: number | null;
  /** The IP addresses of each service, from the AMT of a TLV stream. */
  addressMap: AddressMapEntry[];
  /** The IP streams that a TS carries, from its INT. */
  platforms: IpPlatform[];
  /** How many bytes lie outside any packet. */
  junkBytes: number;
  /** The length of a last packet that the input ends in the middle of. */
  cutOffBytes: number;
  /** How many sections are damaged. */
  badSections: number;
  /** The number of the transport stream or the TLV stream. Null if no table gives it. */
  transportStreamId: number | null;
  /** The first time that the broadcast tells, in ISO 8601. Null if it tells none. */
  firstTime: string | null;
  /** The last time that the broadcast tells, in ISO 8601. Null if it tells none. */
  lastTime: string | null;
  /** When the first packet was on air, to a second or so, in ISO 8601. Null if the stream does not tell the time. */
  start: string | null;
  /** How long it plays. Null if it has no clock. */
  seconds: number | null;
  /** The region whose text encoding and time zone the tables were read with. */
  region: RegionName;
  /** A 'partial' TS has a SIT, and a 'one-seg' stream has no PAT. */
  form: 'full' | 'partial' | 'one-seg';
  /** How often a partial TS says that it was paused or switched. */
  discontinuities: number;
  /** The descriptors of the CAT, the TOT and the SIT. */
  descriptors: DecodedDescriptor[];
  /** The networks that the NIT describes. */
  networks: InspectedNetwork[];
  /** The broadcasters that the BIT lists. */
  broadcasters: {
    /** The broadcaster's network. */
    originalNetworkId: number;
    /** Its number within that network. */
    broadcasterId: number;
    /** Its name. */
    name: string | null;
    /** All its descriptors. */
    descriptors: DecodedDescriptor[];
  }[];
  /** The services, in the order of their numbers. */
  services: InspectedService[];
  /** The conditional access systems that the tables name, each with the PIDs of its ECMs and EMMs. */
  caSystems: { caSystemId: number; ecmPids: number[]; emmPids: number[] }[];
  /** The descriptors that say who may watch what, from any CAT so far. */
  control: ControlDescriptor[];
  /** The packets of each PID, in the order of the PIDs. */
  pids: PidCounts[];
}

function programmeOf(event: Event, descriptors: Descriptor[], region: Region): InspectedProgramme {
  const { eventId, slot, start, seconds = null, paid } = event;
  const { name = null, text = null } = firstIn('shortEvent', descriptors, region) ?? {};
  return {
    eventId,
    slot,
    start: region.format(start),
    seconds,
    name,
    text,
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
