import type { Input } from '../io/input.js';
import {
  openStreamOutput,
  runJob,
  runOnInput,
  type ConversionOptions,
  type Job,
  type JobOptions,
  type RunOptions,
} from '../io/job.js';
import type { Output } from '../io/output.js';
import { startJob } from './start-job.js';
import type { DescrambleJob } from './job.js';
import type { DescrambleOptions } from './options.js';
import type { DescrambleReport } from './report.js';

/** How to descramble a file. `live` defaults to whether the input is a pipe, a device or a URL without a length. */
export interface DescrambleFileOptions extends DescrambleOptions, Omit<ConversionOptions, 'onProgress'> {
  /** Called twice a second. `totalBytes` is absent for live input. */
  onProgress?: (report: DescrambleReport, totalBytes: number | undefined) => void;
  /** @internal Gets the counts once the output is finished, also where the job then rejects for a cut. */
  onFinished?: (report: DescrambleReport) => void;
}

function descrambling(
  input: Input,
  output: Output,
  options: DescrambleOptions,
): Job<DescrambleReport> & Pick<DescrambleJob, 'report'> {
  const { live = input.isLive, ownsThread = false } = options;
  const usesSocket = ownsThread && input.isLive;
  const write = (pieces: Buffer[]): Promise<void> => {
    const { isBulk, mayBlock } = job;
    if (isBulk) input.widen?.();
    return output.write(pieces, { usesSocket, isBulk, mayBlock });
  };
  const job = startJob(write, { ...options, live, splitsPackets: true });
  return {
    bytesRead: () => job.report().bytesRead,
    async readAll() {
      const reading = input.pour(job).then(
        () => void job.end(input.isStopped).catch(() => undefined),
        (error: unknown) => job.abort(error),
      );
      // The job may finish first, as when live input ends with its programme.
      await job.finished.finally(() => {
        input.stop();
        return reading;
      });
    },
    end: () => job.finished,
    abort: (error) => job.abort(error),
    report: () => job.report(),
  };
}

/**
 * Descrambles from one path to another; `-` is standard input or output. Unless the input is live, the output
 * file appears only when it is whole. A file in its place that holds anything else is kept as NAME.~1~,
 * NAME.~2~ or else NAME.~last~, which the next backup replaces; live input takes the next free number instead.
 * `onNotice` is told. The input may be an http: or https: URL; if that is cut off or stalls, what came is kept and
 * the job then rejects. Rejects with a DirdError.
 */
export function descrambleFile(
  inputPath: string,
  outputPath: string,
  options: DescrambleFileOptions = {},
): Promise<DescrambleReport> {
  const { onProgress } = options;
  let job: ReturnType<typeof descrambling>;
  const runOptions: RunOptions<DescrambleReport> = {
    ...options,
    onProgress: onProgress && ((_bytesRead, totalBytes) => onProgress(job.report(), totalBytes)),
  };
  return runJob(
    inputPath,
    (input) => openStreamOutput(outputPath, input, runOptions),
    (input, output) => (job = descrambling(input, output, options)),
    runOptions,
  );
}

/** Runs the job, and leaves it to the caller to finish and close both ends. */
export async function descrambleInto(
  input: Input,
  output: Output,
  options: DescrambleOptions & JobOptions,
): Promise<DescrambleReport> {
  return runOnInput(input, descrambling(input, output, options), options);
}
