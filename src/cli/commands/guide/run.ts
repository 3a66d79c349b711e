import { collectGuide } from '../../../analysis/guide/read-guide.js';
import { xmltvOf } from '../../../analysis/guide/xmltv.js';
import type { RegionName } from '../../../tables/region.js';
import { commandOptions } from '../../job.js';
import { reportFailure } from '../../run.js';
import { collectGarbageSooner } from '../../settle-v8.js';
import { printPiece } from '../../terminal.js';
import { jsonOf, textOf } from './output.js';

export interface GuideFlags {
  json?: boolean;
  xmltv?: boolean;
  region?: RegionName;
  timeout: number;
}

/** The output is written in pieces of this many characters. */
const WRITE_LENGTH = 1 << 15;

function printAll(pieces: Iterable<string>): void {
  let text = '';
  for (const piece of pieces) {
    text += piece;
    if (text.length < WRITE_LENGTH) continue;
    if (!printPiece(text)) return;
    text = '';
  }
  printPiece(text);
}

/** An input that fails costs only its own programmes. Ctrl-C ends the reading, and the guide has what has come. */
export async function guide(named: string[], flags: GuideFlags): Promise<void> {
  const { region, timeout } = flags;
  const options = { ...commandOptions(), region, timeout, keepsPartialReport: true };
  collectGarbageSooner();
  const services = await collectGuide(named, options, (error) => {
    process.exitCode = reportFailure('dird', error);
  });
  if (services) printAll((flags.json ? jsonOf : flags.xmltv ? xmltvOf : textOf)(services));
}
