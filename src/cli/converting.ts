import type { ConversionOptions } from '../io/conversion.js';
import { UsageError } from '../util/errors.js';
import { STANDARD_STREAM, sharesStandardOutput } from '../io/paths.js';
import { refuseOverlaps } from './overlaps.js';
import { Progress } from './progress.js';
import { openReport } from './reports.js';
import { say, stopSignal, toJson, warn } from './terminal.js';

export interface TellingFlags {
  report?: string;
  json?: boolean;
  quiet?: boolean;
}

export type TellingOptions<Report> = ConversionOptions & { onFinished: (report: Report) => void };

/** Runs a job from one path to another, with its progress, its summary and `--report`. */
export async function convertAndTell<Report>(
  [input, output]: readonly [string, string],
  flags: TellingFlags,
  convert: (options: TellingOptions<Report>) => Promise<Report>,
  summaryOf: (report: Report) => string[],
): Promise<Report> {
  const reportPath = flags.json ? STANDARD_STREAM : flags.report;
  if (flags.json && sharesStandardOutput(output))
    throw new UsageError('--json needs standard output, where the stream goes. Use --report with a file.');
  refuseOverlaps({ input }, { output, report: reportPath });
  const signal = stopSignal();
  // Opened first, so that a wrong path shows before the work and not after it.
  const reportFile = reportPath === undefined ? undefined : await openReport(reportPath, signal);
  const progress = flags.quiet ? undefined : new Progress([{ path: input }]);
  progress?.begin(input);
  let json: string | undefined;
  try {
    return await convert({
      signal,
      onNotice: warn,
      onProgress: progress && ((bytesRead, total) => progress.update(bytesRead, total)),
      onFinished(report) {
        json = toJson(report);
        if (!flags.quiet) say(...summaryOf(report));
      },
    }).finally(async () => {
      if (json === undefined) return;
      await reportFile?.write([Buffer.from(json)]);
      await reportFile?.finish();
    });
  } finally {
    await reportFile?.close();
  }
}
