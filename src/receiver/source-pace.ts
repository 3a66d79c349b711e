import type { Clock } from '../util/clock.js';

/** A source that is this far ahead is a recording. A server's first burst from its buffer is shorter. */
const RECORDING_LEAD_MS = 10_000;
/** Our clock is taken to run 1% fast, so that no tuner's crystal can build up such a lead, however long it runs. */
const CLOCK_TOLERANCE = 1.01;
/** A source has to have gained this much within about a second, to count as running ahead. */
const GAIN_MS = 300;
const GAIN_MEMORY_MS = 1000;
/** For a stream without a clock, in bytes a millisecond: 160 Mbit/s, above the fastest broadcast. */
const FASTER_THAN_BROADCAST = 20_000;
const BURST_LIMIT = 24 << 20;

/** Tells a tuner from a recording that is piped in, by holding the stream's own clock against ours. */
export class SourcePace {
  /** Whether the source can wait for the card: it has ended, or has run far ahead of its clock. */
  canWait = false;
  firstInput: number | undefined;
  /** How far the stream is ahead of real time. Its packets are not due until that much later. */
  leadMs = 0;
  private lastInput = 0;
  private isHeldUp = false;
  private lead = 0;
  private recentLead = 0;
  private streamSeconds = 0;
  /** Input since the stream's clock last moved, beyond the fastest broadcast rate, as in a leaking bucket. */
  private burst = 0;

  constructor(private readonly clock: Clock) {}

  /** Whether more of the stream comes sooner than its packets are due, as long as it keeps coming. */
  get isAhead(): boolean {
    const gainMs = Math.max(
      Math.min(this.lead, this.lead - this.recentLead),
      this.burst / FASTER_THAN_BROADCAST,
    );
    return this.canWait || gainMs > GAIN_MS;
  }

  /** Since when we would have taken input, and none has come. */
  get silentSince(): number {
    return this.isHeldUp ? this.clock.now() : this.lastInput;
  }

  feedInput(count: number): void {
    const now = this.clock.now();
    const elapsed = now - this.lastInput;
    this.firstInput ??= now;
    this.lastInput = now;
    this.burst = Math.max(0, this.burst - elapsed * FASTER_THAN_BROADCAST) + count;
    this.recentLead += (this.lead - this.recentLead) * Math.min(1, elapsed / GAIN_MEMORY_MS);
    this.canWait ||= this.burst > BURST_LIMIT;
  }

  /** The stream so far has lasted this long by its own clock. */
  feedStreamTime(seconds: number): void {
    if (seconds === this.streamSeconds) return;
    this.streamSeconds = seconds;
    this.burst = 0;
    this.lead = seconds * 1000 - (this.lastInput - (this.firstInput ?? 0)) * CLOCK_TOLERANCE;
    this.leadMs = Math.max(0, this.lead);
    this.canWait ||= this.lead > RECORDING_LEAD_MS;
  }

  /** While we take no input, its absence says nothing of the source. */
  feedHeldUp(isHeldUp: boolean): void {
    if (this.isHeldUp) this.lastInput = this.clock.now();
    this.isHeldUp = isHeldUp;
  }
}
