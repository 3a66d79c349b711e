import type { Clock } from '../base/clock.js';
import type { Batch } from './batch.js';

/** Mirakurun kills a decoder that has written nothing 1,500 ms after its first input. For sinks of whole packets. */
const FIRST_OUTPUT_MS = 1000;
/** Tables and ECMs repeat every 100 ms, so one that has not come by now is not in the stream. */
const STREAM_WAIT_MS = 3000;
/** Long enough for eight ECMs that change together at 500 ms each, twice over. */
const CARD_WAIT_MS = 9000;
/** In bytes a millisecond: 160 Mbit/s, three times the fastest broadcast. */
const FASTER_THAN_BROADCAST = 20_000;
/** Servers start a stream with a burst from their buffer, which is smaller than this. */
const BURST_LIMIT = 24 << 20;

export type Verdict = 'wait' | 'stop-waiting-for-stream' | 'give-up';

/** Says how long packets of live input may be held. */
export class LiveDeadlines {
  /** Whether the source can wait for the card: it has ended, or it is a file that comes far ahead of real time. */
  sourceCanWait = false;
  private firstInput: number | undefined;
  hasOutput = false;
  /** Input beyond the fastest broadcast rate, as in a leaking bucket. */
  private burst = 0;
  private lastInput = 0;
  private expired: Batch | undefined;
  private timer: { due: number; cancel: () => void } | undefined;

  /** `onDue` is called when a verdict of 'wait' has run out. */
  constructor(
    private readonly clock: Clock,
    private readonly onDue: () => void,
  ) {}

  seeInput(count: number): void {
    const now = this.clock.now();
    this.firstInput ??= now;
    this.burst = Math.max(0, this.burst - (now - this.lastInput) * FASTER_THAN_BROADCAST) + count;
    this.lastInput = now;
    if (this.burst > BURST_LIMIT) this.sourceCanWait = true;
  }

  /** A source that has ended is held up by nothing. */
  seeEnd(): void {
    this.sourceCanWait = true;
  }

  /** Whether an ECM has waited so long that asking would only keep a slow card further behind. */
  isStale(waitedMs: number): boolean {
    return !this.sourceCanWait && waitedMs > (CARD_WAIT_MS * 2) / 3;
  }

  /** Judges the oldest batch, which still lacks a key. */
  judge(batch: Batch): Verdict {
    if (!this.hasOutput) return this.at((this.firstInput ?? 0) + FIRST_OUTPUT_MS, 'give-up');
    if (this.expired !== batch && batch.awaitsStream()) {
      const verdict = this.at(batch.arrival + STREAM_WAIT_MS, 'stop-waiting-for-stream');
      if (verdict === 'wait') return verdict;
      this.expired = batch;
      this.onDue();
      return verdict;
    }
    return this.sourceCanWait ? 'wait' : this.at(batch.arrival + CARD_WAIT_MS, 'give-up');
  }

  close(): void {
    this.timer?.cancel();
  }

  private at(due: number, verdict: Verdict): Verdict {
    const remaining = due - this.clock.now();
    if (remaining <= 0) return verdict;
    if (!this.timer || due < this.timer.due) {
      this.timer?.cancel();
      const cancel = this.clock.after(remaining, () => {
        this.timer = undefined;
        this.onDue();
      });
      this.timer = { due, cancel };
    }
    return 'wait';
  }
}
