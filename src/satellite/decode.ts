import { availableParallelism } from 'node:os';
import { z } from 'zod';
import { convertFile } from '../io/conversion.js';
import { readerJob, type ConversionOptions, type Job } from '../io/job.js';
import { message } from '../messages/message.js';
import { UsageError } from '../util/errors.js';
import { headOf } from '../io/file-bytes.js';
import type { WriteQueue } from '../io/write-queue.js';
import { Output } from '../io/output.js';
import { isSameFile } from '../io/paths.js';
import { checkOptions } from './options.js';
import { FrameRing } from './receive/frame-ring.js';
import { PLOT_START, Plot } from './receive/plot.js';
import { DecoderPool } from './receive/pool.js';
import { Receiver } from './receive/receiver.js';
import { WordDecoder } from './receive/word-decoder.js';
import { enter, openWorkspace } from './receive/workspace.js';
import type { SatelliteDecodeReport } from './report.js';
import { STREAM_LIMIT } from './tmcc.js';
import { UNITS } from './frame.js';

/** More threads gain nothing, since the thread that reads then sets the pace. */
const USUAL_THREADS = 6;

/** How to decode a satellite signal. */
export interface SatelliteDecodeOptions extends ConversionOptions {
  /** The relative number of the stream to write. The default is the lowest. */
  stream?: number;
  /** Worker threads. The default is one for each core, up to 6, and none on one core. */
  threads?: number;
  /** A file to draw the constellation in, as SVG. */
  plot?: string;
  /** @internal Gets the counts once the output is finished, also where the job then rejects for a cut. */
  onFinished?: (report: SatelliteDecodeReport) => void;
}

const OPTIONS = z.object({
  stream: z.int().min(0).lt(STREAM_LIMIT).optional(),
  threads: z.int().min(0).max(UNITS).optional(),
  plot: z.string().optional(),
});

function openPlot(
  path: string,
  inputPath: string,
  outputPath: string,
  { onNotice, onMessage, overwrite, signal }: ConversionOptions,
): Promise<Output> {
  if (isSameFile([inputPath, 0], [path, 1]) || isSameFile([outputPath, 1], [path, 1]) || path === outputPath)
    throw new UsageError(message('plotIsInputOrOutput'));
  return Output.open(path, {
    onNotice,
    onMessage,
    overwrite,
    signal,
    isOwn: async (old) => (await headOf(old)).startsWith(PLOT_START),
  });
}

/**
 * Turns the symbols of ISDB-S3, as little-endian float32 I and Q, into the TS or TLV stream that they carry. It finds
 * frame, carrier and modes by itself. Paths are as for `remuxFile`. Rejects with a DirdError.
 */
export async function decodeSatellite(
  inputPath: string,
  outputPath: string,
  options: SatelliteDecodeOptions = {},
): Promise<SatelliteDecodeReport> {
  checkOptions(OPTIONS, options);
  const cores = availableParallelism();
  const { threads = cores > 1 ? Math.min(cores, USUAL_THREADS) : 0 } = options;
  const plotFile =
    options.plot === undefined ? undefined : await openPlot(options.plot, inputPath, outputPath, options);
  let pool: DecoderPool | undefined;
  const startJob = (queue: WriteQueue): Job<SatelliteDecodeReport> => {
    const workspace = openWorkspace(threads);
    const decoder = new WordDecoder(enter(workspace));
    const plot = plotFile && new Plot();
    pool = new DecoderPool(workspace, threads, decoder);
    const receiver = new Receiver(decoder, pool, queue, { ...options, plot });
    const ring = new FrameRing(decoder.thread.buffer, receiver);
    return readerJob(ring, async () => {
      await ring.end();
      const report = receiver.report(ring.bytesRead);
      await plotFile?.write([Buffer.from(plot?.svg ?? '')]);
      await plotFile?.finish();
      return report;
    });
  };
  try {
    return await convertFile(inputPath, outputPath, startJob, options);
  } finally {
    await Promise.all([pool?.close(), plotFile?.close()]);
  }
}
