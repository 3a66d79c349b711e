import { CutInputError, Input } from '../../../io/input.js';
import { Inspector } from '../../../analysis/inspect/inspector.js';
import type { RegionName } from '../../../tables/region.js';
import { inspectionLines } from './output.js';
import { readWithProgress } from '../../reading.js';
import { reportFailure } from '../../run.js';
import { collectGarbageSooner } from '../../settle-v8.js';
import { print, printJson, stopSignal, warn } from '../../terminal.js';

/** Ctrl-C or a cut connection ends the reading, and the report covers what has come. */
export async function inspect(path: string, flags: { json?: boolean; region?: RegionName }): Promise<void> {
  collectGarbageSooner();
  const inspector = new Inspector(flags.region);
  const input = await Input.open(path);
  await readWithProgress(input, inspector.reader, stopSignal()).catch((error: unknown) => {
    if (!(error instanceof CutInputError) || inspector.reader.bytesRead === 0) throw error;
    process.exitCode = reportFailure('dird', error);
  });
  const inspection = inspector.end();
  if (inspector.hasForgotten)
    warn('The tables list more than dird keeps of one stream, so some services or programmes are left out.');
  if (flags.json) printJson(inspection);
  else print(...inspectionLines(inspection));
}
