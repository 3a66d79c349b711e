import { DirdError } from '../util/errors.js';
import { Input, cutButKept } from '../io/input.js';
import { Output, type OverwriteOption } from '../io/output.js';
import { NotAStreamError } from '../io/not-a-stream.js';
import { startJob } from './start-job.js';
import type { DescrambleOptions } from './options.js';
import type { DescrambleReport } from './report.js';

const PROGRESS_INTERVAL_MS = 500;

/** How to descramble a file. `live` defaults to whether the input is a pipe, a device or a URL without a length. */
export interface DescrambleFileOptions extends DescrambleOptions, OverwriteOption {
  /** Called twice a second. `totalBytes` is absent for live input. */
  onProgress?: (report: DescrambleReport, totalBytes: number | undefined) => void;
  /** Stops the job. Live input is flushed and ends normally; a file job fails and leaves no output. */
  signal?: AbortSignal;
  /** @internal Gets the counts once the output is finished, also where the job then rejects for a cut. */
  onFinished?: (report: DescrambleReport) => void;
}

/**
 * Descrambles from one path to another; `-` is standard input or output. Unless the input is live, the output
 * file appears only when it is whole. A file in its place that holds anything else is kept as NAME.~1~,
 * NAME.~2~ or else NAME.~last~, which the next backup replaces; live input takes the next free number instead.
 * `onNotice` is told. The input may be an http: or https: URL; if that is cut off or stalls, what came is kept and
 * the job then rejects. Rejects with a DirdError.
 */
export async function descrambleFile(
  inputPath: string,
  outputPath: string,
  options: DescrambleFileOptions = {},
): Promise<DescrambleReport> {
  const input = await Input.open(inputPath, options.signal);
  let output: Output | undefined;
  try {
    const live = options.live ?? input.isLive;
    output = await Output.openForStream(outputPath, inputPath, {
      inPlace: live,
      onNotice: options.onNotice,
      signal: options.signal,
      overwrite: options.overwrite,
    });
    const report = await descrambleInto(input, output, { ...options, live });
    const cut = input.takeCut();
    await output.finish();
    options.onFinished?.(report);
    if (cut) throw cutButKept(cut, output.name);
    return report;
  } finally {
    await Promise.all([input.close(), output?.close()]);
  }
}

/** Runs the job, and leaves it to the caller to finish and close both ends. */
export async function descrambleInto(
  input: Input,
  output: Output,
  options: DescrambleFileOptions,
): Promise<DescrambleReport> {
  const { onProgress, signal, live } = options;
  const usesSocket = options.ownsThread === true && input.isLive;
  const write = (pieces: Buffer[]): Promise<void> => {
    const { isBulk, mayBlock } = job;
    if (isBulk) input.widen?.();
    return output.write(pieces, { usesSocket, isBulk, mayBlock });
  };
  const job = startJob(write, { ...options, splitsPackets: true });
  const stop = (): void =>
    live ? input.stop() : job.abort(new DirdError('Stopped before the end; the output was not kept.'));
  if (signal?.aborted) stop();
  signal?.addEventListener('abort', stop);
  const progress =
    onProgress && setInterval(() => onProgress(job.report(), input.size), PROGRESS_INTERVAL_MS);
  const reading = input.pour(job).then(
    () => void job.end(input.isStopped).catch(() => undefined),
    (error: unknown) => job.abort(error),
  );
  try {
    return await job.finished;
  } catch (error) {
    // A cut explains a stream that is too short to be one, and must hide no other failure.
    const cut = input.takeCut();
    throw cut && error instanceof NotAStreamError ? cut : error;
  } finally {
    clearInterval(progress);
    signal?.removeEventListener('abort', stop);
    input.stop();
    await reading;
  }
}
