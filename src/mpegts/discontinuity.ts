/** What the continuity monitors of TS and TLV have in common. */

/** A packet does not follow on from the one at position `from`. */
export interface Jump {
  kind: 'counter' | 'clock';
  from: number;
  /** How many lost packets would explain it. */
  lost: number;
}

export interface Continuity {
  /** Breaks of the counter that the stream did not announce, for each PID or packet_id. */
  readonly drops: Float64Array;
  /** What was wrong with the last packet that did not follow on. */
  readonly jumps: readonly Jump[];
  /** How long the stream has lasted by its own clock, without the jumps of that. */
  readonly seconds: number;
  lastPositionOf(pid: number): number;
}

/** Clocks are read at least every 100 ms (ISO/IEC 13818-1 2.7.2). A key period is at least 1 s (STD-B25 3.1.8). */
const LONGEST_STEP_SECONDS = 1;

/** Follows the clocks of a stream's services, which count `hz` times a second and wrap at `modulus`. */
export class Clocks {
  /** By the clock that has run furthest. */
  seconds = 0;
  private readonly readings = new Map<number, { ticks: number; seconds: number; position: number }>();

  constructor(
    private readonly hz: number,
    private readonly modulus: number,
  ) {}

  /** Takes a reading of one clock. If that has jumped, returns the position of the reading before. */
  see(clock: number, ticks: number, position: number): number | undefined {
    if (this.advance(clock, ticks, position)) return undefined;
    const last = this.readings.get(clock);
    this.readings.set(clock, { ticks, seconds: this.seconds, position });
    return last?.position;
  }

  /** Takes a reading only if it follows on from the one before, and returns whether it does. */
  advance(clock: number, ticks: number, position: number): boolean {
    const last = this.readings.get(clock);
    if (!last) return false;
    const step = (ticks - last.ticks + (ticks < last.ticks ? this.modulus : 0)) / this.hz;
    if (step > LONGEST_STEP_SECONDS) return false;
    last.seconds += step;
    last.ticks = ticks;
    last.position = position;
    this.seconds = Math.max(this.seconds, last.seconds);
    return true;
  }
}
