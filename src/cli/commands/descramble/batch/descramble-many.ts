/** `descramble --out-dir` and `--in-place`: the order of the work, and what is told of it. */
import { mkdir } from 'node:fs/promises';
import { dirname, join, sep } from 'node:path';
import { DirdError, UsageError, asMessage, attempt } from '../../../../util/errors.js';
import { withReadableNames } from '../../../../io/file-names.js';
import { isUrl, realPathOf, shownPath, STANDARD_STREAM, statIfThere } from '../../../../io/paths.js';
import { recordingsAt, type Recording } from '../../../../io/recordings.js';
import { Message, message, type MessageValue } from '../../../../messages/message.js';
import { SharedKeys } from '../../../../keys/shared-keys.js';
import { checkOptions } from '../../../../receiver/options.js';
import { refuseOverlaps } from '../../../overlaps.js';
import { Progress } from '../../../progress.js';
import { reportFailure } from '../../../run.js';
import { damageLines, scrambledLines } from '../../../summary.js';
import { ExitCode, say, warn } from '../../../terminal.js';
import { GrowthWatcher } from './growth.js';
import { descrambleInPlace } from './in-place.js';
import { OutDir, identityOf } from './out-dir.js';
import type { Outcome, Work } from './work.js';

/** Without `outDir`, the files are descrambled in place. */
export interface BatchFlags {
  outDir?: string;
  quiet?: boolean;
  report?: string;
  record?: string;
}

/** One file, however often it was named. */
interface Entry extends Recording {
  aliases: string[];
}

const realFolder = (path: string): string => join(realPathOf(path), sep);

/** Where the output folder lies in an input folder, what it holds is no input. */
function recordingsOutside(outDir: string | undefined, path: string): Recording[] {
  const found = recordingsAt([path]);
  if (outDir === undefined || !statIfThere(outDir) || !statIfThere(path)?.isDirectory()) return found;
  const outer = realFolder(path);
  const inner = realFolder(outDir);
  if (inner === outer || !inner.startsWith(outer)) return found;
  return found.filter(({ name }) => !join(outer, dirname(name), sep).startsWith(inner));
}

/** Refuses what is wrong with the command as a whole, before the card or any file is touched. */
export function planBatch(paths: readonly string[], flags: BatchFlags): Entry[] {
  if (paths.length === 0 || paths.includes(STANDARD_STREAM)) throw new UsageError(message('batchNeedsFiles'));
  if (flags.outDir === undefined && paths.some(isUrl)) throw new UsageError(message('urlInPlace'));
  if (flags.outDir === '' || isUrl(flags.outDir ?? '')) throw new UsageError(message('outDirNeedsFolder'));
  const entries = new Map<string, Entry>();
  for (const recording of paths.flatMap((path) => recordingsOutside(flags.outDir, path))) {
    const { path } = recording;
    refuseOverlaps({ input: path }, { report: flags.report, recording: flags.record });
    const stats = statIfThere(path);
    // Some network drives number no file.
    const identity = stats?.ino && Number.isSafeInteger(stats.ino) ? identityOf(stats) : path;
    const first = entries.get(identity);
    if (first) first.aliases.push(path);
    else entries.set(identity, { ...recording, aliases: [] });
  }
  if (entries.size > 0) return [...entries.values()];
  throw new DirdError(message('noRecordingToDescramble'));
}

function tell(name: string, outcome: Outcome, isQuiet: boolean): void {
  const note = isQuiet ? (): void => undefined : say;
  if (outcome.result === 'clear') note(message('alreadyClear', { name }));
  if (outcome.result === 'done') note(message('alreadyInOutDir', { name, output: outcome.output }));
  if (outcome.result === 'growing') warn(message('stillBeingWritten', { name }));
  if (outcome.result === 'unopened')
    warn(
      outcome.counts.descrambled === 0
        ? message('nothingOpened', { name })
        : message('leftForWrongKeys', { name }),
    );
  if (outcome.result === 'descrambled') {
    const { output, counts } = outcome;
    const isInPlace = output === name;
    note(isInPlace ? message('descrambledInPlace', { name }) : message('descrambledTo', { name, output }));
    const damage = damageLines(isInPlace ? { ...counts, junkBytes: 0, cutOffBytes: 0 } : counts);
    for (const text of damage) note(message('labelled', { label: name, text }));
  }
  if ('counts' in outcome)
    for (const text of scrambledLines(outcome.counts)) warn(message('labelled', { label: name, text }));
}

/** The paths in an error may hold the raw bytes of a name in Shift_JIS. */
function withReadableParameters({ code, parameters }: Message): Message {
  const readable = (value: MessageValue): MessageValue => {
    if (value instanceof Message) return withReadableParameters(value);
    if (typeof value === 'object') return value.map(readable);
    return typeof value === 'string' ? withReadableNames(value) : value;
  };
  return new Message(
    code,
    Object.fromEntries(Object.entries(parameters).map(([name, value]) => [name, readable(value)])),
  );
}

function failed(name: string, error: unknown): Outcome {
  const text = withReadableParameters(asMessage(error));
  const told = String(text).includes(`"${name}"`) ? text : message('labelled', { label: name, text });
  reportFailure('dird', error instanceof DirdError ? new DirdError(told, { cause: error }) : error);
  return { result: 'failed', error: String(text) };
}

/** Tells the totals, and returns the exit code. */
function conclude(outcomes: readonly Outcome[], isQuiet: boolean): number {
  const kinds = outcomes.map((outcome) =>
    'counts' in outcome && (outcome.result === 'unopened' || outcome.counts.stillScrambled > 0)
      ? 'scrambled'
      : outcome.result,
  );
  const count = (...wanted: typeof kinds): number => kinds.filter((kind) => wanted.includes(kind)).length;
  if (!isQuiet)
    say(
      message('batchTotals', {
        descrambled: count('descrambled'),
        passedOver: count('clear', 'done'),
        scrambled: count('scrambled'),
        growing: count('growing'),
        failed: count('failed'),
      }),
    );
  if (kinds.includes('failed')) return ExitCode.failed;
  return kinds.includes('scrambled') || kinds.includes('growing') ? ExitCode.stillScrambled : ExitCode.done;
}

/** Sets the exit code, and returns what `--report` writes. */
export async function descrambleMany(
  entries: readonly Entry[],
  { outDir, quiet = false }: BatchFlags,
  options: Work['options'],
): Promise<{ files: ({ input: string } & Outcome)[] }> {
  checkOptions(options);
  const { signal, card, keys } = options;
  // An RMP receiver has no connection to share.
  const shared = card && new SharedKeys(keys ?? card);
  const work: Work = {
    options: { ...options, keys: shared ?? keys, ownsThread: true, onMessage: warn },
    progress: quiet ? undefined : new Progress(entries),
    growth: new GrowthWatcher(
      entries.map(({ path }) => path),
      signal,
    ),
  };
  const folder = outDir === undefined ? undefined : new OutDir(outDir, entries, work);
  if (outDir !== undefined)
    await attempt(message('writeFile', { path: outDir }), () => mkdir(outDir, { recursive: true }));
  const descramble = (entry: Entry): Promise<Outcome> => {
    if (entry.failure) return Promise.reject(entry.failure);
    work.progress?.begin(entry.path);
    return folder ? folder.descramble(entry) : descrambleInPlace(entry.path, entry.aliases, work);
  };
  const files: ({ input: string } & Outcome)[] = [];
  try {
    for (const entry of entries) {
      if (signal.aborted) break;
      const input = shownPath(entry.path);
      const outcome = await descramble(entry).catch((error: unknown) =>
        signal.aborted ? undefined : failed(input, error),
      );
      if (!outcome) break;
      if ('output' in outcome) outcome.output = shownPath(outcome.output);
      tell(input, outcome, quiet);
      files.push({ input, ...outcome });
    }
  } finally {
    work.progress?.end();
    await shared?.close();
  }
  process.exitCode = conclude(files, quiet);
  if (files.length < entries.length)
    process.exitCode = reportFailure(
      'dird',
      new DirdError(message('batchStopped', { done: files.length, total: entries.length })),
    );
  return { files };
}
