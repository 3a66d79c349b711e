import { SECONDS_FROM_1900_TO_1970 } from '../../mmt/ntp.js';

/** An MMTP timestamp has 16 bits of seconds and 16 of fraction (notice 233, table 9, note 8). */
const STAMP_PERIOD = 0x10000;
/** Clocks that differ by more seconds than this disagree. A TOT has whole seconds, and may be half of one off. */
const TOLERANCE = 2;
/** So many timestamps in a row that disagree show a join, and not damage. */
const STRAY_LIMIT = 16;

/** Gives packets their capture time. It counts from the start of the stream, whose date may become known only later. */
export class CaptureClock {
  /** Seconds since the start. It goes back only where the stream's date does, at a join. */
  now = 0;
  hasDate = false;
  /** The start, in seconds since 1970. Once set it stays, and a new date moves `now`. */
  private origin: number | undefined;
  /** What an MMTP timestamp would have read at the start. */
  private firstStamp: number | undefined;
  private strays = 0;

  /** After `dateWaitSeconds` of a stream with no date, times count from 1970. */
  constructor(private readonly dateWaitSeconds: number) {}

  get isSettled(): boolean {
    return this.origin !== undefined;
  }

  /** Seconds since 1970 for an earlier `now`. It ends the wait for a date. */
  dateOf(time: number): number {
    return (this.origin ??= 0) + time;
  }

  advance(seconds: number): void {
    this.now += seconds;
    if (this.now > this.dateWaitSeconds) this.origin ??= 0;
  }

  /** Takes seconds since 1970 from a source too coarse to do more than set the clock. */
  feedDate(date: number): void {
    this.hasDate = true;
    this.origin ??= date - this.now;
    if (Math.abs(date - this.origin - this.now) > TOLERANCE) this.now = date - this.origin;
  }

  /** Takes seconds since 1900. */
  feedNtp(ntp: number): void {
    // The timestamps so far say exactly how long ago the last packet was.
    const lead = this.leadOf(ntp);
    this.feedDate(ntp - SECONDS_FROM_1900_TO_1970 - (Math.abs(lead) <= TOLERANCE ? lead : 0));
    this.firstStamp = this.dateOf(0) + SECONDS_FROM_1900_TO_1970;
    this.now = Math.max(this.now, ntp - this.firstStamp);
  }

  /** Takes the timestamp of an MMTP packet. */
  feedStamp(stamp: number): void {
    const seconds = stamp / STAMP_PERIOD;
    if (this.firstStamp === undefined || (this.strays >= STRAY_LIMIT && !this.hasDate))
      this.firstStamp = seconds - this.now;
    const lead = this.leadOf(seconds);
    this.strays = Math.abs(lead) > TOLERANCE ? this.strays + 1 : 0;
    if (this.strays === 0 && lead > 0) this.advance(lead);
  }

  /** How far NTP seconds lie ahead of the timestamps, by their low 16 bits. */
  private leadOf(seconds: number): number {
    const lead = seconds - (this.firstStamp ?? Infinity) - this.now;
    return Number.isFinite(lead) ? lead - Math.round(lead / STAMP_PERIOD) * STAMP_PERIOD : Infinity;
  }
}
