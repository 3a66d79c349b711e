import { readerJob, type JobOptions } from '../../io/job.js';
import { shownPath } from '../../io/paths.js';
import { DirdError, StoppedError } from '../../util/errors.js';
import { analyseFile, plainJson } from '../analyse-file.js';
import { Checker } from './checker.js';
import type { Findings } from './findings.js';

/** A recording that has been read to its end. */
export interface CheckedRecording extends Findings {
  /** The path as it was given. A URL has no user or password here. */
  path: string;
}

/** A recording that is missing, is no stream, or could not be read to its end. */
export interface UnreadableRecording {
  /** The path as it was given. A URL has no user or password here. */
  path: string;
  /** Tells this result from a CheckedRecording. */
  verdict: 'unreadable';
  /** The cause and the cure, in English. */
  error: string;
}

/** One entry of what `dird check --json` gives. */
export type CheckResult = CheckedRecording | UnreadableRecording;

export function unreadable(path: string, { message }: DirdError): UnreadableRecording {
  return { path: shownPath(path), verdict: 'unreadable', error: message };
}

/** How to check a recording. */
export interface CheckOptions extends JobOptions {
  /** @internal Gets the error behind the verdict 'unreadable', for the command to translate. */
  onUnreadable?: (error: DirdError) => void;
}

/**
 * Says whether one recording is sound, as `dird check --json` does. It needs no card. The path may be a file, a pipe,
 * an http: or https: URL, or `-` for standard input. What cannot be read is a result, with the verdict 'unreadable'.
 * It rejects with a DirdError only if `signal` stops it before a file's end; live input is judged by what has come.
 */
export async function checkFile(path: string, options: CheckOptions = {}): Promise<CheckResult> {
  try {
    const findings = await analyseFile(
      path,
      () => {
        const checker = new Checker();
        return readerJob(checker.reader, () => checker.end());
      },
      options,
    );
    return plainJson({ path: shownPath(path), ...findings });
  } catch (error) {
    if (!(error instanceof DirdError) || error instanceof StoppedError) throw error;
    options.onUnreadable?.(error);
    return unreadable(path, error);
  }
}
