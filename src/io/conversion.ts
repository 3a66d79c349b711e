import type { Input } from './input.js';
import { openStreamOutput, runJob, type Job, type RunOptions } from './job.js';
import { WriteQueue } from './write-queue.js';

/** Runs a job that writes through a WriteQueue. Unless the input is live, the output appears only when it is whole. */
export function convertFile<Report>(
  inputPath: string,
  outputPath: string,
  startJob: (queue: WriteQueue) => Job<Report>,
  options: RunOptions<Report>,
): Promise<Report> {
  const openQueue = async (input: Input): Promise<WriteQueue> =>
    new WriteQueue(await openStreamOutput(outputPath, input, options), () => input.stop());
  const startQueued = (input: Input, queue: WriteQueue): Job<Report> => {
    const job = startJob(queue);
    return {
      bytesRead: () => job.bytesRead(),
      // A failure to write stops the input, so it has to show before the job finds that input too short.
      readAll: () => job.readAll(input).then(() => queue.drain()),
      end: () => job.end(),
    };
  };
  return runJob(inputPath, openQueue, startQueued, options);
}
