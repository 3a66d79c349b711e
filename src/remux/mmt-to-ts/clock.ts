import { PCR_HZ } from '../../mpegts/constants.js';

/** A longer gap is a join of two recordings, and is closed. A shorter one is a loss, and keeps its length. */
export const LONGEST_GAP = 10 * PCR_HZ;
/** Packets of different IP flows need not leave in the order of their times. */
const JITTER = PCR_HZ / 4;
/** After so many MP tables without NTP, their own times are used. NTP comes three times as often as they do. */
const TABLES_WITHOUT_NTP = 16;

/** What the clock said when a packet came. `time` is NaN until that is known. */
export interface ClockReading {
  time: number;
  /** Added to every time in the output, so that it runs on across joins. */
  shift: number;
}

const unknown = (): ClockReading => ({ time: NaN, shift: 0 });
const follows = (before: number, time: number): boolean =>
  time > before - JITTER && time < before + LONGEST_GAP;

/** The broadcast's time at 90 kHz: by NTP, or by the times in MMTP headers where a recorder has left NTP out. */
export class BroadcastClock {
  /** The reading that applies to the packets that come now. */
  reading = unknown();
  joins = 0;
  /** The latest PTS that has been written. What follows a join of two recordings starts later than that. */
  latestPts = -Infinity;
  private last = unknown();
  /** One reading far from the others may be damage, so it takes two to make a join. */
  private outlier = NaN;
  private tablesSinceNtp = Infinity;

  /** The output's time. */
  get now(): number {
    return this.last.time + this.last.shift;
  }

  /** Call it when packets are missing. What follows may be another recording, so its time is unknown until the next reading. */
  suspend(): void {
    if (this.reading === this.last) this.reading = { time: NaN, shift: this.last.shift };
  }

  feedNtp(time: number): void {
    // The times of MMTP headers need not agree with NTP, so they are forgotten if nothing has been written yet.
    if (this.tablesSinceNtp === Infinity && this.latestPts === -Infinity) this.last = unknown();
    this.tablesSinceNtp = 0;
    this.feedTime(time);
  }

  /** Takes the time at which an MP table was sent. */
  feedDelivery(time: number): void {
    if (++this.tablesSinceNtp > TABLES_WITHOUT_NTP) this.feedTime(time);
  }

  private feedTime(time: number): void {
    let { shift } = this.last;
    if (!Number.isNaN(this.last.time) && !follows(this.last.time, time)) {
      const isJoin = follows(this.outlier, time);
      if (isJoin) shift = Math.round(Math.max(this.now, this.latestPts) + JITTER - this.outlier);
      this.outlier = time;
      if (!isJoin) return this.suspend();
      this.joins++;
    }
    this.outlier = NaN;
    const reading = Number.isNaN(this.reading.time) ? this.reading : unknown();
    reading.time = time;
    reading.shift = shift;
    this.last = this.reading = reading;
  }
}
