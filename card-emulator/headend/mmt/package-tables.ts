/** The tables that lead from a service to its packets: PLT and MP table (MIC notice 233, table 27; STD-B60 7.3.3). */
import { uint16Bytes } from '../../../src/util/bytes.js';
import { SAMPLING_RATES, type AacFormat } from '../../../src/codecs/aac.js';
import type { VideoFormat } from '../../../src/codecs/hevc.js';
import { PCR_HZ, StreamType } from '../../../src/mpegts/constants.js';
import { MmtTableId } from '../../../src/mmt/constants.js';
import { descriptor, table } from '../mmt-packets.js';
import { sized } from '../sized.js';
import type { AssetQueue } from './asset-queue.js';
import type { Track } from './track.js';

const Tag = { videoComponent: 0x8010, streamIdentifier: 0x8011, audioComponent: 0x8014 } as const;
/** In these three lists, a value's code is its place, counted from 1. */
const HEIGHTS = [180, 240, 480, 720, 1080, 2160, 4320];
const FRAME_RATES = [15, 23.976, 24, 25, 29.97, 30, 50, 59.94, 60, 100, 119.88, 120];
const SIGNALLED_RATES = [16000, 22050, 24000, 0, 32000, 44100, 48000];
/** component_type by channelConfiguration. */
const AUDIO_MODES: Partial<Record<number, number>> = {
  0: 2,
  1: 1,
  2: 3,
  3: 5,
  4: 7,
  5: 8,
  6: 9,
  7: 12,
  13: 17,
};
const MPEG4_AAC = 0xf3;

/** A service and its assets. */
export interface Package {
  serviceId: number;
  /** Of its MP table. */
  packetId: number;
  assets: AssetQueue[];
}

export const codeBytes = (code = 'und'): Buffer => Buffer.from(code.padEnd(3).slice(0, 3), 'latin1');

function videoComponent(track: Track, { width, height, isProgressive }: VideoFormat, step: number): Buffer {
  // The coded height is rounded up to whole blocks.
  const resolution = HEIGHTS.findIndex((each) => height >= each && height < each + 16) + 1;
  const aspectRatio = height >= 720 || width / height > 1.6 ? 3 : 0;
  const frameRate = FRAME_RATES.findIndex((each) => Math.abs((each * step) / PCR_HZ - 1) < 0.0004) + 1;
  return descriptor(
    Tag.videoComponent,
    (resolution << 4) | aspectRatio,
    (isProgressive ? 0xe0 : 0x60) | frameRate,
    ...uint16Bytes(track.componentTag),
    0x0f,
    ...codeBytes(track.languages.at(0)),
  );
}

function audioComponent({ componentTag, languages }: Track, { channels, rateIndex }: AacFormat): Buffer {
  const hasTwoLanguages = channels === 0 && languages.length > 1;
  const isMain = (componentTag & 15) === 0;
  const rate = SIGNALLED_RATES.indexOf(SAMPLING_RATES[rateIndex]) + 1;
  return descriptor(
    Tag.audioComponent,
    MPEG4_AAC,
    AUDIO_MODES[channels] ?? 0,
    ...uint16Bytes(componentTag),
    StreamType.latm,
    0xff,
    (hasTwoLanguages ? 0x80 : 0) | (isMain ? 0x40 : 0) | 0x11 | (rate << 1),
    ...codeBytes(languages.at(0)),
    ...(hasTwoLanguages ? codeBytes(languages[1]) : []),
  );
}

/** It is the same in the MP table and in the MH-EIT. */
export function componentDescriptor({ track, step = 0 }: AssetQueue): Buffer {
  if (track.video) return videoComponent(track, track.video, step);
  return track.audio ? audioComponent(track, track.audio) : Buffer.of();
}

export function packageList(packages: readonly Package[]): Buffer {
  const entries = packages.map(({ serviceId, packetId }) =>
    Buffer.of(2, ...uint16Bytes(serviceId), 0, ...uint16Bytes(packetId)),
  );
  return table(MmtTableId.plt, Buffer.of(entries.length), ...entries, Buffer.of(0));
}

export function mpTable(
  { serviceId, assets }: Package,
  timestampsOf: (asset: AssetQueue) => Buffer[],
): Buffer {
  const entries = assets.flatMap((asset) => {
    const tag = uint16Bytes(asset.track.componentTag);
    return [
      Buffer.of(0, 0, 0, 0, 0, tag.length, ...tag),
      Buffer.from(asset.track.kind === 'video' ? 'hev1' : 'mp4a'),
      Buffer.of(0xfe, 1, 0, ...uint16Bytes(asset.packetId)),
      sized(descriptor(Tag.streamIdentifier, ...tag), componentDescriptor(asset), ...timestampsOf(asset)),
    ];
  });
  return table(
    MmtTableId.completeMp,
    Buffer.of(0xfc, 2, ...uint16Bytes(serviceId), 0, 0, assets.length),
    ...entries,
  );
}
