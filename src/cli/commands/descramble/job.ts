import { systemClock } from '../../../util/clock.js';
import { descrambleFile, type DescrambleFileOptions } from '../../../receiver/descramble-file.js';
import type { DescrambleReport } from '../../../receiver/report.js';
import { Progress } from '../../progress.js';
import { settleV8Soon } from '../../settle-v8.js';
import { damageLines, scrambledLines, totalsLine } from '../../summary.js';
import { say, warn } from '../../terminal.js';

/** Runs one job with its progress and summary. When it is quiet, only what stayed scrambled is told. */
export function descrambleAndTell(
  input: string,
  output: string,
  options: DescrambleFileOptions,
  quiet: boolean,
): Promise<DescrambleReport> {
  const started = systemClock.now();
  settleV8Soon();
  const progress = quiet ? undefined : new Progress([{ path: input }]);
  progress?.begin(input);
  return descrambleFile(input, output, {
    ...options,
    ownsThread: true,
    onNotice: warn,
    onProgress: progress && (({ bytesRead }, total) => progress.update(bytesRead, total)),
    onFinished(report) {
      options.onFinished?.(report);
      if (!quiet) say(totalsLine(report, (systemClock.now() - started) / 1000), ...damageLines(report));
      for (const line of scrambledLines(report)) warn(line);
    },
  });
}
