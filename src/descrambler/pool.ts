import type { Worker } from 'node:worker_threads';
import { DirdError, messageOf } from '../base/errors.js';
import { load, packageFile } from '../base/package-files.js';
import type { Arena } from './arena.js';
import { instantiateKernel, kernelModule, type Kernel } from './kernel.js';
import type { WideKey } from './wide-key.js';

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

/** A task this small is done sooner than a worker wakes up. */
const SMALL_TASK_PACKETS = 512;
/** Threads that nobody asked for start with a task this large, which no source at a broadcast's pace makes. */
const LARGE_TASK_PACKETS = 8192;

/** By default each thread reserves so much address space for code that Node crashes under `ulimit -v`. */
const THREAD_LIMITS = { codeRangeSizeMb: 16 };

/** A number of threads, or what the default depends on. */
export type PoolSize = number | { isLive: boolean };

/** Beyond four, reading and writing are the limit. In a pipeline, two cores go to moving the data. */
function threadsFor(size: PoolSize): number {
  if (typeof size === 'number') return size;
  const cores = (load('node:os') as typeof import('node:os')).availableParallelism();
  return Math.max(0, Math.min(4, cores - (size.isLive ? 2 : 0)));
}

/** Runs the kernel on worker threads, which start only when there is work for them. Call `close` when done. */
export class DescramblerPool {
  private kernel: Kernel | undefined;
  private threads: Thread[] = [];
  private hasStarted = false;

  constructor(
    private readonly arena: Arena,
    private readonly size: PoolSize,
    private readonly onFailure: (error: Error) => void,
  ) {}

  get threadCount(): number {
    return this.threads.length;
  }

  start(): void {
    if (this.hasStarted) return;
    this.hasStarted = true;
    this.threads = Array.from({ length: threadsFor(this.size) }, (_, index) => this.startThread(index + 1));
  }

  /** Calls `done` when the packets are clear, perhaps before it returns. Until then they are the pool's. */
  run(task: Task, done: () => void): void {
    if (task.count >= (typeof this.size === 'number' ? SMALL_TASK_PACKETS : LARGE_TASK_PACKETS)) this.start();
    if (this.threads.length === 0 || task.count < SMALL_TASK_PACKETS) {
      this.runHere(task, done);
      return;
    }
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

  private runHere({ jobs, count, keys, wideKeys }: Task, done: () => void): void {
    const { arena } = this;
    if (keys !== undefined) {
      this.kernel ??= instantiateKernel(kernelModule(), arena.memory);
      this.kernel(jobs, count, keys, arena.scratchOf(0));
    }
    if (!wideKeys) return done();
    // Only test streams have these ciphers, and node:crypto is slow to load.
    import('./wide.js')
      .then(({ descrambleWide }) => descrambleWide(arena.memory, jobs, count, wideKeys))
      .then(done, this.onFailure);
  }

  private startThread(number: number): Thread {
    const workerData: WorkerSetup = {
      compiled: kernelModule(),
      memory: this.arena.memory,
      scratch: this.arena.scratchOf(number),
    };
    const { Worker } = load('node:worker_threads') as typeof import('node:worker_threads');
    // The host program's own flags, such as --input-type, would stop the thread from starting.
    const worker = new Worker(packageFile('#descrambler-worker'), {
      workerData,
      execArgv: [],
      resourceLimits: THREAD_LIMITS,
    });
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
