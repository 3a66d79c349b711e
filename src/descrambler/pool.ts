import { message } from '../messages/message.js';
import type { Worker } from 'node:worker_threads';
import { DirdError, asError, messageOf } from '../util/errors.js';
import { load, packageFile } from '../io/package-files.js';
import type { Arena } from './arena.js';
import { instantiateKernel, kernelModule, type Kernel } from './kernel.js';
import { TaskRing, type Task } from './task-ring.cjs';

export interface WorkerSetup {
  compiled: WebAssembly.Module;
  memory: WebAssembly.Memory;
  scratch: number;
  tasks: SharedArrayBuffer;
}

export interface PoolOptions {
  /** Undefined leaves it to the number of cores. */
  threads?: number;
  /** Whether the calling thread has nothing else to do, and so may take its share of the work. */
  ownsThread?: boolean;
}

export interface PoolCaller {
  /** Whether the calling thread has nothing to read just now. Call `offerHelp` when that comes about. */
  isIdle: () => boolean;
  onFailure: (error: Error) => void;
}

/** A task over fewer bytes is done sooner than a worker wakes up. */
const SMALL_TASK_BYTES = 64 << 10;
/** The most threads by default. With more, reading and writing are the limit. */
const MOST_THREADS = 4;

/** By default each thread reserves so much address space for code that Node crashes under `ulimit -v`. */
const THREAD_LIMITS = { codeRangeSizeMb: 16 };

/** Runs the kernel on worker threads, which start only when there is work for them. Call `close` when done. */
export class DescramblerPool {
  /** Whether the calling thread shares the cipher with the workers, since it has no core to itself. */
  isShortOfCores = false;
  private kernel: Kernel | undefined;
  private aesCamellia: typeof import('./aes-camellia.js') | undefined;
  private workers: Worker[] = [];
  private ring: TaskRing | undefined;
  /** What to call when a task is done, by the task's number in the ring. */
  private readonly awaited = new Map<number, () => void>();
  private nextTurn: NodeJS.Immediate | undefined;

  constructor(
    private readonly arena: Arena,
    private readonly options: PoolOptions,
    private readonly caller: PoolCaller,
  ) {}

  /** Call it when the input has turned out to be large. Threads that were asked for start with the first task too. */
  start(): void {
    if (this.ring) return;
    const ring = (this.ring = new TaskRing());
    const { ownsThread = false } = this.options;
    const cores = (load('node:os') as typeof import('node:os')).availableParallelism();
    const length = this.options.threads ?? Math.min(MOST_THREADS, cores - Number(ownsThread));
    this.isShortOfCores = ownsThread && Math.min(cores, length + 1) <= 2;
    this.workers = Array.from({ length }, (_, index) => this.startThread(index + 1, ring));
  }

  /** Calls `done` when the packets, which span `bytes`, are clear, perhaps before it returns. Until then they are the pool's. */
  run(task: Task, bytes: number, done: () => void): void {
    if (task.count === 0) return done();
    if (bytes >= SMALL_TASK_BYTES && this.options.threads !== undefined) this.start();
    if (!this.ring || this.workers.length === 0 || bytes < SMALL_TASK_BYTES) return this.runHere(task, done);
    if (this.awaited.size === 0) for (const worker of this.workers) worker.ref();
    this.awaited.set(this.ring.add(task), done);
    this.scheduleTurn();
  }

  offerHelp(): void {
    if (this.isShortOfCores && this.awaited.size > 0) this.scheduleTurn();
  }

  async close(): Promise<void> {
    const { workers } = this;
    // A late turn would unref the threads, and the process could end before the job has.
    this.workers = [];
    this.awaited.clear();
    await Promise.all(workers.map((worker) => worker.terminate()));
  }

  private scheduleTurn(): void {
    this.nextTurn ??= setImmediate(() => {
      this.nextTurn = undefined;
      try {
        if (this.ring) this.takeTurn(this.ring);
      } catch (error) {
        this.caller.onFailure(asError(error));
      }
    });
  }

  /** Reading and writing come first, so each turn of the event loop does one task at most. */
  private takeTurn(ring: TaskRing): void {
    if (this.awaited.size === 0) return;
    const ticket = this.isShortOfCores && this.caller.isIdle() ? ring.take() : undefined;
    if (ticket === undefined) ring.askToBeTold();
    else
      this.runHere(ring.taskOf(ticket), () => {
        ring.finish(ticket);
        this.scheduleTurn();
      });
    for (const [awaited, done] of this.awaited) {
      if (!ring.isDone(awaited)) continue;
      this.awaited.delete(awaited);
      done();
    }
    if (this.awaited.size === 0) for (const worker of this.workers) worker.unref();
  }

  private runHere(task: Task, done: () => void): void {
    const { arena } = this;
    if (task.hasAesCamelliaKeys && !this.aesCamellia) {
      // Only test streams have these ciphers, and node:crypto is slow to load.
      import('./aes-camellia.js')
        .then((aesCamellia) => (this.aesCamellia = aesCamellia))
        .then(() => this.runHere(task, done))
        .catch(this.caller.onFailure);
      return;
    }
    this.kernel ??= instantiateKernel(kernelModule(), arena.memory);
    this.kernel(task.jobs, task.count, task.keys, arena.scratchOf(0));
    if (task.hasAesCamelliaKeys) this.aesCamellia?.descrambleAesCamellia(arena.memory, task);
    done();
  }

  private startThread(number: number, ring: TaskRing): Worker {
    const workerData: WorkerSetup = {
      compiled: kernelModule(),
      memory: this.arena.memory,
      scratch: this.arena.scratchOf(number),
      tasks: ring.memory,
    };
    const { Worker } = load('node:worker_threads') as typeof import('node:worker_threads');
    // The host program's own flags, such as --input-type, would stop the thread from starting.
    const worker = new Worker(packageFile('#descrambler-worker'), {
      workerData,
      execArgv: [],
      // Without these, Node would open a second socket on the pipe that the stream goes to.
      stdout: true,
      stderr: true,
      resourceLimits: THREAD_LIMITS,
    });
    worker.on('message', () => this.scheduleTurn());
    worker.on('error', (cause) => {
      const failure = message('descramblingThreadFailed', { cause: messageOf(cause) });
      this.caller.onFailure(new DirdError(failure, { cause }));
    });
    worker.unref();
    return worker;
  }
}
