/** A descrambling thread. It answers once when it is ready, and then once for each task, in order. */
import { parentPort, workerData } from 'node:worker_threads';
import type { Kernel } from './kernel.js' with { 'resolution-mode': 'import' };
import type { Task, WorkerSetup } from './pool.js' with { 'resolution-mode': 'import' };

// It is CommonJS and imports no code, so that it starts as fast as a thread can.
const { compiled, memory, scratch } = workerData as WorkerSetup;
const kernel = new WebAssembly.Instance(compiled, { env: { memory } }).exports.descramble as Kernel;

parentPort?.on('message', ({ jobs, count, keys }: Task) => {
  kernel(jobs, count, keys, scratch);
  parentPort?.postMessage(null);
});
parentPort?.postMessage(null);
