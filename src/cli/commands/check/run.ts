import { DirdError, StoppedError } from '../../../util/errors.js';
import { message } from '../../../messages/message.js';
import { someRecordingsAt, type Recording } from '../../../io/recordings.js';
import {
  checkFile,
  unreadable,
  type CheckOptions,
  type CheckResult,
} from '../../../analysis/check/check-file.js';
import type { CheckVerdict } from '../../../analysis/check/findings.js';
import { adviceFor, checkLine } from './output.js';
import { Progress } from '../../progress.js';
import { commandOptions } from '../../job.js';
import { collectGarbageSooner } from '../../settle-v8.js';
import { ExitCode, print, printJson, say } from '../../terminal.js';

/** The first verdict here that any recording has decides the exit code. */
const EXIT_CODES: [CheckVerdict, number][] = [
  ['unreadable', ExitCode.failed],
  ['scrambled', ExitCode.stillScrambled],
  ['damaged', ExitCode.damaged],
];

/** Gives undefined for a file that was stopped half way, since the rest of it is unknown. */
async function checkOne(
  { path, failure }: Recording,
  options: CheckOptions,
): Promise<CheckResult | undefined> {
  if (options.signal?.aborted) return undefined;
  if (failure) return unreadable(path, failure);
  return checkFile(path, options).catch((error: unknown) => {
    if (!(error instanceof StoppedError)) throw error;
    return undefined;
  });
}

export async function check(paths: string[], flags: { json?: boolean }): Promise<void> {
  const recordings = someRecordingsAt(paths);
  collectGarbageSooner();
  const options = { ...commandOptions(), progress: new Progress(recordings) };
  const results: CheckResult[] = [];
  for (const recording of recordings) {
    let { failure } = recording;
    const result = await checkOne(recording, { ...options, onUnreadable: (error) => (failure = error) });
    if (!result) break;
    results.push(result);
    if (!flags.json) print(checkLine(result, failure));
  }
  if (flags.json) printJson(results);
  else say(...adviceFor(results));
  if (results.length < recordings.length)
    throw new DirdError(message('checkStopped', { done: results.length, total: recordings.length }));
  const [, code = ExitCode.done] =
    EXIT_CODES.find(([worst]) => results.some(({ verdict }) => verdict === worst)) ?? [];
  process.exitCode = code;
}
