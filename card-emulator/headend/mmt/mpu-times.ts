/** The times of an MPU, and the two descriptors that carry them (STD-B60 7.4.3.5 and 7.4.3.35). */
import { uint16Bytes } from '../../../src/util/bytes.js';
import { PCR_HZ } from '../../../src/mpegts/constants.js';
import { MPU_EXTENDED_TIMESTAMP, MPU_TIMESTAMP } from '../../../src/tables/mmt/timestamps.js';
import { descriptor } from '../mmt-packets.js';
import { ntpBytes } from './ip-flow.js';
import type { AccessUnit } from './track.js';

/** pts_offset_type 1, the only one on air: the access units are decoded at equal steps. A timescale is given. */
const EQUAL_STEPS = 0xfb;
/** In this timescale, a frame of 59.94 Hz lasts a whole number of ticks. */
export const VIDEO_TIMESCALE = 180_000;
/** One descriptor has room for the times of so many access units. */
export const UNITS_IN_AN_MPU = 120;

/** All but `presentationTime` count in `timescale`. */
export interface MpuTimes {
  sequence: number;
  /** Of the access unit that is shown first. */
  presentationTime: number;
  timescale: number;
  step: number;
  /** How long before `presentationTime` decoding starts. */
  decodingLead: number;
  /** From each access unit's decoding to its showing. */
  delays: number[];
}

/** `loneStep` is the step of an MPU with one access unit. The timescale is halved until all fits in 16 bits. */
export function timesOf(
  sequence: number,
  units: AccessUnit[],
  timescale: number,
  loneStep: number,
): MpuTimes {
  const start = units[0].dts;
  const scale = timescale / PCR_HZ;
  const step = Math.round(
    scale * (units.length > 1 ? (units[units.length - 1].dts - start) / (units.length - 1) : loneStep),
  );
  const delays = units.map(({ pts }, index) => {
    const delay = Math.max(0, Math.round((pts - start) * scale) - index * step);
    const inFrames = Math.round(delay / (step || 1)) * step;
    // This undoes the rounding to 90 kHz.
    return Math.abs(delay - inFrames) <= 2 ? inFrames : delay;
  });
  if (Math.max(step, ...delays) > 0xffff)
    return timesOf(sequence, units, Math.floor(timescale / 2), loneStep);
  const decodingLead = Math.min(...delays.map((delay, index) => index * step + delay));
  return { sequence, presentationTime: start + decodingLead / scale, timescale, step, decodingLead, delays };
}

const uint32 = (value: number): number[] => [...uint16Bytes(value >>> 16), ...uint16Bytes(value)];

/** MPUs share an extended descriptor while it has room, and they agree in their step. */
export function timestampDescriptors(mpus: readonly MpuTimes[], origin: Date): Buffer[] {
  if (mpus.length === 0) return [];
  const extended: number[][] = [];
  for (const [index, { sequence, timescale, step, decodingLead, delays }] of mpus.entries()) {
    const entry = [...uint32(sequence), 0x3f, ...uint16Bytes(decodingLead), delays.length];
    for (const delay of delays) entry.push(delay >> 8, delay & 0xff);
    const open = extended.at(-1);
    const before = mpus[index - 1];
    if (open && open.length + entry.length <= 0xff && before.timescale === timescale && before.step === step)
      open.push(...entry);
    else extended.push([EQUAL_STEPS, ...uint32(timescale), ...uint16Bytes(step), ...entry]);
  }
  const starts = mpus.flatMap((mpu) => [...uint32(mpu.sequence), ...ntpBytes(origin, mpu.presentationTime)]);
  return [
    descriptor(MPU_TIMESTAMP, ...starts),
    ...extended.map((data) => descriptor(MPU_EXTENDED_TIMESTAMP, ...data)),
  ];
}
