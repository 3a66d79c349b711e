import { message } from '../../../src/messages/message.js';
import { DirdError } from '../../../src/util/errors.js';
import { timeBetween } from '../../../src/mpegts/clock.js';
import { PesAssembler } from '../../../src/mpegts/pes.js';
import { PCR_HZ } from '../../../src/mpegts/constants.js';
import { STEREO_48K, frameTicks } from '../../../src/codecs/aac.js';
import { splitFrames, type AacSyntax } from './aac.js';
import { isIrap, nalTypeOf, nalUnitsOf, startsPicture, videoFormatOf } from '../../../src/codecs/hevc.js';
import type { Timeline } from './timeline.js';
import type { AccessUnit, Track } from './track.js';

const NOTHING: Buffer = Buffer.alloc(0);

/** Turns the packets of one PID into access units. At the start and after a loss, it waits until decoding can start. */
export class TrackReader {
  /** Undefined for video. */
  syntax: AacSyntax | undefined;
  /** The demux feeds it. */
  readonly assembler = new PesAssembler({
    onPes: ({ data, pts, dts = pts }) =>
      this.syntax ? this.readAudio(this.syntax, data, pts) : this.readVideo(data, pts, dts),
    onLoss: () => this.restart(),
    onOversize: () => {
      throw new DirdError(message('pictureTooLarge'));
    },
  });
  private hasStarted = false;
  private frameHead = NOTHING;
  private nextFrameTime: number | undefined;

  constructor(
    readonly track: Track,
    private readonly timeline: Timeline,
    private readonly onUnit: (unit: AccessUnit) => void,
  ) {}

  private restart(): void {
    this.hasStarted = false;
    this.frameHead = NOTHING;
    this.nextFrameTime = undefined;
  }

  private readVideo(data: Buffer, pts: number | undefined, dts: number | undefined): void {
    const { track } = this;
    const parts = nalUnitsOf(data);
    const pictures = parts.filter(startsPicture).length;
    const isKey = parts.some((nal) => isIrap(nalTypeOf(nal)));
    if (pts === undefined || dts === undefined || pictures > 1)
      throw new DirdError(message('picturesLackOwnPes'));
    track.video = videoFormatOf(parts) ?? track.video;
    this.hasStarted ||= isKey && track.video !== undefined;
    if (!this.hasStarted || pictures === 0) return;
    const time = this.timeline.place(track, dts);
    const delay = Math.min(10 * PCR_HZ, Math.max(0, timeBetween(dts, pts)));
    this.onUnit({ parts, dts: time, pts: time + delay, isKey });
  }

  /** The time stamp is that of the first frame that starts in the PES. */
  private readAudio(syntax: AacSyntax, data: Buffer, pts: number | undefined): void {
    const { track, frameHead } = this;
    const { frames, rest } = splitFrames(syntax, Buffer.concat([frameHead, data]));
    this.frameHead = rest;
    const first = frames.find(({ at }) => at >= frameHead.length);
    for (const frame of frames) {
      const stamp = (frame === first ? pts : undefined) ?? this.nextFrameTime;
      track.audio = frame.format ?? track.audio;
      if (stamp === undefined) continue;
      this.nextFrameTime = stamp + frameTicks(track.audio ?? STEREO_48K);
      const isKey = frame.format !== undefined;
      if (!(this.hasStarted ||= isKey)) continue;
      const time = this.timeline.place(track, stamp);
      this.onUnit({ parts: [frame.element], dts: time, pts: time, isKey });
    }
    if (!first && rest.length <= data.length && rest.length > 0)
      this.nextFrameTime = pts ?? this.nextFrameTime;
  }
}
