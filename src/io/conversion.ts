import type { NoticeOptions } from '../messages/notice.js';
import { DirdError } from '../util/errors.js';
import { Input, cutButKept } from './input.js';
import { WriteQueue } from './write-queue.js';
import { Output, type OverwriteOption } from './output.js';

const PROGRESS_INTERVAL_MS = 500;

/** What every job from one path to another takes. */
export interface ConversionOptions extends OverwriteOption, NoticeOptions {
  /** Called twice a second. `totalBytes` is absent for live input. */
  onProgress?: (bytesRead: number, totalBytes: number | undefined) => void;
  /** Stops the job. Live input is flushed and ends normally; a file job fails and leaves no output. */
  signal?: AbortSignal;
}

/** One kind of job. */
export interface Converter<Report> {
  readonly bytesRead: number;
  /** Reads `input` to its end, or until it is stopped. */
  readAll(input: Input): Promise<void>;
  /** Writes the rest. Throws if the input has given nothing. */
  end(): Report | Promise<Report>;
}

/**
 * Runs a converter between two paths; `-` is standard input or output. Unless the input is live, the output appears
 * only when it is whole. If a URL is cut off, what came is kept, `onFinished` is told, and the job then rejects.
 */
export async function convertFile<Report>(
  inputPath: string,
  outputPath: string,
  makeConverter: (outbox: WriteQueue) => Converter<Report>,
  options: ConversionOptions & { onFinished?: (report: Report) => void },
): Promise<Report> {
  const { onProgress, onNotice, onMessage, overwrite, signal, onFinished } = options;
  const input = await Input.open(inputPath, signal);
  const stop = (): void => input.stop();
  let output: Output | undefined;
  let outbox: WriteQueue | undefined;
  let timer: NodeJS.Timeout | undefined;
  try {
    output = await Output.openForStream(outputPath, inputPath, {
      inPlace: input.isLive,
      onNotice,
      onMessage,
      overwrite,
      signal,
    });
    outbox = Object.assign(new WriteQueue(output), { onFailure: stop });
    const converter = makeConverter(outbox);
    timer =
      onProgress && setInterval(() => onProgress(converter.bytesRead, input.size), PROGRESS_INTERVAL_MS);
    if (signal?.aborted) stop();
    signal?.addEventListener('abort', stop);
    await converter.readAll(input);
    await outbox.drain();
    if (signal?.aborted && !input.isLive)
      throw new DirdError('Stopped before the end; the output was not kept.');
    const cut = input.takeCut();
    const report = await (async () => converter.end())().catch((error: unknown) => {
      // A cut explains input that is too short to give anything.
      throw cut ?? error;
    });
    await outbox.drain();
    await output.finish();
    onFinished?.(report);
    if (cut) throw cutButKept(cut, output.name);
    return report;
  } finally {
    clearInterval(timer);
    signal?.removeEventListener('abort', stop);
    await outbox?.drain().catch(() => undefined);
    await Promise.all([input.close(), output?.close()]);
  }
}
