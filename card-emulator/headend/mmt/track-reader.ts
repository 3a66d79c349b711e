import { DirdError } from '../../../src/util/errors.js';
import { parsePes, pesSize, timeBetween } from '../../../src/mpegts/pes.js';
import { CONTINUITY_COUNTER, PAYLOAD_UNIT_START, PCR_HZ } from '../../../src/mpegts/constants.js';
import { payloadOffset } from '../../../src/mpegts/packet.js';
import { SAMPLES_A_FRAME, splitFrames, type AacSyntax } from './aac.js';
import { isKeySlice, nalUnitsOf, pictureFormatOf, startsPicture } from './hevc.js';
import { unusualPacking } from './refusals.js';
import type { Timeline } from './timeline.js';
import type { AccessUnit, Track } from './track.js';

/** Several times the largest picture of 8K. */
const PES_LIMIT = 32 << 20;
const NOTHING: Buffer = Buffer.alloc(0);

/** ISO/IEC 13818-1 2.4.3.7 */
function dtsOf(pes: Buffer): number | undefined {
  if (pes[7] >> 6 !== 3 || pes[8] < 10) return undefined;
  return ((pes[14] >> 1) & 7) * 2 ** 30 + (pes.readUInt16BE(15) >> 1) * 2 ** 15 + (pes.readUInt16BE(17) >> 1);
}

/** The packets of one PID in, access units out. It starts, and goes on after a loss, where decoding can start. */
export class TrackReader {
  /** Undefined for video. */
  syntax: AacSyntax | undefined;
  private pes = NOTHING;
  /** -1 while no PES is open. */
  private size = -1;
  private last: Buffer | undefined;
  private hasStarted = false;
  private cutFrame = NOTHING;
  private nextFrameTime: number | undefined;

  constructor(
    readonly track: Track,
    private readonly timeline: Timeline,
    private readonly onUnit: (track: Track, unit: AccessUnit) => void,
  ) {}

  push(packet: Buffer): void {
    const payload = packet.subarray(payloadOffset(packet, 0));
    if (payload.length === 0) return;
    const step = this.last ? (packet[3] - this.last[3]) & CONTINUITY_COUNTER : 1;
    if (step === 0 && this.last?.subarray(-payload.length).equals(payload)) return;
    this.last = packet;
    if (step !== 1) this.lose();
    if (packet[1] & PAYLOAD_UNIT_START) {
      this.finish();
      this.size = 0;
    }
    if (this.size < 0) return;
    if (this.size + payload.length > this.pes.length) this.grow();
    this.size += payload.copy(this.pes, this.size);
    if (this.size >= (pesSize(this.pes.subarray(0, this.size)) ?? Infinity)) this.finish();
  }

  /** Takes the open PES as whole. */
  finish(): void {
    const bytes = Buffer.from(this.pes.subarray(0, Math.max(0, this.size)));
    this.size = -1;
    const pes = parsePes(bytes);
    if (!pes) return;
    if (this.syntax) this.readSound(this.syntax, pes.data, pes.pts);
    else this.readPicture(pes.data, pes.pts, dtsOf(bytes) ?? pes.pts);
  }

  private grow(): void {
    if (this.pes.length >= PES_LIMIT)
      throw new DirdError('A picture is larger than 32 MiB. Give a stream with a lower bit rate.');
    this.pes = Buffer.concat([this.pes], Math.max(4096, this.pes.length * 2));
  }

  private lose(): void {
    this.size = -1;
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
