import { RecentMap } from '../../util/recent-map.js';
import type { Descriptor } from '../../mpegts/descriptors.js';
import {
  MPU_EXTENDED_TIMESTAMP,
  MPU_TIMESTAMP,
  parseMpuFrames,
  parseMpuStarts,
  type MpuFrames,
} from '../../tables/mmt/timestamps.js';

/** A table lists up to 21 MPUs. */
const MPU_LIMIT = 64;

export interface FrameTimes {
  dts: number;
  pts: number;
}

/** What the MP tables have said of the times of one asset's frames. */
export class MpuTimestamps {
  /** The MPU that the latest table begins with. */
  firstListed: number | undefined;
  private readonly starts = new RecentMap<number, number>(MPU_LIMIT);
  private readonly frames = new RecentMap<number, MpuFrames>(MPU_LIMIT);
  private lastInterval: number | undefined;

  /** Returns one of the times, if there are any. */
  accept(descriptors: readonly Descriptor[]): number | undefined {
    const starts = descriptors.flatMap(({ tag, data }) =>
      tag === MPU_TIMESTAMP ? parseMpuStarts(data) : [],
    );
    for (const { mpu, time } of starts) this.starts.set(mpu, time);
    for (const { tag, data } of descriptors)
      if (tag === MPU_EXTENDED_TIMESTAMP)
        for (const frames of parseMpuFrames(data)) this.frames.set(frames.mpu, frames);
    this.firstListed = starts.at(0)?.mpu;
    return starts.at(0)?.time;
  }

  frameCount(mpu: number): number | undefined {
    return this.frames.get(mpu)?.delays.length;
  }

  timesOf(mpu: number, index: number): FrameTimes | undefined {
    const frames = this.frames.get(mpu);
    let dts = this.firstDtsOf(mpu);
    if (!frames || index < 0 || index >= frames.delays.length) return undefined;
    if (frames.intervals) for (let before = 0; before < index; before++) dts += frames.intervals[before];
    else if (index > 0) dts += index * this.evenIntervalOf(frames);
    return Number.isNaN(dts) ? undefined : { dts, pts: dts + frames.delays[index] };
  }

  /** NaN where unknown. */
  private firstDtsOf(mpu: number): number {
    return (this.starts.get(mpu) ?? NaN) - (this.frames.get(mpu)?.lead ?? NaN);
  }

  /** Where no interval is stated, the frames fill the time up to the next MPU. */
  private evenIntervalOf({ mpu, delays }: MpuFrames): number {
    const interval = (this.firstDtsOf((mpu + 1) >>> 0) - this.firstDtsOf(mpu)) / delays.length;
    if (interval > 0) this.lastInterval = interval;
    return this.lastInterval ?? NaN;
  }
}
