import { convertFile, type ConversionOptions, type Converter } from '../io/conversion.js';
import { DirdError, UsageError } from '../util/errors.js';
import type { WriteQueue } from '../io/write-queue.js';
import { RunReader, type RunHandler } from '../io/run-reader.js';
import { TLV_FORMAT } from '../mmt/packet.js';
import { MmtRemuxer, SERVICE_LIMIT } from './mmt-to-ts/remuxer.js';
import type { RemuxReport } from './mmt-to-ts/report.js';
import { PcapExtractor } from './pcap/extractor.js';
import type { PcapReport } from './pcap/report.js';

/** About half a second of 4K. */
const SCRAMBLED_NOTICE_PACKETS = 1000;

export interface RemuxOptions extends ConversionOptions {
  /** The IDs of the services to keep. The default is all. */
  services?: readonly number[];
  /** @internal Gets the counts once the output is finished, also where the job then rejects for a cut. */
  onFinished?: (report: RemuxReport) => void;
}

export interface PcapOptions extends ConversionOptions {
  services?: readonly number[];
  pids?: readonly number[];
  onFinished?: (report: PcapReport) => void;
}

/** The input is scrambled, so that it has given nothing. */
export class ScrambledInputError extends DirdError {
  override readonly name: string = 'ScrambledInputError';
}

export const SCRAMBLED_CURE =
  'Open a test stream with "dird descramble" first. A real 4K or 8K broadcast has to be recorded clear, since dird cannot open it.';

function runConverter<Report>(outbox: WriteQueue, onRun: RunHandler, end: () => Report): Converter<Report> {
  const reader = new RunReader(onRun, outbox);
  return {
    get bytesRead() {
      return reader.bytesRead;
    },
    readAll: (input) => reader.readAll(input),
    end() {
      reader.end();
      return end();
    },
  };
}

const hasFrames = ({ streams }: RemuxReport['services'][number]): boolean =>
  streams.some(({ frames }) => frames > 0);

function refuseEmpty({ services, serviceIds, scrambled }: RemuxReport, wanted: readonly number[]): void {
  const missing = wanted.find((serviceId) => !serviceIds.includes(serviceId));
  if (missing !== undefined && serviceIds.length > 0)
    throw new DirdError(`The input has no service ${missing}. Choose from: ${serviceIds.join(', ')}.`);
  if (services.some(hasFrames)) return;
  if (scrambled > 0) throw new ScrambledInputError(`The input is scrambled. ${SCRAMBLED_CURE}`);
  if (serviceIds.length === 0)
    throw new DirdError('The input has no MP table, so it names no service. For its IP packets, add --pcap.');
  if (services.every(({ streams }) => streams.length === 0))
    throw new DirdError('The input has no HEVC picture and no AAC sound. "dird inspect" shows what it has.');
  throw new DirdError(
    'The input has no frame that can be played: it is too short, lacks its timestamps, or was opened with a wrong key. "dird check" tells more.',
  );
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
  const { services = [], onNotice } = options;
  if (new Set(services).size > SERVICE_LIMIT)
    throw new UsageError(`A TS has room for ${SERVICE_LIMIT} services. Choose fewer.`);
  const makeConverter = (outbox: WriteQueue): Converter<RemuxReport> => {
    const remuxer = new MmtRemuxer(outbox.add, { services });
    let isTold = false;
    const onRun: RunHandler = (bytes, start, end, format) => {
      if (format !== TLV_FORMAT)
        throw new DirdError(
          'The input is a transport stream already, and not MMT/TLV. For its IP packets, add --pcap. To keep some of its services, use "dird descramble --service".',
        );
      remuxer.feedRun(bytes, start, end);
      remuxer.flush();
      if (isTold || remuxer.scrambledPackets < SCRAMBLED_NOTICE_PACKETS) return;
      isTold = true;
      onNotice?.('The input is scrambled here. What is scrambled is left out.');
    };
    return runConverter(outbox, onRun, () => {
      const report = remuxer.end();
      refuseEmpty(report, services);
      return report;
    });
  };
  return convertFile(inputPath, outputPath, makeConverter, options);
}

/** As `remuxFile`, but writes the IP packets of a TLV or ULE stream as a pcap file. */
export function extractPcap(
  inputPath: string,
  outputPath: string,
  options: PcapOptions = {},
): Promise<PcapReport> {
  const makeConverter = (outbox: WriteQueue): Converter<PcapReport> => {
    const extractor = new PcapExtractor(outbox.add, options);
    const onRun: RunHandler = (...run) => {
      extractor.feedRun(...run);
      extractor.flush();
    };
    return runConverter(outbox, onRun, () => extractor.end());
  };
  return convertFile(inputPath, outputPath, makeConverter, options);
}
