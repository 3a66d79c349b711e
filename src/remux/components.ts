import { AUDIO_STREAM_TYPES, StreamType, VIDEO_STREAM_TYPES } from '../mpegts/constants.js';
import type { Pmt, PmtStream } from '../mpegts/psi.js';

export const STREAM_IDENTIFIER = 0x52;
export const HIERARCHICAL_TRANSMISSION = 0xc0;
/** component_tag for fixed receivers and for one-seg (TR-B14 volume 4, 14.2). */
const CAPTION_TAGS = [0x30, 0x87];
const SUPERIMPOSE_TAGS = [0x38, 0x88];
const NO_TAG = 0x100;

export interface Components {
  video: PmtStream | undefined;
  mainAudio: PmtStream | undefined;
  secondAudio: PmtStream | undefined;
  captions: PmtStream | undefined;
  superimposed: PmtStream | undefined;
}

function firstByteOf({ descriptors }: PmtStream, wanted: number): number | undefined {
  return descriptors.find(({ tag }) => tag === wanted)?.data.at(0);
}

export const componentTagOf = (stream: PmtStream): number => firstByteOf(stream, STREAM_IDENTIFIER) ?? NO_TAG;

/** BS sends a poorer copy of video and audio for heavy rain. */
const isRainCopy = (stream: PmtStream): boolean =>
  ((firstByteOf(stream, HIERARCHICAL_TRANSMISSION) ?? 1) & 1) === 0;

/** The streams that a viewer gets. The lowest component_tag is the default; without tags, the PMT's order counts. */
export function componentsOf({ streams }: Pmt): Components {
  const ranked = (types: readonly number[]): PmtStream[] => {
    const all = streams
      .filter(({ streamType }) => types.includes(streamType))
      .sort((a, b) => componentTagOf(a) - componentTagOf(b));
    return all.every(isRainCopy) ? all : all.filter((stream) => !isRainCopy(stream));
  };
  const text = (tags: number[]): PmtStream | undefined =>
    streams.find(
      (stream) => stream.streamType === StreamType.privatePes && tags.includes(componentTagOf(stream)),
    );
  const audio = ranked(AUDIO_STREAM_TYPES);
  return {
    video: ranked(VIDEO_STREAM_TYPES).at(0),
    mainAudio: audio.at(0),
    secondAudio: audio.at(1),
    captions: text(CAPTION_TAGS),
    superimposed: text(SUPERIMPOSE_TAGS),
  };
}
