import { systemClock } from '../../../util/clock.js';
import { descrambleFile } from '../../../receiver/descramble-file.js';
import type { DescrambleOptions } from '../../../receiver/options.js';
import type { DescrambleReport } from '../../../receiver/report.js';
import { commandOptions, runAndTell, type ReportFlags } from '../../job.js';
import { settleV8Soon } from '../../settle-v8.js';
import { damageLines, scrambledLines, totalsLine } from '../../summary.js';
import { say, warn } from '../../terminal.js';

/** One stream of `dird descramble` or `dird-b25`. When it is quiet, only what stayed scrambled is told. */
export function descrambleAndTell(
  input: string,
  output: string,
  { signal, ...settings }: DescrambleOptions & { signal: AbortSignal },
  flags: ReportFlags,
): Promise<DescrambleReport> {
  const started = systemClock.now();
  settleV8Soon();
  return runAndTell<DescrambleReport>({
    options: commandOptions(flags, signal),
    reportPath: flags.report,
    run: (options) => descrambleFile(input, output, { ...settings, ...options }),
    tell(report) {
      if (!flags.quiet) say(totalsLine(report, (systemClock.now() - started) / 1000), ...damageLines(report));
      for (const line of scrambledLines(report)) warn(line);
    },
  });
}
