import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { DirdError, messageOf } from '../base/errors.js';
import { packageFile } from '../base/package-files.js';
import type { Arena } from './arena.js';
import { instantiateKernel, kernelModule, type Kernel } from './kernel.js';
import type { WideKey } from './wide-key.js';
import { descrambleWide } from './wide.js';

/** The kernel's arguments: see kernel.ts. */
export interface Task {
  jobs: number;
  count: number;
  /** Absent where no job has a MULTI2 key. */
  keys?: number;
  /** The 128-bit keys by their index, if any. */
  wideKeys?: Map<number, WideKey>;
}

export interface WorkerSetup {
  compiled: WebAssembly.Module;
  memory: WebAssembly.Memory;
  scratch: number;
}

interface Thread {
  worker: Worker;
  /** What to call for each answer that is still to come. */
  awaited: (() => void)[];
}

/** A task this small is done sooner than a worker wakes up. Live streams make no larger ones. */
const SMALL_TASK_PACKETS = 512;

/** Beyond four, reading and writing are the limit. In a pipeline, two cores go to moving the data. */
export function defaultThreads(isLive: boolean): number {
  return Math.max(0, Math.min(4, availableParallelism() - (isLive ? 2 : 0)));
}

/** Runs the kernel on worker threads, which start with the first large task at the latest. Call `close` when done. */
export class DescramblerPool {
  private readonly kernel: Kernel;
  private readonly threads: Thread[] = [];

  constructor(
    private readonly arena: Arena,
    private readonly size: number,
    private readonly onFailure: (error: DirdError) => void,
  ) {
    this.kernel = instantiateKernel(kernelModule(), arena.memory);
  }

  start(): void {
    while (this.threads.length < this.size) this.threads.push(this.startThread(this.threads.length + 1));
  }

  /** Calls `done` when the packets are clear, perhaps before it returns. Until then they are the pool's. */
  run(task: Task, done: () => void): void {
    if (this.size === 0 || task.count < SMALL_TASK_PACKETS) {
      if (task.keys !== undefined) this.kernel(task.jobs, task.count, task.keys, this.arena.scratchOf(0));
      if (task.wideKeys) descrambleWide(this.arena.memory, task.jobs, task.count, task.wideKeys);
      done();
      return;
    }
    this.start();
    const thread = this.threads.reduce((best, next) =>
      next.awaited.length < best.awaited.length ? next : best,
    );
    thread.awaited.push(done);
    thread.worker.ref();
    thread.worker.postMessage(task);
  }

  async close(): Promise<void> {
    // A late answer would unref its thread, and the process could end before the job has.
    for (const { worker } of this.threads) worker.removeAllListeners('message');
    await Promise.all(this.threads.map(({ worker }) => worker.terminate()));
  }

  private startThread(number: number): Thread {
    const workerData: WorkerSetup = {
      compiled: kernelModule(),
      memory: this.arena.memory,
      scratch: this.arena.scratchOf(number),
    };
    // The host program's own flags, such as --input-type, would stop the thread from starting.
    const worker = new Worker(packageFile('#descrambler-worker'), { workerData, execArgv: [] });
    const awaited: (() => void)[] = [() => undefined];
    worker.on('message', () => {
      const done = awaited.shift();
      if (awaited.length === 0) worker.unref();
      done?.();
    });
    worker.on('error', (cause) => {
      const message = `A descrambling thread failed: ${messageOf(cause)}. Try again with fewer threads.`;
      this.onFailure(new DirdError(message, { cause }));
    });
    return { worker, awaited };
  }
}
