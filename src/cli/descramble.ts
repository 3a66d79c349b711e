import { UsageError } from '../base/errors.js';
import { Output, isSameFile } from '../base/output.js';
import { descrambleFile, type DescrambleFileOptions } from '../receiver/descramble-file.js';
import type { DescrambleReport } from '../receiver/report.js';
import { cardOptionsFor, parseCardOption, readerFor, type CardFlags } from './card-option.js';
import { damageLines, scrambledLines, totalsLine } from './summary.js';
import { ExitCode, progressLine, say, showProgress, stopSignal, toJson, warn } from './terminal.js';

export interface DescrambleFlags extends CardFlags {
  emm?: boolean;
  stripNull?: boolean;
  threads?: number;
  report?: string;
  quiet?: boolean;
}

/** Runs one job with its progress and summary. When it is quiet, only what stayed scrambled is told. */
export async function descrambleAndTell(
  input: string,
  output: string,
  options: DescrambleFileOptions,
  quiet: boolean,
): Promise<DescrambleReport> {
  const started = performance.now();
  const report = await descrambleFile(input, output, {
    ...options,
    onNotice: warn,
    onProgress: quiet
      ? undefined
      : ({ bytesRead }, total) => showProgress(progressLine(bytesRead, total), total !== undefined),
  });
  if (!quiet) say(totalsLine(report, (performance.now() - started) / 1000), ...damageLines(report));
  for (const line of scrambledLines(report)) warn(line);
  return report;
}

/** No file that the job reads may be written, and none may be written twice. */
async function refuseOverlaps(input: string, output: string, flags: DescrambleFlags): Promise<void> {
  const { kind, target } = parseCardOption(flags);
  const cardFile = kind === 'emulator' ? target.split('?')[0] : '';
  const pairs: [string, [string, number], string, [string | undefined, number]][] = [
    ['input', [input, 0], 'report', [flags.report, 1]],
    ['output', [output, 1], 'report', [flags.report, 1]],
    ['card file', [cardFile, 0], 'report', [flags.report, 1]],
    ['card file', [cardFile, 0], 'output', [output, 1]],
  ];
  for (const [firstName, first, secondName, [path, fd]] of pairs) {
    const bothOnStdout = first[0] === '-' && first[1] === fd && path === '-';
    if (path !== undefined && first[0] !== '' && (bothOnStdout || (await isSameFile(first, [path, fd])))) {
      throw new UsageError(
        `The ${secondName} is the same file as the ${firstName}. Give the ${secondName} another name.`,
      );
    }
  }
}

export async function descramble(input: string, output: string, flags: DescrambleFlags): Promise<void> {
  await refuseOverlaps(input, output, flags);
  const options = {
    ...flags,
    ...(await cardOptionsFor(flags)),
    card: await readerFor(flags),
    signal: stopSignal(),
    startUpMs: performance.now(),
  };
  // Opened first, so that a wrong path shows before the work and not after it.
  const reportFile = flags.report === undefined ? undefined : await Output.open(flags.report);
  try {
    const report = await descrambleAndTell(input, output, options, flags.quiet ?? false);
    await reportFile?.write([Buffer.from(toJson(report))]);
    await reportFile?.finish();
    process.exitCode = report.stillScrambled > 0 ? ExitCode.stillScrambled : ExitCode.done;
  } finally {
    await reportFile?.close();
  }
}
