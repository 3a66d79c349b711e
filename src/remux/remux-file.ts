import { convertFile } from '../io/conversion.js';
import { readerJob, type ConversionOptions, type Job, type RunOptions } from '../io/job.js';
import { message } from '../messages/message.js';
import { notify } from '../messages/notice.js';
import { DirdError, UsageError } from '../util/errors.js';
import type { WriteQueue } from '../io/write-queue.js';
import { RunReader, type RunHandler } from '../io/run-reader.js';
import { TLV_FORMAT } from '../mmt/packet.js';
import { MmtRemuxer, SERVICE_LIMIT } from './mmt-to-ts/remuxer.js';
import type { RemuxReport } from './mmt-to-ts/report.js';
import { PcapExtractor } from './pcap/extractor.js';
import type { PcapReport } from './pcap/report.js';
import type { PcapOptions } from './pcap/source.js';

/** The user is told once this many scrambled packets have come, which is about half a second of 4K. */
const SCRAMBLED_NOTICE_PACKETS = 1000;

/** How to turn MMT/TLV into a TS. */
export interface RemuxOptions extends ConversionOptions {
  /** The IDs of the services to keep. The default is all. */
  services?: readonly number[];
  /** @internal Gets the counts once the output is finished, also where the job then rejects for a cut. */
  onFinished?: (report: RemuxReport) => void;
}

/** The input is scrambled, so that it has given nothing. */
export class ScrambledInputError extends DirdError {
  override readonly name: string = 'ScrambledInputError';
}

function framingJob<Report>(queue: WriteQueue, onRun: RunHandler, end: () => Report): Job<Report> {
  const reader = new RunReader(onRun, queue);
  return readerJob(reader, () => {
    reader.end();
    return end();
  });
}

const hasFrames = ({ streams }: RemuxReport['services'][number]): boolean =>
  streams.some(({ frames }) => frames > 0);

function refuseEmpty({ services, serviceIds, scrambled }: RemuxReport, wanted: readonly number[]): void {
  const missing = wanted.find((serviceId) => !serviceIds.includes(serviceId));
  if (missing !== undefined && serviceIds.length > 0)
    throw new DirdError(message('remuxServiceAbsent', { serviceId: missing, serviceIds }));
  if (services.some(hasFrames)) return;
  if (scrambled > 0)
    throw new ScrambledInputError(message('inputScrambled', { cure: message('scrambledInputCure') }));
  if (serviceIds.length === 0) throw new DirdError(message('inputWithoutMpTable'));
  if (services.every(({ streams }) => streams.length === 0))
    throw new DirdError(message('inputWithoutHevcOrAac'));
  throw new DirdError(message('inputWithoutFrames'));
}

/**
 * Turns clear MMT/TLV into a TS. `-` is standard input or output, and the input may be an http: or https: URL. Unless
 * the input is live, the output file appears only when it is whole. Rejects with a DirdError.
 */
export async function remuxFile(
  inputPath: string,
  outputPath: string,
  options: RemuxOptions = {},
): Promise<RemuxReport> {
  const { services = [] } = options;
  if (new Set(services).size > SERVICE_LIMIT)
    throw new UsageError(message('tooManyServicesForTs', { limit: SERVICE_LIMIT }));
  const startJob = (queue: WriteQueue): Job<RemuxReport> => {
    const remuxer = new MmtRemuxer(queue.add, { services });
    let isTold = false;
    const onRun: RunHandler = (bytes, start, end, format) => {
      if (format !== TLV_FORMAT) throw new DirdError(message('inputIsTsAlready'));
      remuxer.feedRun(bytes, start, end);
      remuxer.flush();
      if (isTold || remuxer.scrambledPackets < SCRAMBLED_NOTICE_PACKETS) return;
      isTold = true;
      notify(options, message('scrambledPartLeftOut'));
    };
    return framingJob(queue, onRun, () => {
      const report = remuxer.end();
      refuseEmpty(report, services);
      return report;
    });
  };
  return convertFile(inputPath, outputPath, startJob, options);
}

/** As `remuxFile`, but writes the IP packets of a TLV or ULE stream as a pcap file. */
export function extractPcap(
  inputPath: string,
  outputPath: string,
  options: PcapOptions & RunOptions<PcapReport> = {},
): Promise<PcapReport> {
  const startJob = (queue: WriteQueue): Job<PcapReport> => {
    const extractor = new PcapExtractor(queue.add, options);
    const onRun: RunHandler = (...run) => {
      extractor.feedRun(...run);
      extractor.flush();
    };
    return framingJob(queue, onRun, () => extractor.end());
  };
  return convertFile(inputPath, outputPath, startJob, options);
}
