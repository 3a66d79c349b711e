/** Video, audio and captions in words, from the codes of STD-B10 part 2, tables 6-5, 6-43, 6-45 and 6-60. */
import { unlessShort } from '../../util/cursor.js';
import { descriptorsIn, firstIn } from '../../tables/descriptor-table.js';
import type { Descriptor } from '../../mpegts/descriptors.js';
import { FieldReader } from '../../tables/field-reader.js';
import { MmtCoding } from '../../tables/mmt/descriptors.js';
import type { Region } from '../../tables/region.js';

/** The format of a programme's video. */
export interface Video {
  /** The codec: 'mpeg2', 'h.264' or 'h.265'. Null for any other. */
  type: string | null;
  /** The lines and the scan, such as '1080i'. Null where the code is unknown. */
  resolution: string | null;
  /** The code behind `type`. */
  streamContent: number;
  /** The code behind `resolution` and `aspect`. */
  componentType: number;
  /** '4:3', '16:9' or '>16:9'. Null where the code is unknown. */
  aspect: string | null;
  /** Only in MMT: frames a second. Null where the code is unknown. */
  frameRate?: number | null;
  /** Only in MMT: the transfer characteristics, such as 'HLG'. Null where the code is unknown. */
  transfer?: string | null;
}

/** The format of one audio track of a programme. */
export interface Audio {
  /** The code behind `mode`. */
  componentType: number;
  /** The number by which the PMT refers to its stream. */
  componentTag: number;
  /** Whether it is the main track. */
  isMain: boolean;
  /** The sampling rate in Hz, or -1 where the code is reserved. */
  samplingRate: number;
  /** Its language, by the three letters of ISO 639-2. Dual mono has two. */
  langs: string[];
  /** Its channels in English, such as 'stereo', 'dual mono' or '5.1'. Null where the code is unknown. */
  mode: string | null;
  /** What the broadcaster calls it. */
  text: string;
}

/** One caption stream of a programme. */
export interface Captions {
  /** The number by which the PMT refers to the stream. */
  componentTag: number;
  /** Its languages, by the three letters of ISO 639-2. */
  langs: string[];
}

const CODECS: Partial<Record<number, string>> = { 1: 'mpeg2', 5: 'h.264', 9: 'h.265' };
/** By the high four bits of component_type. */
const RESOLUTIONS: Partial<Record<number, string>> = {
  ...{ 0x0: '480i', 0x8: '4320p', 0x9: '2160p', 0xa: '480p', 0xb: '1080i' },
  ...{ 0xc: '720p', 0xd: '240p', 0xe: '1080p', 0xf: '180p' },
};
const ASPECTS = [null, '4:3', '16:9', '16:9', '>16:9'];
const DECODE_FORMATS = '1080p 1080i 720p 480p 480i 240p 120p 2160p 180p 2160p 4320p 4320p'.split(' ');
/** By the low five bits of component_type. The two above them mark audio for people who see or hear badly. */
const AUDIO_MODES = [
  null,
  'mono',
  'dual mono',
  'stereo',
  ...'2/1 3/0 2/2 3/1 3/2 5.1 3/3.1 2/0/0-2/0/2-0.1 5/2.1 3/2/2.1 2/0/0-3/0/2-0.1 0/2/0-3/0/2-0.1 2/0/0-3/2/3-0.2 22.2'.split(
    ' ',
  ),
];
const SAMPLING_RATES = [-1, 16_000, 22_050, 24_000, -1, 32_000, 44_100, 48_000];
/** data_component_id: those of fixed receivers, of one-seg, and of MMT. */
const CAPTION_CODINGS = [0x0008, 0x0012, MmtCoding.captions];

export function videoIn(descriptors: readonly Descriptor[], region: Region): Video | undefined {
  const component = firstIn('component', descriptors, region);
  if (!component) return undefined;
  const { streamContent, componentType, frameRate, transfer } = component;
  const aspect = ASPECTS.at(componentType & 0x0f) ?? null;
  const resolution = (aspect && RESOLUTIONS[componentType >> 4]) ?? null;
  const video = { type: CODECS[streamContent] ?? null, resolution, streamContent, componentType, aspect };
  return frameRate === undefined ? video : { ...video, frameRate, transfer };
}

export function audiosIn(descriptors: readonly Descriptor[], region: Region): Audio[] {
  return descriptorsIn('audioComponent', descriptors, region).map(
    ({ componentType, componentTag, isMain, samplingRate, languages, text }) => ({
      componentType,
      componentTag,
      isMain,
      samplingRate: SAMPLING_RATES[samplingRate],
      langs: languages,
      mode: AUDIO_MODES.at(componentType & 0x1f) ?? null,
      text,
    }),
  );
}

/** In a TS their languages are in the selector (STD-B24 volume 1, part 3, table 9-17). */
export function captionsIn(descriptors: readonly Descriptor[], region: Region): Captions[] {
  return descriptorsIn('dataContent', descriptors, region)
    .filter(({ dataComponentId }) => CAPTION_CODINGS.includes(dataComponentId))
    .map(({ dataComponentId, entryComponent, selector, language }) => {
      if (dataComponentId === MmtCoding.captions) return { componentTag: entryComponent, langs: [language] };
      const fields = new FieldReader(Buffer.from(selector, 'hex'), region);
      const langs = unlessShort(() => fields.times(fields.uint8(), () => fields.code(4).slice(1)));
      return { componentTag: entryComponent, langs: langs?.length ? langs : [language] };
    });
}

/** What a PMT or an MP table says of a stream's video. */
export function resolutionIn(descriptors: readonly Descriptor[], region: Region): string | null {
  const control = firstIn('videoDecodeControl', descriptors);
  return (
    (control ? DECODE_FORMATS.at(control.videoFormat) : videoIn(descriptors, region)?.resolution) ?? null
  );
}

/** For a stream of a PMT or an MP table. Component tags from 0x38 on, and 0x88 in one-seg, are news flashes and the like. */
export function textKindIn(descriptors: readonly Descriptor[]): 'captions' | 'superimposed' | null {
  if (!CAPTION_CODINGS.includes(firstIn('dataComponent', descriptors)?.dataComponentId ?? 0)) return null;
  return (firstIn('streamIdentifier', descriptors)?.componentTag ?? 0) & 0x08 ? 'superimposed' : 'captions';
}
