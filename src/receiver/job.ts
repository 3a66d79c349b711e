import type { ByteTarget } from '../base/input.js';
import { Engine, type Sink } from './engine.js';
import type { DescrambleOptions } from './options.js';
import type { DescrambleReport } from './report.js';
import { SingleServiceJob } from './single-service-job.js';

/** One stream on its way through the receiver. */
export interface Job extends ByteTarget {
  /** Settles when all output has gone to the sink and the card and threads are let go, or on failure. */
  readonly finished: Promise<DescrambleReport>;
  /** `isFlush`: the source was stopped and did not end, so nothing more is worth waiting for. */
  end(isFlush?: boolean): Promise<DescrambleReport>;
  abort(error: unknown): void;
  report(): DescrambleReport;
}

export function startJob(sink: Sink, options: DescrambleOptions): Job {
  const engine = new Engine(sink, options);
  return options.service === undefined ? engine : new SingleServiceJob(engine, options.service, options);
}
