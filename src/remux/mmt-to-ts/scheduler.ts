import { PCR_HZ } from '../../mpegts/constants.js';
import type { Frame } from './mfu-depacketizer.js';
import { LONGEST_GAP, type BroadcastClock } from './clock.js';
import type { MemoryBudget } from './frame-buffer.js';
import { kindOfPicture, type PictureKind } from './hevc-depacketizer.js';
import type { FrameTimes } from './mpu-timestamps.js';
import type { Track } from './track.js';

/** How long a frame waits for its time: four MPUs, or twenty repeats of the table. */
const LONGEST_WAIT = 2 * PCR_HZ;
/** For a stream whose clock stands still. */
const QUEUE_LIMIT = 2048;
/** What an encoder's frames usually have, for a stream whose clock has nothing to do with their times. */
const USUAL_LEAD = PCR_HZ / 2;
/** After so many frames in a row that disagree with the clock, it is the clock that is wrong. */
const TRUST = 256;

/** A frame with its times in the output. */
export interface TimedFrame extends FrameTimes {
  track: Track;
  bytes: Buffer;
  picture: PictureKind | undefined;
  arrival: number;
}

interface Waiting {
  track: Track;
  frame: Frame;
  /** How many MP tables had come before it. */
  tables: number;
}

/** Gives the frames of a service their times, in the order of their coming, and leaves out those that cannot play. */
export class Scheduler {
  private readonly queue: Waiting[] = [];
  private tables = 0;
  private trust = 0;

  constructor(
    private readonly clock: BroadcastClock,
    private readonly allowance: MemoryBudget,
    private readonly onTimed: (frame: TimedFrame) => void,
  ) {}

  add(track: Track, frame: Frame): void {
    const waiting = { track, frame, tables: this.tables };
    this.release();
    if (this.queue.length === 0 && this.settle(waiting, false)) return;
    while (!this.allowance.take(frame.bytes.length)) {
      if (this.queue.length === 0) return void this.settle(waiting, true);
      this.release(1);
    }
    frame.bytes = Buffer.from(frame.bytes);
    this.queue.push(waiting);
  }

  feedTable(): void {
    this.tables++;
    this.release();
  }

  /** Passes on what need wait no longer. The first `forced` frames may not. */
  release(forced = 0): void {
    const { queue, clock } = this;
    for (let count = 0; queue.length > 0; count++) {
      const { arrival, bytes } = queue[0].frame;
      const isOverdue = clock.now - arrival.time - arrival.shift > LONGEST_WAIT || queue.length > QUEUE_LIMIT;
      if (!this.settle(queue[0], isOverdue || count < forced)) return;
      this.allowance.giveBack(bytes.length);
      queue.shift();
    }
  }

  /** Passes the frame on or leaves it out. Returns false if it is better to wait. */
  private settle(waiting: Waiting, isOverdue: boolean): boolean {
    const { track, frame } = waiting;
    const { gate } = track;
    const { arrival, bytes } = frame;
    if (frame.followsLoss) gate?.interrupt();
    const picture = gate && kindOfPicture(bytes);
    if (picture && !gate.admits(picture)) {
      track.countLeftOut(!gate.hasLost);
      return true;
    }
    const times = this.timesOf(waiting);
    const lead = (times?.dts ?? NaN) - arrival.time;
    const agrees = lead > -LONGEST_WAIT && lead < LONGEST_GAP;
    // An MP table has no CRC, and behind a join its times may be those of the recording before.
    const isUsable = agrees || (this.trust === 0 && (isOverdue || !Number.isNaN(arrival.time)));
    if (times && (isUsable || (isOverdue && Number.isNaN(arrival.time)))) {
      if (agrees) this.trust = TRUST;
      const dts = Math.round(times.dts) + arrival.shift;
      const pts = Math.round(times.pts) + arrival.shift;
      this.onTimed({ track, bytes, picture, dts, pts, arrival: dts - (agrees ? lead : USUAL_LEAD) });
      return true;
    }
    if (!isOverdue && (times || this.mayGetTimes(waiting))) return false;
    if (times) this.trust--;
    gate?.interrupt();
    track.countLeftOut(false);
    return true;
  }

  private timesOf({ track: { timetable }, frame: { stretch, position } }: Waiting): FrameTimes | undefined {
    const place = stretch.placeOf(position, timetable.frameCount(stretch.mpu) ?? NaN);
    return place === undefined || Number.isNaN(place) ? undefined : timetable.timesOf(stretch.mpu, place);
  }

  private mayGetTimes({ track: { timetable }, frame: { stretch }, tables }: Waiting): boolean {
    const count = timetable.frameCount(stretch.mpu);
    if (count !== undefined) return stretch.reach !== 'neither';
    const isPast = (((timetable.firstListed ?? stretch.mpu) - stretch.mpu) | 0) > 0;
    return !(isPast && this.tables > tables);
  }
}
