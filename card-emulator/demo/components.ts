/** The streams of a service: how the PMT and the EIT describe each (STD-B10 part 2, 6.2), and what it carries. */
import { STEREO_48K, frameTicks } from '../../src/codecs/aac.js';
import { captionManagement } from '../../src/codecs/captions.js';
import { PCR_HZ, StreamId, StreamType } from '../../src/mpegts/constants.js';
import type { Descriptor } from '../../src/mpegts/descriptors.js';
import { captionLine } from './captions.js';
import { JAPANESE, withLength, descriptor } from './fields.js';
import { encodeAribText } from '../../src/tables/text/arib-encoder.js';
import type { DemoAudio, DemoService } from './services.js';
import { picturesOf, audioFramesOf } from './media.js';

export const PICTURES_A_SECOND = 15;
export const PICTURE_TICKS = PCR_HZ / PICTURES_A_SECOND;
const AAC_FRAME_TICKS = frameTicks(STEREO_48K);
/** How long before its time a frame is sent. */
const LEAD_TICKS = 0.3 * PCR_HZ;
/** Both count in pictures. A line is repeated, so that whoever tunes in has it within a second. */
const CAPTION_REPEAT = 10;
const CAPTION_LENGTH = 30;
const VIDEO_TAG = 0x00;
const FIRST_AUDIO_TAG = 0x10;
const CAPTION_TAG = 0x30;
const CAPTION_CODING = [0x00, 0x08];

/** Gives the content of the PES packet, if any, that goes out with the picture of this number. */
type PesSupplier = (picture: number) => { pts: number; data: Buffer } | undefined;

export interface Component {
  streamType: number;
  streamId: number;
  inPmt: Descriptor[];
  inEit: Descriptor;
  open: () => PesSupplier;
}

function video(clip: string): Component {
  return {
    streamType: StreamType.mpeg2Video,
    streamId: StreamId.firstVideo,
    inPmt: [descriptor('streamIdentifier', VIDEO_TAG)],
    // 240p at 16:9 is the nearest component_type.
    inEit: descriptor('component', 0xf1, 0xd3, VIDEO_TAG, ...JAPANESE),
    open() {
      const pictures = picturesOf(clip);
      return (picture) => ({
        pts: LEAD_TICKS + picture * PICTURE_TICKS,
        data: pictures[picture % pictures.length],
      });
    },
  };
}

function audio({ pitches, languages, text }: DemoAudio, index: number): Component {
  const tag = FIRST_AUDIO_TAG + index;
  const isDualMono = pitches.length === 2;
  // ES_multi_lingual_flag, main_component_flag, quality mode 2 and 48 kHz.
  const flags = (isDualMono ? 0x80 : 0) | (index === 0 ? 0x40 : 0) | 0x2f;
  const fields = [0xf2, isDualMono ? 0x02 : 0x03, tag, StreamType.adts, 0xff, flags];
  const firstFrameOf = (picture: number): number => Math.ceil((picture * PICTURE_TICKS) / AAC_FRAME_TICKS);
  return {
    streamType: StreamType.adts,
    streamId: StreamId.firstAudio + index,
    inPmt: [descriptor('streamIdentifier', tag)],
    inEit: descriptor(
      'audioComponent',
      ...fields,
      ...Buffer.from(languages.join('')),
      ...encodeAribText(text),
    ),
    open() {
      const frames = audioFramesOf(pitches);
      return (picture) => {
        const first = firstFrameOf(picture);
        const due = Array.from(
          { length: firstFrameOf(picture + 1) - first },
          (_, at) => frames[(first + at) % frames.length],
        );
        return { pts: LEAD_TICKS + first * AAC_FRAME_TICKS, data: Buffer.concat(due) };
      };
    },
  };
}

function captions(lines: string[]): Component {
  const selector = Buffer.of(1, 0x1a, ...JAPANESE);
  return {
    streamType: StreamType.privatePes,
    streamId: StreamId.private1,
    inPmt: [
      descriptor('streamIdentifier', CAPTION_TAG),
      descriptor('dataComponent', ...CAPTION_CODING, 0xad),
    ],
    inEit: descriptor(
      'dataContent',
      ...CAPTION_CODING,
      CAPTION_TAG,
      ...withLength(selector),
      0,
      ...JAPANESE,
      0,
    ),
    open: () => (picture) => {
      const step = picture % CAPTION_REPEAT;
      if (step > 1) return undefined;
      const line = lines[Math.floor(picture / CAPTION_LENGTH) % lines.length];
      return {
        pts: LEAD_TICKS + picture * PICTURE_TICKS,
        data: step === 0 ? captionManagement() : captionLine(line),
      };
    },
  };
}

/** The video comes first. */
export function componentsOf(service: DemoService): Component[] {
  return [
    video(service.clip),
    ...service.audios.map(audio),
    ...(service.captions ? [captions(service.captions)] : []),
  ];
}
