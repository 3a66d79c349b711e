/** Runs a job as a command: with a line of progress, its notices as warnings, a summary and `--report`. */
import type { JobOptions } from '../io/job.js';
import { STANDARD_STREAM, sharesStandardOutput } from '../io/paths.js';
import { message, type Message } from '../messages/message.js';
import { UsageError } from '../util/errors.js';
import { refuseOverlaps } from './overlaps.js';
import { Progress } from './progress.js';
import { say, stopSignal, toJson, warn } from './terminal.js';

export interface ReportFlags {
  report?: string;
  json?: boolean;
  quiet?: boolean;
}

export type CommandOptions = Omit<JobOptions, 'onProgress'> & { signal: AbortSignal };

/** What every command gives its job. */
export function commandOptions({ quiet }: ReportFlags = {}, signal = stopSignal()): CommandOptions {
  const progress = quiet ? undefined : new Progress();
  return { signal, progress, ownsThread: true, onMessage: warn };
}

export interface CommandJob<Report> {
  options: CommandOptions;
  /** The file for the report as JSON, if one is wanted. */
  reportPath?: string;
  run: (options: CommandOptions & { onFinished: (report: Report) => void }) => Promise<Report>;
  /** Prints the summary. */
  tell?: (report: Report) => void;
}

/** The summary and the report are given as soon as the output is finished, also where the job then fails for a cut. */
export async function runAndTell<Report>({
  options,
  reportPath,
  run,
  tell,
}: CommandJob<Report>): Promise<Report> {
  // The file is opened first, so that a wrong path shows before the work and not after it.
  const reportFile =
    reportPath === undefined
      ? undefined
      : await (await import('./reports.js')).openReport(reportPath, options.signal);
  let finished: Report | undefined;
  const onFinished = (report: Report): void => {
    finished = report;
    tell?.(report);
  };
  try {
    return await run({ ...options, onFinished }).finally(async () => {
      if (finished === undefined) return;
      await reportFile?.write([Buffer.from(toJson(finished))]);
      await reportFile?.finish();
    });
  } finally {
    await reportFile?.close();
  }
}

/** `runAndTell` for a command from `input` to `output` that has `--json` as well as `--report`. */
export function convertAndTell<Report>(
  input: string,
  output: string,
  flags: ReportFlags,
  run: CommandJob<Report>['run'],
  summaryOf: (report: Report) => (string | Message)[],
): Promise<Report> {
  const reportPath = flags.json ? STANDARD_STREAM : flags.report;
  if (flags.json && sharesStandardOutput(output)) throw new UsageError(message('jsonNeedsStandardOutput'));
  refuseOverlaps({ input }, { output, report: reportPath });
  const tell = flags.quiet ? undefined : (report: Report): void => say(...summaryOf(report));
  return runAndTell({ options: commandOptions(flags), reportPath, run, tell });
}
