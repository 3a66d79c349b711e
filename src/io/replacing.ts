/** Puts one file in the place of another, and keeps the old one as a backup. Failures are the system's own errors. */
import { createHash } from 'node:crypto';
import { constants } from 'node:fs';
import { access, lstat, rename, stat, unlink, utimes } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { succeeds, systemErrorCode } from '../util/errors.js';
import { accessOf, giveAccess, giveOwner } from './file-access.js';
import { copyInto, createIfFree } from './file-bytes.js';
import { NAME_LIMIT, byteLengthOf, fittedName, systemPath } from './file-names.js';
import { beside, isSameFile } from './paths.js';

/** So many backups of a name get a number, and stay for good. */
const NUMBERED_BACKUPS = 2;
/** With these errors, a file may be written but not renamed: it is a mount point, or its folder is not ours to change. */
const CANNOT_RENAME = ['EBUSY', 'EXDEV', 'EPERM', 'EACCES', 'EROFS'];

export interface Backup {
  path: string;
  /** `first` is a new NAME.~last~, and `again` one that has replaced an earlier NAME.~last~. */
  kind: 'numbered' | 'first' | 'again';
}

/** `path`, or where its folder takes no new file, the same name in the temporary folder. */
export async function writablePlaceFor(path: string): Promise<string> {
  const isWritable = await succeeds(access(systemPath(dirname(path)), constants.W_OK));
  return isWritable ? path : join(tmpdir(), basename(path));
}

/** Returns false where the file can only be written in place. */
export async function renameIfAllowed(from: string, to: string): Promise<boolean> {
  try {
    await rename(systemPath(from), systemPath(to));
    return true;
  } catch (error) {
    if (CANNOT_RENAME.includes(systemErrorCode(error) ?? '')) return false;
    throw error;
  }
}

/** A name that has to be cut gets a checksum, so that names which begin alike never share their backups. */
function backupPath(path: string, tag: number | 'last'): string {
  const name = basename(path);
  const suffix = `.~${tag}~`;
  if (byteLengthOf(name + suffix) <= NAME_LIMIT) return path + suffix;
  const checksum = createHash('sha256').update(systemPath(name)).digest('hex').slice(0, 8);
  return beside(path, fittedName(name, `-${checksum}${suffix}`));
}

/** The file is copied where it cannot move, or where a new file in its place could not get its owner. */
async function moveOrCopy(path: string, backup: string): Promise<void> {
  const stats = await stat(systemPath(path));
  if ((await giveOwner(backup, stats)) && (await renameIfAllowed(path, backup))) return;
  await copyInto(path, backup);
  await giveAccess(backup, await accessOf(path), backup);
  await succeeds(utimes(systemPath(backup), stats.atime, stats.mtime));
}

/**
 * Keeps a file as NAME.~1~, NAME.~2~ or else NAME.~last~. It takes the next free number in place of the last where
 * the job `isLive`, or where NAME.~last~ is the job's input.
 */
export async function keepAside(
  path: string,
  { isLive, inputPath }: { isLive: boolean; inputPath?: string },
): Promise<Backup> {
  const place = await writablePlaceFor(path);
  let number = 1;
  // Making the backup first keeps two processes apart.
  while (!(await createIfFree(backupPath(place, number), 0o600))) number++;
  const numbered: Backup = { path: backupPath(place, number), kind: 'numbered' };
  await moveOrCopy(path, numbered.path).catch(async (error: unknown) => {
    await succeeds(unlink(systemPath(numbered.path)));
    throw error;
  });
  // In the temporary folder, a backup of the same name may be that of a file in another folder.
  if (number <= NUMBERED_BACKUPS || isLive || place !== path) return numbered;
  const last = backupPath(path, 'last');
  const earlier = await lstat(systemPath(last)).catch(() => undefined);
  const isInput = inputPath !== undefined && isSameFile([inputPath, 0], [last, 1]);
  if (isInput || earlier?.isFile() === false) return numbered;
  if (!(await succeeds(rename(systemPath(numbered.path), systemPath(last))))) return numbered;
  return { path: last, kind: earlier ? 'again' : 'first' };
}
