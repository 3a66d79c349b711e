import { PCR_HZ } from '../../mpegts/constants.js';
import type { Frame } from './mfu-depacketizer.js';
import { LONGEST_GAP, type BroadcastClock } from './clock.js';
import type { MemoryBudget } from './frame-buffer.js';
import { kindOfPicture, type PictureKind } from './hevc-depacketizer.js';
import type { FrameTimes } from './mpu-timestamps.js';
import type { Track } from './track.js';

/** How long a frame waits for its time: four MPUs, or twenty repeats of the table. */
const LONGEST_WAIT = 2 * PCR_HZ;
/** At most so many frames wait, even if the stream's clock stands still. */
const QUEUE_LIMIT = 2048;
/** How long before its DTS a frame usually comes. It is assumed where the clock is unrelated to the frames' times. */
const USUAL_LEAD = PCR_HZ / 2;
/** After so many frames in a row that disagree with the clock, it is the clock that is wrong. */
const MISMATCH_LIMIT = 256;

/** A frame with its times in the output. */
export interface TimedFrame extends FrameTimes {
  track: Track;
  bytes: Buffer;
  picture: PictureKind | undefined;
  arrival: number;
}

interface PendingFrame {
  track: Track;
  frame: Frame;
  /** How many MP tables had come before it. */
  tables: number;
}

/** Gives the frames of a service their times, in the order in which they came, and leaves out those that cannot play. */
export class Scheduler {
  private readonly queue: PendingFrame[] = [];
  private tables = 0;
  private toleratedMismatches = 0;

  constructor(
    private readonly clock: BroadcastClock,
    private readonly budget: MemoryBudget,
    private readonly onTimed: (frame: TimedFrame) => void,
  ) {}

  add(track: Track, frame: Frame): void {
    const waiting = { track, frame, tables: this.tables };
    this.release();
    if (this.queue.length === 0 && this.dispatch(waiting, false)) return;
    while (!this.budget.take(frame.bytes.length)) {
      if (this.queue.length === 0) return void this.dispatch(waiting, true);
      this.release(1);
    }
    frame.bytes = Buffer.from(frame.bytes);
    this.queue.push(waiting);
  }

  /** Call it for every MP table, repeats too. */
  feedTable(): void {
    this.tables++;
    this.release();
  }

  /** Passes on the frames that need not wait any longer. The first `forced` frames go even if they lack their times. */
  release(forced = 0): void {
    const { queue, clock } = this;
    for (let count = 0; queue.length > 0; count++) {
      const { arrival, bytes } = queue[0].frame;
      const isOverdue = clock.now - arrival.time - arrival.shift > LONGEST_WAIT || queue.length > QUEUE_LIMIT;
      if (!this.dispatch(queue[0], isOverdue || count < forced)) return;
      this.budget.giveBack(bytes.length);
      queue.shift();
    }
  }

  /** Passes the frame on or leaves it out. Returns false if it is better to wait. */
  private dispatch(waiting: PendingFrame, isOverdue: boolean): boolean {
    const { track, frame } = waiting;
    const { pictureFilter } = track;
    const { arrival, bytes } = frame;
    if (frame.followsLoss) pictureFilter?.interrupt();
    const picture = pictureFilter && kindOfPicture(bytes);
    if (picture && !pictureFilter.admits(picture)) {
      track.countLeftOut(!pictureFilter.hasLost);
      return true;
    }
    const times = this.timesOf(waiting);
    const lead = (times?.dts ?? NaN) - arrival.time;
    const agrees = lead > -LONGEST_WAIT && lead < LONGEST_GAP;
    // An MP table has no CRC, and behind a join its times may be those of the recording before.
    const isUsable = agrees || (this.toleratedMismatches === 0 && (isOverdue || !Number.isNaN(arrival.time)));
    if (times && (isUsable || (isOverdue && Number.isNaN(arrival.time)))) {
      if (agrees) this.toleratedMismatches = MISMATCH_LIMIT;
      const dts = Math.round(times.dts) + arrival.shift;
      const pts = Math.round(times.pts) + arrival.shift;
      this.onTimed({ track, bytes, picture, dts, pts, arrival: dts - (agrees ? lead : USUAL_LEAD) });
      return true;
    }
    if (!isOverdue && (times || this.mayGetTimes(waiting))) return false;
    if (times) this.toleratedMismatches--;
    pictureFilter?.interrupt();
    track.countLeftOut(false);
    return true;
  }

  private timesOf({ track: { timestamps }, frame: { run, position } }: PendingFrame): FrameTimes | undefined {
    const place = run.placeOf(position, timestamps.frameCount(run.mpu) ?? NaN);
    return place === undefined || Number.isNaN(place) ? undefined : timestamps.timesOf(run.mpu, place);
  }

  private mayGetTimes({ track: { timestamps }, frame: { run }, tables }: PendingFrame): boolean {
    const count = timestamps.frameCount(run.mpu);
    if (count !== undefined) return run.anchor !== 'neither';
    const isPast = (((timestamps.firstListed ?? run.mpu) - run.mpu) | 0) > 0;
    return !(isPast && this.tables > tables);
  }
}
