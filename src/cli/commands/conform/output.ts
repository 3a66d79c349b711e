import type { Output } from '../../../io/output.js';
import { sharesStandardOutput } from '../../../io/paths.js';
import { htmlReport } from '../../../conformance/reports/html.js';
import { junitReport } from '../../../conformance/reports/junit.js';
import { closingLines } from '../../../conformance/reports/text.js';
import { exitCodeOf, type SuiteResult } from '../../../conformance/results.js';
import { cardFileOf, type CardFlags } from '../../card-option.js';
import { refuseOverlaps } from '../../overlaps.js';
import { openReport } from '../../reports.js';
import { print, printJson, say, stopSignal, toJson } from '../../terminal.js';

export interface SuiteFlags extends CardFlags {
  profile?: string;
  json?: boolean;
  junit?: string;
  html?: string;
  report?: string;
}

export type Tell = (...lines: string[]) => void;

const REPORTS = { junit: junitReport, html: htmlReport, report: toJson };

/**
 * Opens the reports before `run`, so that a bad path costs no run. `run` tells each script's result; the ending of the
 * text report and the exit code are added here. `readFiles` are the scripts, which no report may replace.
 */
export async function withReports(
  flags: SuiteFlags,
  readFiles: string[],
  run: (tell: Tell, signal: AbortSignal) => Promise<SuiteResult>,
): Promise<void> {
  const written = {
    junitReport: flags.junit,
    htmlReport: flags.html,
    report: flags.report,
    jsonOutput: flags.json ? '-' : undefined,
    recording: flags.record,
  };
  refuseOverlaps({ script: readFiles, profile: flags.profile, cardFile: cardFileOf(flags) }, written);

  const isStdoutTaken = Object.values(written).some(
    (path) => path !== undefined && sharesStandardOutput(path),
  );
  const tell = isStdoutTaken ? say : print;
  const signal = stopSignal();
  const outputs: [Output, (suite: SuiteResult) => string][] = [];
  try {
    for (const [name, render] of Object.entries(REPORTS)) {
      const path = flags[name as keyof typeof REPORTS];
      if (path !== undefined) outputs.push([await openReport(path, signal), render]);
    }
    const suite = await run(tell, signal);
    tell('', ...closingLines(suite));
    process.exitCode = exitCodeOf(suite, signal.aborted);
    if (flags.json) printJson(suite);
    for (const [output, render] of outputs) {
      await output.write([Buffer.from(render(suite))]);
      await output.finish();
    }
  } finally {
    await Promise.all(outputs.map(([output]) => output.close()));
  }
}
