import { AUDIO_ASSET_TYPES, VIDEO_ASSET_TYPES } from '../../mmt/constants.js';
import { StreamId, StreamType } from '../../mpegts/constants.js';
import type { Descriptor } from '../../mpegts/descriptors.js';
import type { MfuDepacketizer, Frame } from './mfu-depacketizer.js';
import type { BroadcastClock } from './clock.js';
import { FrameBuffer, type MemoryBudget } from './frame-buffer.js';
import { HevcDepacketizer, PictureFilter } from './hevc-depacketizer.js';
import type { RemuxedStream } from './report.js';
import { AudioDepacketizer } from './audio-depacketizer.js';
import { MpuTimestamps } from './mpu-timestamps.js';

/** How each kind of asset goes into a TS (ISO/IEC 13818-1 tables 2-22 and 2-34). PIDs count from the service's first. */
export const MEDIA = {
  video: {
    assetTypes: VIDEO_ASSET_TYPES,
    streamType: StreamType.hevc,
    streamId: StreamId.firstVideo,
    firstPid: 0x00,
  },
  audio: {
    assetTypes: AUDIO_ASSET_TYPES,
    streamType: StreamType.latm,
    streamId: StreamId.firstAudio,
    firstPid: 0x10,
  },
} as const;
export const TRACKS_OF_A_KIND = 16;
export type MediaKind = keyof typeof MEDIA;

export function mediaKindOf(assetType: string): MediaKind | undefined {
  return (['video', 'audio'] as const).find((kind) => MEDIA[kind].assetTypes.includes(assetType));
}

/** One video or audio stream of a service, from its packet_id to its PID. */
export class Track {
  readonly depacketizer: MfuDepacketizer;
  readonly timestamps = new MpuTimestamps();
  readonly pictureFilter: PictureFilter | undefined;
  descriptors: Descriptor[] = [];
  /** The DTS of the last frame written, in the output's time. */
  lastDts = -Infinity;
  private readonly counts = { frames: 0, dropped: 0, skippedAtStart: 0 };

  constructor(
    readonly kind: MediaKind,
    readonly pid: number,
    readonly packetId: number,
    { clock, assembling }: { clock: BroadcastClock; assembling: MemoryBudget },
    onFrame: (track: Track, frame: Frame) => void,
  ) {
    const Kind = kind === 'video' ? HevcDepacketizer : AudioDepacketizer;
    this.depacketizer = new Kind(new FrameBuffer(assembling), clock, (frame) => onFrame(this, frame));
    if (kind === 'video') this.pictureFilter = new PictureFilter();
  }

  get report(): RemuxedStream {
    const { kind, pid, packetId, counts, depacketizer } = this;
    return {
      kind,
      pid,
      packetId,
      ...counts,
      gaps: depacketizer.gaps,
      dropped: counts.dropped + depacketizer.damaged,
    };
  }

  countWritten(dts: number): void {
    this.counts.frames++;
    this.lastDts = dts;
  }

  /** `isForLackOfStart` says that the picture refers to one from before the start of the input. */
  countLeftOut(isForLackOfStart: boolean): void {
    this.counts[isForLackOfStart || this.counts.frames === 0 ? 'skippedAtStart' : 'dropped']++;
  }
}
