/** A descrambling thread. It answers once when it is ready, and then once for each task, in order. */
import { getPriority, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import type { Kernel } from './kernel.js' with { 'resolution-mode': 'import' };
import type { Task, WorkerSetup } from './pool.js' with { 'resolution-mode': 'import' };

// It is CommonJS and imports none of our code before it has to, so that it starts as fast as a thread can.
const { compiled, memory, scratch } = workerData as WorkerSetup;
const kernel = new WebAssembly.Instance(compiled, { env: { memory } }).exports.descramble as Kernel;

// Reading, writing and the card must not queue behind the cipher. Only Linux gives each thread its own priority.
try {
  if (process.platform === 'linux') setPriority(Math.min(19, getPriority() + 10));
} catch {
  // A sandbox may forbid it, and it is only an aid.
}

async function work({ jobs, count, keys, wideKeys }: Task): Promise<void> {
  if (keys !== undefined) kernel(jobs, count, keys, scratch);
  if (wideKeys) (await import('./wide.js')).descrambleWide(memory, jobs, count, wideKeys);
  parentPort?.postMessage(null);
}

let turn = Promise.resolve();
parentPort?.on('message', (task: Task) => void (turn = turn.then(() => work(task))));
parentPort?.postMessage(null);
