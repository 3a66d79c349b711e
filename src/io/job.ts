/** The job runner: input, output, progress, abort and report, for every command and export that reads a stream. */
import { message, type Message } from '../messages/message.js';
import type { NoticeOptions } from '../messages/notice.js';
import { StoppedError } from '../util/errors.js';
import { Input, cutButKept, type CutInputError } from './input.js';
import { NotAStreamError } from './not-a-stream.js';
import { Output, type OverwriteOption } from './output.js';
import { onAbort } from '../util/abort.js';

const PROGRESS_INTERVAL_MS = 500;

/** What every job that reads a stream takes. */
export interface JobOptions extends NoticeOptions {
  /** Called twice a second. `totalBytes` is absent for live input. */
  onProgress?: (bytesRead: number, totalBytes: number | undefined) => void;
  /** Stops the job. Live input is flushed and ends normally; a file job fails and leaves no output. */
  signal?: AbortSignal;
  /** @internal A command's line of progress. */
  progress?: ProgressDisplay;
  /** @internal The program has nothing else to do, so the job may keep the calling thread busy and block it. */
  ownsThread?: boolean;
}

/** What every job from one path to another takes. */
export interface ConversionOptions extends JobOptions, OverwriteOption {}

export interface ProgressDisplay {
  begin(path: string): void;
  update(bytesRead: number, totalBytes: number | undefined): void;
  end(): void;
}

/** What the runner takes besides the options that a user gives. */
export interface RunOptions<Report> extends ConversionOptions {
  /** Whether the source cannot wait. The default is what the input shows. */
  live?: boolean;
  /** `signal` ends a file as it ends live input, so that the report covers what has been read. */
  keepsPartialReport?: boolean;
  /** Takes a cut connection, in place of a rejection, if anything came before the cut. */
  onCut?: (cut: CutInputError) => void;
  /** Gets the report once the output is finished, also where the job then rejects for a cut. */
  onFinished?: (report: Report) => void;
}

/** The work on one input. */
export interface Job<Report> {
  bytesRead(): number;
  /** Reads `input` to its end, or until it is stopped. */
  readAll(input: Input): Promise<void>;
  /** Writes the rest. Throws if the input has given nothing of use. */
  end(): Report | Promise<Report>;
  /** For a job that goes on after its input has stopped. It then decides for itself whether `readAll` rejects. */
  abort?(error: Error): void;
  /** Says what is lost when a file is stopped half way. The default is the output. */
  readonly stopMessage?: Message;
}

/** Where a job writes. */
export interface JobOutput {
  readonly name: string | Message;
  finish(): Promise<void>;
  /** Removes what has not been finished. */
  close(): Promise<void>;
}

/** A job whose input goes into `reader`. */
export function readerJob<Report>(
  reader: { readonly bytesRead: number; readAll(input: Input): Promise<void> },
  end: Job<Report>['end'],
): Job<Report> {
  return { bytesRead: () => reader.bytesRead, readAll: (input) => reader.readAll(input), end };
}

/**
 * Opens the output of a stream. That of live input is written in place, so that a killed recording keeps what it has.
 * @internal
 */
export function openStreamOutput(
  path: string,
  input: Input,
  { live = input.isLive, onNotice, onMessage, overwrite, signal }: RunOptions<never>,
  { inPlace = live } = {},
): Promise<Output> {
  const options = { inPlace, isLive: live, onNotice, onMessage, overwrite, signal };
  return Output.openForStream(path, input.path, options);
}

/**
 * Runs a job on an open input, with its progress and `signal`. The caller takes any cut, and closes both ends.
 * @internal
 */
export async function runOnInput<Report>(
  input: Input,
  job: Job<Report>,
  { live = input.isLive, keepsPartialReport, onCut, onProgress, progress, signal }: RunOptions<Report>,
): Promise<Report> {
  let stopped: StoppedError | undefined;
  const stopListening = onAbort(signal, () => {
    if (!live && !keepsPartialReport) {
      stopped = new StoppedError(job.stopMessage ?? message('stoppedWithoutOutput'));
      job.abort?.(stopped);
    }
    input.stop();
  });
  const tellProgress = (): void => {
    progress?.update(job.bytesRead(), input.size);
    onProgress?.(job.bytesRead(), input.size);
  };
  progress?.begin(input.path);
  const timer = (progress ?? onProgress) && setInterval(tellProgress, PROGRESS_INTERVAL_MS);
  let isRead = false;
  try {
    await job.readAll(input);
    if (stopped && !job.abort) throw stopped;
    isRead = true;
    // Files that are read between two ticks of the timer count for the speed too.
    progress?.update(job.bytesRead(), input.size);
    const cut = onCut && job.bytesRead() > 0 ? input.takeCut() : undefined;
    if (cut) onCut?.(cut);
    return await job.end();
  } catch (error) {
    // A cut explains input that is too short to give anything, and must hide no other failure.
    const cut = input.takeCut();
    throw cut && (isRead || error instanceof NotAStreamError) ? cut : error;
  } finally {
    clearInterval(timer);
    progress?.end();
    stopListening();
  }
}

/**
 * Runs a job from a file, a pipe, a device, a URL or `-` to the output that `openOutput` gives, if it gives one.
 * If a URL is cut off, what came is kept, `onFinished` is told, and the job then rejects.
 */
export async function runJob<Report, Target extends JobOutput | undefined>(
  inputPath: string,
  openOutput: (input: Input) => Target | Promise<Target>,
  startJob: (input: Input, output: Target) => Job<Report>,
  options: RunOptions<Report>,
): Promise<Report> {
  const input = await Input.open(inputPath, options.signal);
  let output: Target | undefined;
  try {
    output = await openOutput(input);
    const report = await runOnInput(input, startJob(input, output), options);
    const cut = input.takeCut();
    await output?.finish();
    options.onFinished?.(report);
    if (cut) throw output ? cutButKept(cut, output.name) : cut;
    return report;
  } finally {
    await Promise.all([input.close(), output?.close()]);
  }
}
