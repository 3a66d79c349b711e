/**
 * Runs C calls on libuv's thread pool. Files are read and written there too, and Node does not end until each of
 * its threads is back. So these calls never take all of it, and one that is no longer wanted is interrupted.
 */
import { libc, type CFunction } from './koffi.js';

const POOL_SIZE = Number(process.env.UV_THREADPOOL_SIZE) || 4;

export interface Caller {
  /** Whether others may be waiting for it to end its transaction. It then must not wait for them. */
  readonly holdsCard: boolean;
  /** Tries to make its call return. */
  interrupt(): void;
}

const underWay = new Set<Caller>();
/** Interrupted, and not back yet. */
const stuck = new Set<Caller>();
const waiting: (() => void)[] = [];
let threadsTaken = 0;
let watchesExit = false;

/** Ends the process without waiting for its threads. */
function exitNow(code: number): void {
  libc('_exit', 'void', ['int'])(Number(process.exitCode ?? code));
}

export function interrupt(caller: Caller): void {
  if (!underWay.has(caller)) return;
  caller.interrupt();
  stuck.add(caller);
  // Added late, so that the program's own listeners run first.
  process.off('exit', exitNow).on('exit', exitNow);
}

async function takeThread(caller: Caller): Promise<void> {
  while (!caller.holdsCard && threadsTaken >= Math.max(1, POOL_SIZE - 1))
    await new Promise<void>((resolve) => waiting.push(resolve));
  threadsTaken++;
}

/** Gives the call's result as 32 bits, or undefined if it was no longer wanted when its turn came. */
export async function callOnPool(
  caller: Caller,
  isWanted: () => boolean,
  target: CFunction,
  args: unknown[],
): Promise<number | undefined> {
  if (!watchesExit) process.on('exit', () => underWay.forEach((each) => each.interrupt()));
  watchesExit = true;
  await takeThread(caller);
  try {
    if (!isWanted()) return undefined;
    underWay.add(caller);
    return await new Promise((resolve, reject) => {
      target.async(...args, (error: Error | null, result: number | bigint) =>
        error ? reject(error) : resolve(Number(result) >>> 0),
      );
    });
  } finally {
    underWay.delete(caller);
    if (stuck.delete(caller) && stuck.size === 0) process.off('exit', exitNow);
    threadsTaken--;
    for (const wake of waiting.splice(0)) wake();
  }
}
