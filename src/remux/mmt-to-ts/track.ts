import type { Descriptor } from '../../mpegts/descriptors.js';
import type { MfuDepacketizer, Frame } from './mfu-depacketizer.js';
import type { BroadcastClock } from './clock.js';
import { FrameBuffer, type MemoryBudget } from './frame-buffer.js';
import { HevcDepacketizer, PictureGate } from './hevc-depacketizer.js';
import type { RemuxedStream } from './report.js';
import { AudioDepacketizer } from './audio-depacketizer.js';
import { MpuTimestamps } from './mpu-timestamps.js';

/** How each kind of asset goes into a TS (ISO/IEC 13818-1 tables 2-22 and 2-34). PIDs count from the service's first. */
export const MEDIA = {
  video: { assetTypes: ['hev1', 'hvc1'], streamType: 0x24, streamId: 0xe0, firstPid: 0x00 },
  audio: { assetTypes: ['mp4a'], streamType: 0x11, streamId: 0xc0, firstPid: 0x10 },
} as const;
export const TRACKS_OF_A_KIND = 16;
export type MediaKind = keyof typeof MEDIA;

export function mediaKindOf(assetType: string): MediaKind | undefined {
  return (['video', 'audio'] as const).find((kind) =>
    MEDIA[kind].assetTypes.some((type) => type === assetType),
  );
}

/** One picture or sound of a service, from its packet_id to its PID. */
export class Track {
  readonly assembler: MfuDepacketizer;
  readonly timetable = new MpuTimestamps();
  readonly gate: PictureGate | undefined;
  descriptors: Descriptor[] = [];
  /** Of the last frame written, in the output's time. */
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
    this.assembler = new Kind(new FrameBuffer(assembling), clock, (frame) => onFrame(this, frame));
    if (kind === 'video') this.gate = new PictureGate();
  }

  get report(): RemuxedStream {
    const { kind, pid, packetId, counts, assembler } = this;
    return {
      kind,
      pid,
      packetId,
      ...counts,
      gaps: assembler.gaps,
      dropped: counts.dropped + assembler.damaged,
    };
  }

  countWritten(dts: number): void {
    this.counts.frames++;
    this.lastDts = dts;
  }

  /** `isForLackOfStart` tells of a picture that refers to one before the first. */
  countLeftOut(isForLackOfStart: boolean): void {
    this.counts[isForLackOfStart || this.counts.frames === 0 ? 'skippedAtStart' : 'dropped']++;
  }
}
