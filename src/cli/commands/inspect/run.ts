import { inspectFile } from '../../../analysis/inspect/inspect-file.js';
import type { RegionName } from '../../../tables/region.js';
import { inspectionLines } from './output.js';
import { commandOptions } from '../../job.js';
import { reportFailure } from '../../run.js';
import { collectGarbageSooner } from '../../settle-v8.js';
import { print, printJson } from '../../terminal.js';

/** Ctrl-C or a cut connection ends the reading, and the report covers what has come. */
export async function inspect(path: string, flags: { json?: boolean; region?: RegionName }): Promise<void> {
  collectGarbageSooner();
  const options = {
    ...commandOptions(),
    region: flags.region,
    keepsPartialReport: true,
    onCut: (cut: Error) => (process.exitCode = reportFailure('dird', cut)),
  };
  const inspection = await inspectFile(path, options);
  if (flags.json) printJson(inspection);
  else print(...inspectionLines(inspection));
}
