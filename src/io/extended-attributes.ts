/** Linux's extended attributes, among which it keeps a file's access list. Node has no calls for them. */
import { constants } from 'node:os';
import { hasRawBytes, systemPath } from './file-names.js';
import { libc, loadKoffi, type CFunction } from './koffi.js';
import { load } from './package-files.js';
import { orUndefined } from '../util/errors.js';

export const POSIX_ACL = 'system.posix_acl_access';

/** XATTR_SIZE_MAX and XATTR_LIST_MAX. */
const SIZE_LIMIT = 65_536;

/** A file's attributes by their names, which are read as Latin-1. The value is undefined where it may not be read. */
export type Attributes = ReadonlyMap<string, Buffer | undefined>;

let calls: Record<'list' | 'get' | 'set' | 'remove', CFunction> | undefined;

function library(): NonNullable<typeof calls> {
  return (calls ??= {
    list: libc('listxattr', 'long', ['void *', 'void *', 'size_t']),
    get: libc('getxattr', 'long', ['void *', 'void *', 'void *', 'size_t']),
    set: libc('fsetxattr', 'int', ['int', 'void *', 'void *', 'size_t', 'int']),
    remove: libc('fremovexattr', 'int', ['int', 'void *']),
  });
}

const terminated = (text: string | Buffer): Buffer => Buffer.concat([Buffer.from(text), Buffer.of(0)]);
const cName = (name: string): Buffer => Buffer.from(`${name}\0`, 'latin1');

function failedForLackOfAny(): boolean {
  return [constants.errno.ENODATA, constants.errno.ENOTSUP].includes(loadKoffi().errno());
}

function hasLibrary(): boolean {
  return orUndefined(library) !== undefined;
}

/** GNU's ls puts + behind the mode of a file with an access list. BusyBox's does not, and fails at --author. */
function lsShowsNoList(path: string): boolean {
  if (hasRawBytes(path)) return false;
  const { spawnSync } = load('node:child_process') as typeof import('node:child_process');
  const { status, stdout } = spawnSync('ls', ['-dnL', '--author', '--', path], { encoding: 'latin1' });
  return status === 0 && /^\S{10}[ .]/.test(stdout);
}

/** Returns undefined where there may be an access list that cannot be read. Without koffi, or off Linux, it finds none. */
export function readAttributes(path: string): Attributes | undefined {
  if (process.platform !== 'linux') return new Map();
  if (!hasLibrary()) return lsShowsNoList(path) ? new Map() : undefined;
  const { list, get } = library();
  const file = terminated(systemPath(path));
  const buffer = Buffer.alloc(SIZE_LIMIT);
  const length = Number(list(file, buffer, SIZE_LIMIT));
  if (length < 0) return failedForLackOfAny() ? new Map() : undefined;
  const names = buffer.toString('latin1', 0, length).split('\0').slice(0, -1);
  return new Map(
    names.map((name) => {
      const size = Number(get(file, cName(name), buffer, SIZE_LIMIT));
      return [name, size < 0 ? undefined : Buffer.from(buffer.subarray(0, size))];
    }),
  );
}

/** Returns whether it is set. */
export function writeAttribute(fd: number, name: string, value: Buffer): boolean {
  return library().set(fd, cName(name), value, value.length, 0) === 0;
}

/** Returns whether it is gone. */
export function removeAttribute(fd: number, name: string): boolean {
  return hasLibrary() && (library().remove(fd, cName(name)) === 0 || failedForLackOfAny());
}
