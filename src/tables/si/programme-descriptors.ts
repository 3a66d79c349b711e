/** The descriptors of a programme, in the EIT and the SIT (STD-B10 part 2, 6.2; TR-B14 volume 4, 31.3.2). */
import { decodeDuration } from '../../util/broadcast-time.js';
import type { FieldReader } from '../field-reader.js';

export function readShortEvent(fields: FieldReader): { language: string; name: string; text: string } {
  return { language: fields.code(), name: fields.text(), text: fields.text(fields.longCounted()) };
}

/** An extended event descriptor as it is sent. Its text may begin and end in the middle of a character. */
export interface DetailPiece<Text = Buffer> {
  number: number;
  lastNumber: number;
  language: string;
  items: { heading: Text; text: Text }[];
  text: Text;
}

export function readDetailPiece(fields: FieldReader): DetailPiece {
  const numbers = fields.uint8();
  return {
    number: numbers >> 4,
    lastNumber: numbers & 0x0f,
    language: fields.code(),
    items: fields
      .part(fields.longCounted())
      .each((item) => ({ heading: item.counted(), text: item.longCounted() })),
    text: fields.remaining > 0 ? fields.longCounted() : fields.rest(),
  };
}

export function readExtendedEvent(fields: FieldReader): DetailPiece<string> {
  const piece = readDetailPiece(fields);
  return {
    ...piece,
    items: piece.items.map(({ heading, text }) => ({
      heading: fields.text(heading),
      text: fields.text(text),
    })),
    text: fields.text(piece.text),
  };
}

interface ComponentHead {
  streamContent: number;
  componentType: number;
  componentTag: number;
}

function componentHead(fields: FieldReader): ComponentHead {
  return {
    streamContent: fields.uint8() & 0x0f,
    componentType: fields.uint8(),
    componentTag: fields.componentTag(),
  };
}

export interface Component extends ComponentHead {
  language: string;
  text: string;
  /** Only MMT tells these two. The transfers of HDR are HLG and PQ. */
  frameRate?: number | null;
  transfer?: string | null;
}

export function readComponent(fields: FieldReader): Component {
  return Object.assign(componentHead(fields), { language: fields.code(), text: fields.text(fields.rest()) });
}

export interface AudioComponent extends ComponentHead {
  streamType: number;
  simulcastGroupTag: number;
  isMain: boolean;
  quality: number;
  /** The code, and not the frequency. */
  samplingRate: number;
  /** Two for dual mono. */
  languages: string[];
  text: string;
}

export function readAudioComponent(fields: FieldReader): AudioComponent {
  const head = componentHead(fields);
  const streamType = fields.uint8();
  const simulcastGroupTag = fields.uint8();
  const flags = fields.uint8();
  return Object.assign(head, {
    streamType,
    simulcastGroupTag,
    isMain: (flags & 0x40) !== 0,
    quality: (flags >> 4) & 3,
    samplingRate: (flags >> 1) & 7,
    languages: fields.times(flags & 0x80 ? 2 : 1, () => fields.code()),
    text: fields.text(fields.rest()),
  });
}

/** A genre, as the four numbers of the content descriptor (STD-B10 part 2, annex H). */
export interface GenreCode {
  /** The genre, from 0 to 15. */
  lv1: number;
  /** The subgenre, from 0 to 15. */
  lv2: number;
  /** The first of two numbers that the broadcaster defines. */
  un1: number;
  /** The second of two numbers that the broadcaster defines. */
  un2: number;
}

export function readContent(fields: FieldReader): { genres: GenreCode[] } {
  return {
    genres: fields.each(() => {
      const levels = fields.uint8();
      const user = fields.uint8();
      return { lv1: levels >> 4, lv2: levels & 0x0f, un1: user >> 4, un2: user & 0x0f };
    }),
  };
}

export const GroupType = {
  shared: 1,
  relay: 2,
  movement: 3,
  relayElsewhere: 4,
  movementElsewhere: 5,
} as const;

interface EventLink {
  serviceId: number;
  eventId: number;
}

interface EventGroup {
  groupType: number;
  events: EventLink[];
  otherNetworkEvents: ({ originalNetworkId: number; transportStreamId: number } & EventLink)[];
  privateData: string;
}

export function readEventGroup(fields: FieldReader): EventGroup {
  const link = (): EventLink => ({ serviceId: fields.uint16(), eventId: fields.uint16() });
  const head = fields.uint8();
  const groupType = head >> 4;
  const events = fields.times(head & 0x0f, link);
  const otherNetworkEvents =
    groupType === GroupType.relayElsewhere || groupType === GroupType.movementElsewhere
      ? fields.each(() => ({
          originalNetworkId: fields.uint16(),
          transportStreamId: fields.uint16(),
          ...link(),
        }))
      : [];
  return { groupType, events, otherNetworkEvents, privateData: fields.hex() };
}

interface Series {
  seriesId: number;
  repeatLabel: number;
  pattern: number;
  expires: string | null;
  episode: number;
  lastEpisode: number;
  name: string;
}

export function readSeries(fields: FieldReader): Series {
  const seriesId = fields.uint16();
  const flags = fields.uint8();
  const day = fields.day();
  const episodes = fields.take(3).readUIntBE(0, 3);
  return {
    seriesId,
    repeatLabel: flags >> 4,
    pattern: (flags >> 1) & 7,
    expires: flags & 1 ? day : null,
    episode: episodes >> 12,
    lastEpisode: episodes & 0xfff,
    name: fields.text(fields.rest()),
  };
}

interface ComponentGroup {
  groupId: number;
  caUnits: { caUnitId: number; componentTags: number[] }[];
  /** In units of 1/4 Mbit/s. */
  totalBitrate: number | null;
  text: string;
}

export function readComponentGroup(fields: FieldReader): { groupType: number; groups: ComponentGroup[] } {
  const head = fields.uint8();
  const groups = fields.times(head & 0x0f, () => {
    const group = fields.uint8();
    const caUnits = fields.times(group & 0x0f, () => {
      const unit = fields.uint8();
      return { caUnitId: unit >> 4, componentTags: fields.times(unit & 0x0f, () => fields.componentTag()) };
    });
    return {
      groupId: group >> 4,
      caUnits,
      totalBitrate: head & 0x10 ? fields.uint8() : null,
      text: fields.text(),
    };
  });
  return { groupType: head >> 5, groups };
}

export interface DataContent {
  dataComponentId: number;
  entryComponent: number;
  selector: string;
  componentRefs: number[];
  language: string;
  text: string;
}

export function readDataContent(fields: FieldReader): DataContent {
  return {
    dataComponentId: fields.uint16(),
    entryComponent: fields.uint8(),
    selector: fields.hex(fields.counted()),
    componentRefs: [...fields.counted()],
    language: fields.code(),
    text: fields.text(),
  };
}

interface PartialStreamTime {
  eventVersion: number;
  start: string | null;
  seconds: number | null;
  /** Summer time. */
  offsetSeconds: number;
  hasOtherChanges: boolean;
  /** When this part of the stream was on air. */
  now: string | null;
}

export function readPartialStreamTime(fields: FieldReader): PartialStreamTime {
  const eventVersion = fields.uint8();
  const start = fields.time();
  const [seconds = null, offset = 0] = fields.times(2, () => decodeDuration(fields.take(3)));
  const flags = fields.uint8();
  return {
    eventVersion,
    start,
    seconds,
    offsetSeconds: flags & 4 && offset > 0 ? -offset : offset,
    hasOtherChanges: (flags & 2) !== 0,
    now: flags & 1 ? fields.time() : null,
  };
}
