import { systemClock } from '../util/clock.js';

/** The system's cache answers in a millisecond, so a call that takes this long has waited for the disk. */
const SLOW_CALL_MS = 50;
const SLOW_CALL_LIMIT = 3;

/**
 * Reading and writing on the calling thread saves two switches of thread a call. That pays while the system's cache
 * answers; where the disk has to, the thread has better things to do.
 */
export class BlockingCalls {
  private slowCalls = 0;

  get areQuick(): boolean {
    return this.slowCalls < SLOW_CALL_LIMIT;
  }

  run<Result>(call: () => Result): Result {
    const started = systemClock.now();
    const result = call();
    if (systemClock.now() - started > SLOW_CALL_MS) this.slowCalls++;
    return result;
  }
}
