/** A descrambling thread. It answers once when it is ready, and then once for each task, in order. */
import { parentPort, workerData } from 'node:worker_threads';
import type { Kernel } from './kernel.js';
import type { Task, WorkerSetup } from './pool.js';

// It imports no code, so that it starts as fast as a thread can.
const { module, memory, scratch } = workerData as WorkerSetup;
const kernel = new WebAssembly.Instance(module, { env: { memory } }).exports.descramble as Kernel;

parentPort?.on('message', ({ jobs, count, keys }: Task) => {
  kernel(jobs, count, keys, scratch);
  parentPort?.postMessage(null);
});
parentPort?.postMessage(null);
