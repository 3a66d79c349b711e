import { PCR_HZ } from '../../mpegts/constants.js';

/** A longer gap is a join of two recordings, and is closed. A shorter one is a loss, and keeps its length. */
export const LONGEST_GAP = 10 * PCR_HZ;
/** Packets of different IP flows need not leave in the order of their times. */
const JITTER = PCR_HZ / 4;
/** NTP comes 30 times a second, and an MP table 10 times. */
const TABLES_WITHOUT_NTP = 16;

/** What the clock said when a packet came. `time` is NaN until that is known. */
export interface Reading {
  time: number;
  /** Added to every time in the output, so that it runs on across joins. */
  shift: number;
}

const unknown = (): Reading => ({ time: NaN, shift: 0 });
const follows = (before: number, time: number): boolean =>
  time > before - JITTER && time < before + LONGEST_GAP;

/** The broadcast's time at 90 kHz: by NTP, or by the times in MMTP headers where a recorder has left NTP out. */
export class BroadcastClock {
  /** For what comes now. */
  reading = unknown();
  joins = 0;
  /** The latest time of decoding that has been written. What follows a join begins behind it. */
  horizon = -Infinity;
  private last = unknown();
  /** One reading far from the others may be damage, so it takes two to make a join. */
  private stray = NaN;
  private tablesSinceNtp = Infinity;

  /** The output's time. */
  get now(): number {
    return this.last.time + this.last.shift;
  }

  /** Packets are missing, so what follows may be another recording. The next reading tells. */
  doubt(): void {
    if (this.reading === this.last) this.reading = { time: NaN, shift: this.last.shift };
  }

  feedNtp(time: number): void {
    // What the headers have said so far need not agree with it.
    if (this.tablesSinceNtp === Infinity && this.horizon === -Infinity) this.last = unknown();
    this.tablesSinceNtp = 0;
    this.see(time);
  }

  /** Takes the time at which an MP table was sent. */
  feedDelivery(time: number): void {
    if (++this.tablesSinceNtp > TABLES_WITHOUT_NTP) this.see(time);
  }

  private see(time: number): void {
    let { shift } = this.last;
    if (!Number.isNaN(this.last.time) && !follows(this.last.time, time)) {
      const isJoin = follows(this.stray, time);
      if (isJoin) shift = Math.round(Math.max(this.now, this.horizon) + JITTER - this.stray);
      this.stray = time;
      if (!isJoin) return this.doubt();
      this.joins++;
    }
    this.stray = NaN;
    const reading = Number.isNaN(this.reading.time) ? this.reading : unknown();
    reading.time = time;
    reading.shift = shift;
    this.last = this.reading = reading;
  }
}
