import { DirdError } from '../../../util/errors.js';
import { Input } from '../../../io/input.js';
import { shownPath } from '../../../io/paths.js';
import { someRecordingsAt, type Recording } from '../../../io/recordings.js';
import { Checker } from '../../../analysis/check/checker.js';
import type { Verdict } from '../../../analysis/check/findings.js';
import { adviceFor, checkLine, type Checked } from './output.js';
import { Progress } from '../../progress.js';
import { readWithProgress } from '../../reading.js';
import { collectGarbageSooner } from '../../settle-v8.js';
import { ExitCode, print, printJson, say, stopSignal } from '../../terminal.js';

/** From the worst on. */
const EXIT_CODES: [Verdict, number][] = [
  ['unreadable', ExitCode.failed],
  ['scrambled', ExitCode.stillScrambled],
  ['damaged', ExitCode.damaged],
];

/** Undefined for a file that was stopped half way, which says nothing about the rest of it. */
async function checkOne(
  { path, failure }: Recording,
  progress: Progress,
  signal: AbortSignal,
): Promise<Checked | undefined> {
  try {
    if (failure) throw failure;
    const input = await Input.open(path);
    const checker = new Checker();
    await readWithProgress(input, checker.reader, signal, undefined, progress);
    return signal.aborted && !input.isLive ? undefined : { path: shownPath(path), ...checker.end() };
  } catch (error) {
    if (!(error instanceof DirdError)) throw error;
    return { path: shownPath(path), verdict: 'unreadable', error: error.message };
  }
}

export async function check(paths: string[], flags: { json?: boolean }): Promise<void> {
  const recordings = someRecordingsAt(paths);
  collectGarbageSooner();
  const progress = new Progress(recordings);
  const signal = stopSignal();
  const results: Checked[] = [];
  for (const recording of recordings) {
    const result = signal.aborted ? undefined : await checkOne(recording, progress, signal);
    if (!result) break;
    results.push(result);
    if (!flags.json) print(checkLine(result));
  }
  if (flags.json) printJson(results);
  else say(...adviceFor(results));
  if (results.length < recordings.length)
    throw new DirdError(
      `Stopped after ${results.length} of ${recordings.length} recordings. The rest were not checked.`,
    );
  const [, code = ExitCode.done] =
    EXIT_CODES.find(([worst]) => results.some(({ verdict }) => verdict === worst)) ?? [];
  process.exitCode = code;
}
