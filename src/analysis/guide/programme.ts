/** A programme in the guide. The fields that Mirakurun's programmes have too are named as there. */
import { dayNumber, startOfDay } from '../../util/broadcast-time.js';
import { RecentMap } from '../../util/recent-map.js';
import { descriptorsIn, firstIn, typeOf } from '../../tables/descriptor-table.js';
import type { Descriptor } from '../../mpegts/descriptors.js';
import type { Region } from '../../tables/region.js';
import { detailsIn } from '../../tables/si/details.js';
import type { Event } from '../../tables/si/event-record.js';
import { GroupType, type GenreCode } from '../../tables/si/programme-descriptors.js';
import { audiosIn, captionsIn, videoIn, type Audio, type Captions, type Video } from '../inspect/formats.js';

/** A programme on another service that belongs with this one. */
export interface RelatedItem {
  /**
   * 'shared' is the same programme at the same time, 'relay' its continuation, and 'movement' a move between the two.
   */
  type: 'shared' | 'relay' | 'movement';
  /** Its network. It is given only if that is another one. */
  networkId?: number;
  /** Its service. */
  serviceId: number;
  /** Its number within that service. */
  eventId: number;
}

/** A programme, as `dird guide --json` gives it. Fields that Mirakurun has too are named as there. */
export interface GuideProgramme {
  /** The network, the service and the event in one number, as Mirakurun has it. */
  id: number;
  /** Its number within the service. A broadcaster uses it again after a while. */
  eventId: number;
  /** Its service. */
  serviceId: number;
  /** The network of that service. */
  networkId: number;
  /** The stream that carries that service. */
  transportStreamId: number;
  /** When it starts, in Unix milliseconds. Null if no start has ever been announced. */
  startAt: number | null;
  /** How long it lasts, in milliseconds. Null while that is undecided. */
  duration: number | null;
  /** The start is undecided again, and `startAt` is the one announced before. */
  isDelayed?: true;
  /** False if it is marked as a pay programme (free_CA_mode). */
  isFree: boolean;
  /** Its title. */
  name?: string;
  /** Its short description. */
  description?: string;
  /** Its long description: the text of each item, by its heading. */
  extended?: Record<string, string>;
  /** The codes of its genres. */
  genres?: GenreCode[];
  /** Its video format. */
  video?: Video;
  /** Its audio tracks. */
  audios?: Audio[];
  /** Its caption tracks. */
  captions?: Captions[];
  /** The series that it is part of. */
  series?: {
    /** The number of the series. */
    id: number;
    /** 0 for the first showing, and another number for each run of repeats. */
    repeat: number;
    /** The code of how often it is shown, such as 2 for once a week. */
    pattern: number;
    /** The last day of the series in Unix milliseconds, or -1 if that is not given. */
    expiresAt: number;
    /** The number of this episode, or 0 if it has none. */
    episode: number;
    /** The number of the last episode, or 0 if that is undecided. */
    lastEpisode: number;
    /** The name of the series. */
    name: string;
  };
  /** The programmes on other services that belong with it. */
  relatedItems?: RelatedItem[];
  /** The age from which it is suitable. If countries differ, it is the highest. */
  minimumAge?: number;
}

/** Mirakurun's IDs are decimal: the network, then five digits of service, then five of event. */
export const serviceIdOf = (networkId: number, serviceId: number): number => networkId * 1e5 + serviceId;

const unlessEmpty = <Item>(items: Item[]): Item[] | undefined => (items.length > 0 ? items : undefined);

function extendedIn(descriptors: readonly Descriptor[], region: Region): GuideProgramme['extended'] {
  const texts = new Map<string, string>();
  for (const { heading, text } of detailsIn(descriptors, region))
    texts.set(heading, texts.has(heading) ? `${texts.get(heading) ?? ''}\n${text}` : text);
  return texts.size > 0 ? Object.fromEntries(texts) : undefined;
}

function seriesIn(descriptors: readonly Descriptor[], region: Region): GuideProgramme['series'] {
  const series = firstIn('series', descriptors, region);
  if (!series) return undefined;
  const { seriesId: id, repeatLabel: repeat, pattern, expires, episode, lastEpisode, name } = series;
  const expiresAt = expires === null ? -1 : Number(region.momentOf(startOfDay(dayNumber(expires))));
  return { id, repeat, pattern, expiresAt, episode, lastEpisode, name };
}

const RELATIONS: Partial<Record<number, RelatedItem['type']>> = {
  [GroupType.shared]: 'shared',
  [GroupType.relay]: 'relay',
  [GroupType.relayElsewhere]: 'relay',
  [GroupType.movement]: 'movement',
  [GroupType.movementElsewhere]: 'movement',
};

function relatedItemsIn(descriptors: readonly Descriptor[]): RelatedItem[] {
  return descriptorsIn('eventGroup', descriptors).flatMap(({ groupType, events, otherNetworkEvents }) => {
    const type = RELATIONS[groupType];
    const elsewhere = otherNetworkEvents.map(({ originalNetworkId: networkId, serviceId, eventId }) => ({
      networkId,
      serviceId,
      eventId,
    }));
    return type ? [...events, ...elsewhere].map((link) => ({ type, ...link })) : [];
  });
}

type Formats = Pick<GuideProgramme, 'genres' | 'video' | 'audios' | 'captions'>;

const FORMAT_TYPES = ['content', 'component', 'audioComponent', 'dataContent'];
/** Decoded formats by their descriptors, since a week has the same few combinations over and over. */
const knownFormats = new RecentMap<string, Formats>(1024);
/** The longest key that is remembered. No broadcast's is longer, and a damaged stream's would fill the memory. */
const LONGEST_KNOWN_FORMAT = 1024;

function formatsIn(descriptors: readonly Descriptor[], region: Region): Formats {
  let key: string = region.name;
  for (const descriptor of descriptors)
    if (FORMAT_TYPES.includes(typeOf(descriptor) ?? ''))
      key += ` ${descriptor.tag} ${descriptor.data.toString('hex')}`;
  const decode = (): Formats => ({
    genres: unlessEmpty(descriptorsIn('content', descriptors).flatMap(({ genres }) => genres)),
    video: videoIn(descriptors, region),
    audios: unlessEmpty(audiosIn(descriptors, region)),
    captions: unlessEmpty(captionsIn(descriptors, region)),
  });
  return key.length > LONGEST_KNOWN_FORMAT ? decode() : knownFormats.obtain(key, decode);
}

/** `descriptors` are the event's, with those of the event that it shares. */
export function programmeOf(
  event: Event,
  descriptors: readonly Descriptor[],
  region: Region,
): GuideProgramme {
  const { eventId, serviceId, networkId, transportStreamId, start, plannedStart, seconds } = event;
  const { genres, video, audios, captions } = formatsIn(descriptors, region);
  const short = firstIn('shortEvent', descriptors, region);
  const ages = descriptorsIn('parentalRating', descriptors).flatMap(({ ratings }) =>
    ratings.flatMap(({ minimumAge }) => minimumAge ?? []),
  );
  return {
    id: serviceIdOf(networkId, serviceId) * 1e5 + eventId,
    eventId,
    serviceId,
    networkId,
    transportStreamId,
    startAt: plannedStart ? Number(region.momentOf(plannedStart)) : null,
    duration: seconds === undefined ? null : seconds * 1000,
    isDelayed: plannedStart && !start ? true : undefined,
    isFree: !event.paid,
    name: short?.name,
    description: short?.text,
    extended: extendedIn(descriptors, region),
    genres,
    video,
    audios,
    captions,
    series: seriesIn(descriptors, region),
    relatedItems: unlessEmpty(relatedItemsIn(descriptors)),
    minimumAge: ages.length > 0 ? Math.max(...ages) : undefined,
  };
}
