import type { ByteTarget } from '../io/input.js';
import type { DescrambleReport } from './report.js';

/** Takes output in order. The memory is the engine's again once the promise resolves. */
export type Sink = (pieces: Buffer[]) => Promise<void>;

/** One stream on its way through the receiver. */
export interface DescrambleJob extends ByteTarget {
  /** Settles when all output has gone to the sink and the card and threads are let go, or on failure. */
  readonly finished: Promise<DescrambleReport>;
  /** Whether its input is large, and is not held to a broadcast's pace. */
  readonly isBulk: boolean;
  /** Whether reads and writes should block the calling thread, in place of using another. */
  readonly mayBlock: boolean;
  /** `isFlush`: the source was stopped and did not end, so nothing more is worth waiting for. */
  end(isFlush?: boolean): Promise<DescrambleReport>;
  abort(error: unknown): void;
  report(): DescrambleReport;
}
