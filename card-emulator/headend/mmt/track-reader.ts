import { DirdError } from '../../../src/util/errors.js';
import { PesAssembler, timeBetween } from '../../../src/mpegts/pes.js';
import { PCR_HZ } from '../../../src/mpegts/constants.js';
import { SAMPLES_A_FRAME, splitFrames, type AacSyntax } from './aac.js';
import { isKeySlice, nalUnitsOf, pictureFormatOf, startsPicture } from '../../../src/codecs/hevc.js';
import { unusualPacking } from './refusals.js';
import type { Timeline } from './timeline.js';
import type { AccessUnit, Track } from './track.js';

const NOTHING: Buffer = Buffer.alloc(0);

/** The packets of one PID in, access units out. It starts, and goes on after a loss, where decoding can start. */
export class TrackReader {
  /** Undefined for video. */
  syntax: AacSyntax | undefined;
  private readonly assembler = new PesAssembler({
    onPes: ({ data, pts, dts = pts }) =>
      this.syntax ? this.readSound(this.syntax, data, pts) : this.readPicture(data, pts, dts),
    onLoss: () => this.lose(),
    onOversize: () => {
      throw new DirdError('A picture is larger than 32 MiB. Give a stream with a lower bit rate.');
    },
  });
  private hasStarted = false;
  private cutFrame = NOTHING;
  private nextFrameTime: number | undefined;

  constructor(
    readonly track: Track,
    private readonly timeline: Timeline,
    private readonly onUnit: (track: Track, unit: AccessUnit) => void,
  ) {}

  push(packet: Buffer): void {
    this.assembler.feed(packet, 0);
  }

  /** Takes the open PES as whole. */
  finish(): void {
    this.assembler.flush();
  }

  private lose(): void {
    this.hasStarted = false;
    this.cutFrame = NOTHING;
    this.nextFrameTime = undefined;
  }

  private readPicture(data: Buffer, pts: number | undefined, dts: number | undefined): void {
    const { track } = this;
    const parts = nalUnitsOf(data);
    const pictures = parts.filter(startsPicture).length;
    const isKey = parts.some(isKeySlice);
    if (pts === undefined || dts === undefined || pictures > 1) throw unusualPacking();
    track.picture = pictureFormatOf(parts) ?? track.picture;
    this.hasStarted ||= isKey && track.picture !== undefined;
    if (!this.hasStarted || pictures === 0) return;
    const time = this.timeline.place(track, dts);
    const delay = Math.min(10 * PCR_HZ, Math.max(0, timeBetween(dts, pts)));
    this.onUnit(track, { parts, dts: time, pts: time + delay, isKey });
  }

  /** The time stamp is that of the first frame that starts in the PES. */
  private readSound(syntax: AacSyntax, data: Buffer, pts: number | undefined): void {
    const { track, cutFrame } = this;
    const { frames, rest } = splitFrames(syntax, Buffer.concat([cutFrame, data]));
    this.cutFrame = rest;
    const first = frames.find(({ at }) => at >= cutFrame.length);
    for (const frame of frames) {
      const stamp = (frame === first ? pts : undefined) ?? this.nextFrameTime;
      track.sound = frame.format ?? track.sound;
      if (stamp === undefined) continue;
      this.nextFrameTime = stamp + (SAMPLES_A_FRAME * PCR_HZ) / (track.sound?.samplingRate ?? 48_000);
      const isKey = frame.format !== undefined;
      if (!(this.hasStarted ||= isKey)) continue;
      const time = this.timeline.place(track, stamp);
      this.onUnit(track, { parts: [frame.element], dts: time, pts: time, isKey });
    }
    if (!first && rest.length <= data.length && rest.length > 0)
      this.nextFrameTime = pts ?? this.nextFrameTime;
  }
}
