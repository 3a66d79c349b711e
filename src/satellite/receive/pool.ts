import { Worker } from 'node:worker_threads';
import { message } from '../../messages/message.js';
import { DirdError, detailOf } from '../../util/errors.js';
import { packageFile } from '../../io/package-files.js';
import { SlotDecoder, type FrameJob } from './slot-decoder.js';
import type { WordDecoder } from './word-decoder.js';
import type { Workspace } from './workspace.js';

interface Thread {
  worker: Worker;
  waiting: { resolve: () => void; reject: (error: Error) => void }[];
  failure?: Error;
}

/** The threads that decode slots. They all work on one frame, so that more of them need no more frames. */
export class DecoderPool {
  private readonly threads: Thread[];
  private readonly own: SlotDecoder | undefined;

  /** With no workers, `decode` does the work itself. */
  constructor(workspace: Workspace, workers: number, decoder: WordDecoder) {
    this.own = workers === 0 ? new SlotDecoder(decoder) : undefined;
    this.threads = Array.from({ length: workers }, (_, index) => {
      const workerData: Workspace = { ...workspace, thread: index + 1 };
      // A flag of the host program, such as --input-type, may be one that a worker refuses.
      const worker = new Worker(packageFile('#satellite-worker'), { workerData, execArgv: [] });
      const thread: Thread = { worker, waiting: [] };
      worker.on('message', () => thread.waiting.shift()?.resolve());
      worker.on('error', (error) => {
        const failure = new DirdError(message('decodingThreadFailed', { cause: detailOf(error) }));
        thread.failure = failure;
        for (const { reject } of thread.waiting.splice(0)) reject(failure);
      });
      return thread;
    });
  }

  async decode(job: FrameJob): Promise<void> {
    this.own?.work(job);
    await Promise.all(
      this.threads.map(
        ({ worker, waiting, failure }) =>
          new Promise<void>((resolve, reject) => {
            if (failure) return reject(failure);
            waiting.push({ resolve, reject });
            worker.postMessage(job);
          }),
      ),
    );
  }

  async close(): Promise<void> {
    await Promise.all(this.threads.map(({ worker }) => worker.terminate()));
  }
}
