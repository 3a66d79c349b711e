/** A descrambling thread. It works off the task ring until it is terminated. */
import { getPriority, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import type { Kernel } from './kernel.js' with { 'resolution-mode': 'import' };
import type { WorkerSetup } from './pool.js' with { 'resolution-mode': 'import' };
import type * as AesCamellia from './aes-camellia.js' with { 'resolution-mode': 'import' };
import { TaskRing } from './task-ring.cjs';

// It is CommonJS and imports no ES module before it has to, so that it starts as fast as a thread can.
const { compiled, memory, scratch, tasks } = workerData as WorkerSetup;
const kernel = new WebAssembly.Instance(compiled, { env: { memory } }).exports.descramble as Kernel;

// Reading, writing and the card must not queue behind the cipher. Only Linux gives each thread its own priority.
try {
  if (process.platform === 'linux') setPriority(Math.min(19, getPriority() + 10));
} catch {
  // A sandbox may forbid it, and it is only an aid.
}

async function work(ring: TaskRing): Promise<never> {
  let aesCamellia: typeof AesCamellia | undefined;
  for (;;) {
    const ticket = ring.waitAndTake();
    const task = ring.taskOf(ticket);
    kernel(task.jobs, task.count, task.keys, scratch);
    if (task.hasAesCamelliaKeys)
      (aesCamellia ??= await import('./aes-camellia.js')).descrambleAesCamellia(memory, task);
    if (ring.finish(ticket)) parentPort?.postMessage(null);
  }
}

void work(new TaskRing(tasks));
