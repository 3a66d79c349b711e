/**
 * The hidden file in which a new recording grows until it is whole. An `Output` renames its own draft as it finishes;
 * a batch has to read the draft first, to decide whether to keep it and under which name.
 */
import { message } from '../../../../messages/message.js';
import type { Stats } from 'node:fs';
import { rm, utimes, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { attempt, systemErrorCode } from '../../../../util/errors.js';
import { withFile } from '../../../../io/file-bytes.js';
import { systemPath } from '../../../../io/file-names.js';
import { draftBeside, withOutput, type Output } from '../../../../io/output.js';
import { beside, namesIn, statIfThere } from '../../../../io/paths.js';

const DRAFT_NAME = /^\.dird-(\d+)-[a-z\d]+\.part$/;
/** A draft this old is a leftover even if another program has got its process ID since. */
const ABANDONED_MS = 3_600_000;

const cleanedFolders = new Set<string>();

function isRunning(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return systemErrorCode(error) === 'EPERM';
  }
}

/** Removes what killed runs have left beside `path`. A run that loses its draft by mistake only fails that file. */
export async function removeStaleDrafts(path: string): Promise<void> {
  if (cleanedFolders.has(dirname(path))) return;
  cleanedFolders.add(dirname(path));
  try {
    for (const name of namesIn(dirname(path))) {
      const pid = DRAFT_NAME.exec(name)?.[1];
      if (pid === undefined) continue;
      const age = Date.now() - (statIfThere(beside(path, name))?.ctimeMs ?? 0);
      if (!isRunning(Number(pid)) || age > ABANDONED_MS)
        await rm(systemPath(beside(path, name)), { force: true });
    }
  } catch {
    // A leftover costs only space.
  }
}

/** Gives `use` a free name beside `path`, and afterwards removes what is still under it. */
export async function withDraft<T>(path: string, use: (draft: string) => Promise<T>): Promise<T> {
  const draft = draftBeside(path, `.dird-${process.pid}-`);
  try {
    return await attempt(message('writeFile', { path }), () => use(draft));
  } finally {
    await rm(systemPath(draft), { force: true }).catch(() => undefined);
  }
}

export const createDraft = (draft: string, mode: number): Promise<void> =>
  writeFile(systemPath(draft), '', { flag: 'wx', mode });

/** Writes from the first byte on. Failures name `shownAs`. */
export function writeTo<T>(path: string, shownAs: string, write: (output: Output) => Promise<T>): Promise<T> {
  return withOutput(path, { inPlace: true, overwrite: false, name: `"${shownAs}"` }, write);
}

/** Copies a file's times to the microsecond. Half a microsecond is added, since Node passes a double and truncates it. */
export function copyTimes({ atimeMs, mtimeMs }: Stats, path: string): Promise<void> {
  const seconds = (ms: number): string => String((Math.floor(ms * 1000 + 0.25) + 0.5) / 1e6);
  return utimes(systemPath(path), seconds(atimeMs), seconds(mtimeMs));
}

/** Windows flushes only what is open for writing. */
export const flush = (path: string): Promise<void> => withFile(path, 'r+', (file) => file.sync());
