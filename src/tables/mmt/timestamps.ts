/** The MPU timestamp descriptor (MIC notice 233, table 29, annex 1) and the extended one (STD-B60 7.4.3.35). */
import { tryRead, type Cursor } from '../../util/cursor.js';
import { readNtpTime } from '../../mmt/ntp.js';
import { PCR_HZ } from '../../mpegts/constants.js';
import type { Descriptor } from '../../mpegts/descriptors.js';

export const MPU_TIMESTAMP = 0x0001;
export const MPU_EXTENDED_TIMESTAMP = 0x8026;

const ENTRY_SIZE = 12;
const IntervalType = { unstated: 0, shared: 1, each: 2 } as const;

/** When the first of an MPU's frames is shown, at 90 kHz from 1900. */
export interface MpuStart {
  mpu: number;
  time: number;
}

/** The frames of an MPU in the order of decoding. Times count at 90 kHz. */
export interface MpuFrames {
  mpu: number;
  /** How long before the MPU's start its first frame is decoded. */
  lead: number;
  /** For each frame, from its decoding to its showing. */
  delays: number[];
  /** For each frame, from its decoding to that of the next. Undefined where the descriptor does not say. */
  intervals: number[] | undefined;
}

export function parseMpuStarts(data: Buffer): MpuStart[] {
  const starts: MpuStart[] = [];
  for (let at = 0; at + ENTRY_SIZE <= data.length; at += ENTRY_SIZE)
    starts.push({ mpu: data.readUInt32BE(at), time: readNtpTime(data, at + 4) });
  return starts;
}

function readFrames(cursor: Cursor): MpuFrames[] {
  const flags = cursor.uint8();
  const type = (flags >> 1) & 3;
  const timescale = flags & 1 ? cursor.uint32() : PCR_HZ;
  if (timescale === 0 || type > IntervalType.each) return [];
  const ticks = (): number => (cursor.uint16() * PCR_HZ) / timescale;
  const shared = type === IntervalType.shared ? ticks() : 0;
  return cursor.eachWhole(() => {
    const mpu = cursor.uint32();
    // The leap second indicator.
    cursor.uint8();
    const lead = ticks();
    const intervals: number[] = [];
    const delays = cursor.times(cursor.uint8(), () => {
      const delay = ticks();
      intervals.push(type === IntervalType.each ? ticks() : shared);
      return delay;
    });
    return { mpu, lead, delays, intervals: type === IntervalType.unstated ? undefined : intervals };
  });
}

export function parseMpuFrames(data: Buffer): MpuFrames[] {
  return tryRead(data, readFrames) ?? [];
}

/** Leaves out the two descriptors that change with every MPU. */
export function withoutTimestamps(descriptors: readonly Descriptor[]): Descriptor[] {
  return descriptors.filter(({ tag }) => tag !== MPU_TIMESTAMP && tag !== MPU_EXTENDED_TIMESTAMP);
}
