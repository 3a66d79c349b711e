/** What a path leads to. Paths stay as typed: made absolute, a folder's name that is not UTF-8 would be mangled. */
import { fstatSync, lstatSync, readdirSync, readlinkSync, realpathSync, statSync, type Stats } from 'node:fs';
import { basename, dirname, isAbsolute, resolve, sep } from 'node:path';
import { message } from '../messages/message.js';
import { DirdError, UsageError, orUndefined } from '../util/errors.js';
import { hasRawBytes, pathFromBytes, systemPath, withReadableNames } from './file-names.js';

/** In place of a path: standard input or output. */
export const STANDARD_STREAM = '-';

/** Linux follows this many links in one path. */
const LINK_LIMIT = 40;

/** A path, and the descriptor that `-` stands for in its place. */
type Operand = readonly [path: string, fd: number];

export function isUrl(path: string): boolean {
  return /^https?:\/\//i.test(path);
}

/** For messages: a URL without its user and password, even where it is too malformed to parse, and Shift_JIS as text. */
export function shownPath(path: string): string {
  if (!isUrl(path)) return withReadableNames(path);
  return path.replace(URL.canParse(path) ? /(?<=^\w+:)\/\/+[^/?#]*@/ : /\/\/.*@/s, '//');
}

export function statIfThere(file: string | number): Stats | undefined {
  return orUndefined(() => (typeof file === 'number' ? fstatSync(file) : statSync(systemPath(file))));
}

export function realPathOf(path: string): string {
  return pathFromBytes(realpathSync.native(systemPath(path), 'buffer'));
}

export function namesIn(folder: string): string[] {
  return readdirSync(systemPath(folder), 'buffer').map(pathFromBytes);
}

export function targetOf(link: string): string {
  return pathFromBytes(readlinkSync(systemPath(link), 'buffer'));
}

export function isFifoOrDevice(path: string): boolean {
  const stats = statIfThere(path);
  return stats !== undefined && (stats.isFIFO() || stats.isCharacterDevice());
}

/** Refuses what cannot be read more than once. Opening a FIFO would also wait for its writer, past any signal. */
export function refuseLiveFile(path: string): void {
  if (isUrl(path)) throw new DirdError(message('fileIsUrl', { url: shownPath(path) }));
  if (isFifoOrDevice(path)) throw new DirdError(message('fileIsPipeOrDevice', { path }));
}

/** The path of `name` in the folder of `path`. It does not use `join`, which would cancel a `..` against a folder that is a link. */
export function beside(path: string, name: string): string {
  return basename(path) === path ? name : dirname(path) + sep + name;
}

/** The start of a file's name, to build another name on. Its own may be as long as the file system allows. */
export function shortNameOf(path: string): string {
  return Array.from(basename(path)).slice(0, 40).join('');
}

function realFolderOf(path: string): string {
  return orUndefined(() => realPathOf(dirname(path))) ?? resolve(dirname(path));
}

function descriptorAt(path: string): number | undefined {
  if (!/^\d+$/.test(basename(path))) return undefined;
  return ['/dev/fd', `/proc/${process.pid}/fd`].includes(realFolderOf(path))
    ? Number(basename(path))
    : undefined;
}

/** The name at the end of any links, whether or not a file has it yet. `inAnyEncoding` is for callers of `systemPath`. */
export function followLinks(path: string, { inAnyEncoding = false } = {}): string {
  let current = path;
  for (let links = 0; links <= LINK_LIMIT; links++) {
    if (
      descriptorAt(current) !== undefined ||
      !orUndefined(() => lstatSync(systemPath(current)))?.isSymbolicLink()
    )
      return current;
    // Fails where the system would not follow it, as with a stranger's link in /tmp.
    statSync(systemPath(current), { throwIfNoEntry: false });
    const target = targetOf(current);
    if (hasRawBytes(target) && !inAnyEncoding) throw new UsageError(message('linkTargetNotUtf8', { path }));
    current = isAbsolute(target) ? target : beside(current, target);
  }
  throw Object.assign(new Error(), { code: 'ELOOP' });
}

/** The open descriptor that a path such as `-`, /dev/stdout or /dev/fd/3 names. */
export function descriptorOf([path, fd]: Operand): number | undefined {
  return path === STANDARD_STREAM ? fd : orUndefined(() => descriptorAt(followLinks(path)));
}

function isOneObject(a: Stats | undefined, b: Stats | undefined): boolean {
  return a !== undefined && a.dev === b?.dev && a.ino === b.ino;
}

/** Whether text on standard output would land in this output. */
export function sharesStandardOutput(path: string): boolean {
  if (descriptorOf([path, 1]) === 1) return true;
  const stats = statIfThere(path);
  return isOneObject(stats, statIfThere(1)) && !stats?.isCharacterDevice();
}

/** Whether two paths are one regular file or would become one. */
export function isSameFile(first: Operand, second: Operand): boolean {
  if (isUrl(first[0]) || isUrl(second[0])) return false;
  const [a, b] = [first, second].map(([path, fd]) => statIfThere(path === STANDARD_STREAM ? fd : path));
  if (a ?? b) return isOneObject(a, b) && a?.isFile() === true;
  const [one, other] = [first, second].map(([path]) => orUndefined(() => followLinks(path)) ?? path);
  return basename(one) === basename(other) && realFolderOf(one) === realFolderOf(other);
}
