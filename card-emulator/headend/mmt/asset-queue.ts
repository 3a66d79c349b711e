import { SAMPLING_RATES, frameTicks } from '../../../src/codecs/aac.js';
import { PCR_HZ } from '../../../src/mpegts/constants.js';
import { mpuPayloads } from './mpu-payloads.js';
import { UNITS_IN_AN_MPU, VIDEO_TIMESCALE, timesOf, type MpuTimes } from './mpu-times.js';
import { DELIVERY_LEAD, type AccessUnit, type Track } from './track.js';

/** A longer group of pictures is split, so that the output need not wait for its end. */
export const MPU_TIME_LIMIT = 2 * PCR_HZ;
/** An MPU of audio then lasts about as long as a group of pictures on air. */
const AUDIO_FRAMES_IN_AN_MPU = 24;
/** Time stamps that were once rounded to milliseconds still count as evenly spaced. */
const JITTER = 100;
/** An MP table may give the times of so many MPUs (TR-B39). */
const ANNOUNCED_LIMIT = 15;
/** The memory that an access unit or a part of one takes beside its bytes. */
const OVERHEAD = 200;
const FIRST_PACKET_ID = 0xf100;

interface Mpu {
  times: MpuTimes;
  units: AccessUnit[];
  isAnnounced: boolean;
}

const heldBytesOf = ({ parts }: AccessUnit): number =>
  parts.reduce((sum, { length }) => sum + OVERHEAD + length, OVERHEAD);

/** Gathers one track's access units into MPUs, and hands out their payloads, each with its time to be sent. */
export class AssetQueue {
  readonly packetId: number;
  /** Roughly the memory that it holds. */
  heldBytes = 0;
  /** The time between access units, once an MPU is whole. */
  step: number | undefined;
  private timescale = VIDEO_TIMESCALE;
  private open: AccessUnit[] = [];
  private lastTime = -Infinity;
  private sequence = 0;
  private readonly mpus: Mpu[] = [];
  /** The access unit that is being sent, in the first of `mpus`. */
  private unitIndex = 0;
  private payloads: Buffer[] = [];
  private payloadIndex = 0;

  constructor(readonly track: Track) {
    this.packetId = FIRST_PACKET_ID + 0x100 * track.serviceIndex + track.componentTag;
  }

  /** The MPUs that start before this time are whole. */
  get wholeUntil(): number {
    return this.open.at(0)?.dts ?? (this.track.isListed ? this.lastTime : Infinity);
  }

  get isEmpty(): boolean {
    return this.mpus.length === 0;
  }

  /** When the next payload is to be sent. Those of one access unit are spread over its step. */
  get nextTime(): number {
    if (this.isEmpty) return Infinity;
    const { units, times } = this.mpus[0];
    const share = this.payloadIndex / (this.payloads.length || 1);
    return units[this.unitIndex].dts - DELIVERY_LEAD + (share * times.step * PCR_HZ) / times.timescale;
  }

  get isNextAnnounced(): boolean {
    return this.mpus[0].isAnnounced;
  }

  add(unit: AccessUnit): void {
    if (this.open.length > 0 && !this.fits(unit)) this.close();
    this.open.push(unit);
    this.lastTime = unit.dts;
    this.heldBytes += heldBytesOf(unit);
  }

  /** Ends the MPU that is being gathered. */
  close(): void {
    const { open: units, track } = this;
    if (units.length === 0) return;
    const rate = track.audio && SAMPLING_RATES[track.audio.rateIndex];
    const loneStep = track.audio ? frameTicks(track.audio) : (this.step ?? PCR_HZ / 60);
    const times = timesOf(this.sequence++, units, rate ?? this.timescale, loneStep);
    this.timescale = times.timescale;
    // A few pictures say too little about the frame rate.
    if (this.step === undefined || units.length > 4) this.step = (times.step * PCR_HZ) / times.timescale;
    this.mpus.push({ times, units, isAnnounced: false });
    this.open = [];
  }

  /** The MPU that is next to be sent, and those that start to be sent by `time`. */
  announce(time: number): MpuTimes[] {
    const due = this.mpus
      .slice(0, ANNOUNCED_LIMIT)
      .filter(({ units }, index) => index === 0 || units[0].dts - DELIVERY_LEAD <= time);
    for (const mpu of due) mpu.isAnnounced = true;
    return due.map(({ times }) => times);
  }

  take(): { payload: Buffer; isRandomAccess: boolean } {
    const { units, times } = this.mpus[0];
    const unit = units[this.unitIndex];
    if (this.payloadIndex === 0)
      this.payloads = mpuPayloads(times.sequence, unit.parts, this.track.kind === 'video');
    const isRandomAccess = unit.isKey && this.unitIndex === 0 && this.payloadIndex === 0;
    const payload = this.payloads[this.payloadIndex++];
    if (this.payloadIndex === this.payloads.length) {
      this.payloadIndex = 0;
      this.heldBytes -= heldBytesOf(unit);
      this.unitIndex = (this.unitIndex + 1) % units.length;
      if (this.unitIndex === 0) this.mpus.shift();
    }
    return { payload, isRandomAccess };
  }

  private fits({ dts, isKey }: AccessUnit): boolean {
    const { open, lastTime } = this;
    if (isKey && (this.track.kind === 'video' || open.length >= AUDIO_FRAMES_IN_AN_MPU)) return false;
    if (open.length === UNITS_IN_AN_MPU || dts - open[0].dts > MPU_TIME_LIMIT) return false;
    return (
      open.length === 1 || Math.abs(dts - lastTime - (lastTime - open[0].dts) / (open.length - 1)) <= JITTER
    );
  }
}
