import { systemClock } from '../util/clock.js';

/** The cache answers in a millisecond. */
const SLOW_CALL_MS = 50;
const SLOW_CALLS_BORNE = 3;

/**
 * Reading and writing on the calling thread saves two switches of thread a call. That pays while the system's cache
 * answers; where the disk has to, the thread has better things to do.
 */
export class BlockingCalls {
  private slowCalls = 0;

  get areQuick(): boolean {
    return this.slowCalls < SLOW_CALLS_BORNE;
  }

  run<Result>(call: () => Result): Result {
    const started = systemClock.now();
    const result = call();
    if (systemClock.now() - started > SLOW_CALL_MS) this.slowCalls++;
    return result;
  }
}
