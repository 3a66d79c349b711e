/**
 * Runs C calls on libuv's thread pool. Files are read and written there too, and Node does not end until each of
 * its threads is back. So these calls never take all of it, and one that is no longer wanted is interrupted.
 */
import { load } from '../../../io/package-files.js';
import { libc, type CFunction } from '../../../io/koffi.js';

const POOL_SIZE = Number(process.env.UV_THREADPOOL_SIZE) || 4;

export interface Caller {
  /** Whether others may be waiting for it to end its transaction. It then must not wait for them. */
  readonly holdsCard: boolean;
  /** Tries to make its call return. False if it has no means to. */
  interrupt(): boolean;
}

const underWay = new Set<Caller>();
const waiting: (() => void)[] = [];
let threadsTaken = 0;

/** Where a call cannot be made to return, the process ends without waiting for its thread. */
function atExit(code: number): void {
  if ([...underWay].map((caller) => caller.interrupt()).every(Boolean)) return;
  if ((load('node:worker_threads') as typeof import('node:worker_threads')).isMainThread)
    libc('_exit', 'void', ['int'])(Number(process.exitCode ?? code));
}

export function interrupt(caller: Caller): void {
  if (underWay.has(caller)) caller.interrupt();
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
  await takeThread(caller);
  try {
    if (!isWanted()) return undefined;
    underWay.add(caller);
    // Added anew each time, so that the program's own listeners run first.
    process.off('exit', atExit).on('exit', atExit);
    return await new Promise((resolve, reject) => {
      target.async(...args, (error: Error | null, result: number | bigint) =>
        error ? reject(error) : resolve(Number(result) >>> 0),
      );
    });
  } finally {
    underWay.delete(caller);
    if (underWay.size === 0) process.off('exit', atExit);
    threadsTaken--;
    for (const wake of waiting.splice(0)) wake();
  }
}
