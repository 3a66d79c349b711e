import type { Clock } from '../util/clock.js';
import type { Batch } from './batch.js';
import { SourcePace } from './source-pace.js';

/** Mirakurun kills a decoder that has written nothing 1,500 ms after its first input. So the first batch leaves by then. */
const FIRST_OUTPUT_MS = 1000;
/** A source that ran ahead and then falls silent for this long gets what can be decided without it. */
const SILENCE_MS = 500;
/** Tables and ECMs repeat every 100 ms, so one that has not come by now is not in the stream. */
const STREAM_WAIT_MS = 3000;
/** Packets wait this long for the card. It is enough for eight ECMs that change together at 500 ms each, twice over. */
const CARD_WAIT_MS = 9000;

export type WaitDecision = 'wait' | 'stop-waiting-for-stream' | 'give-up';

/** Says how long packets of live input may be held. */
export class LiveDeadlines {
  readonly pace: SourcePace;
  hasOutput = false;
  private expired: Batch | undefined;
  private timer: { due: number; cancel: () => void } | undefined;

  /** `onDue` is called when a decision of 'wait' has run out. */
  constructor(
    private readonly clock: Clock,
    private readonly onDue: () => void,
  ) {
    this.pace = new SourcePace(clock);
  }

  /** Whether packets have to leave without waiting for what follows them to confirm their key. */
  get mustHurry(): boolean {
    return !this.pace.isAhead || this.clock.now() >= this.pace.silentSince + SILENCE_MS;
  }

  /** Whether an ECM has waited so long that asking would only keep a slow card further behind. */
  isStale(waitedMs: number): boolean {
    return !this.pace.canWait && waitedMs > (CARD_WAIT_MS * 2) / 3 + this.pace.leadMs;
  }

  /** Judges the oldest batch, which still lacks a key. */
  decide(batch: Batch): WaitDecision {
    const { pace } = this;
    if (!this.mustHurry) this.at(pace.silentSince + SILENCE_MS, 'wait');
    if (!this.hasOutput) return this.at((pace.firstInput ?? 0) + FIRST_OUTPUT_MS, 'give-up');
    if (this.expired !== batch && batch.awaitsStream()) {
      const since = pace.isAhead ? pace.silentSince : batch.arrival;
      const decision = this.at(since + STREAM_WAIT_MS, 'stop-waiting-for-stream');
      if (decision === 'wait') return decision;
      this.expired = batch;
      this.onDue();
      return decision;
    }
    return pace.canWait ? 'wait' : this.at(batch.arrival + pace.leadMs + CARD_WAIT_MS, 'give-up');
  }

  close(): void {
    this.timer?.cancel();
  }

  private at(due: number, decision: WaitDecision): WaitDecision {
    const remaining = due - this.clock.now();
    if (remaining <= 0) return decision;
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
