/** Gives a new file the owner, mode, access list and extended attributes of the one whose place it takes. */
import { constants } from 'node:fs';
import { stat, type FileHandle } from 'node:fs/promises';
import { message, type Message } from '../messages/message.js';
import { succeeds } from '../util/errors.js';
import {
  POSIX_ACL,
  readAttributes,
  removeAttribute,
  writeAttribute,
  type Attributes,
} from './extended-attributes.js';
import { withFile } from './file-bytes.js';
import { systemPath } from './file-names.js';

/** These vouch for the old content, and Linux itself drops or renews them when a file is written. */
const BOUND_TO_CONTENT = ['security.capability', 'security.ima', 'security.evm'];
const OWNER_BITS = 0o700;
const OWN_FILE = constants.O_RDONLY | constants.O_NOFOLLOW;

export interface Access {
  uid: number;
  gid: number;
  mode: number;
  /** Its extended attributes, or undefined where they cannot be read. */
  attributes: Attributes | undefined;
}

export async function accessOf(path: string): Promise<Access> {
  const { uid, gid, mode } = await stat(systemPath(path));
  return { uid, gid, mode, attributes: readAttributes(path) };
}

async function chown(file: FileHandle, model: Pick<Access, 'uid' | 'gid'>): Promise<boolean> {
  if (!(await succeeds(file.chown(model.uid, model.gid)))) await succeeds(file.chown(-1, model.gid));
  const { uid, gid } = await file.stat();
  return uid === model.uid && gid === model.gid;
}

/** Gives a file the model's owner and group, as far as that is allowed. Returns whether both are right. */
export function giveOwner(path: string, model: Pick<Access, 'uid' | 'gid'>): Promise<boolean> {
  return withFile(path, OWN_FILE, (file) => chown(file, model));
}

/** Copies extended attributes, and returns the names of those that could not be copied. */
function copyAttributes(path: string, fd: number, wanted: Attributes, hasGroup: boolean): string[] {
  const present = readAttributes(path);
  const isCopied = ([name, value]: [string, Buffer | undefined]): boolean => {
    // The list's entry for the owning group would let another group in.
    if (value === undefined || (name === POSIX_ACL && !hasGroup)) return false;
    return present?.get(name)?.equals(value) === true || writeAttribute(fd, name, value);
  };
  const failed = [...wanted]
    .filter(([name]) => !BOUND_TO_CONTENT.includes(name))
    // An access list goes last, since it may take away the right to write the others.
    .sort(([a], [b]) => Number(a.startsWith('system.')) - Number(b.startsWith('system.')))
    .filter((attribute) => !isCopied(attribute))
    .map(([name]) => name);
  // A new file gets the default list of its folder, which the old one need not have had.
  const hasInherited = !wanted.has(POSIX_ACL) && (present?.has(POSIX_ACL) ?? true);
  return hasInherited && !removeAttribute(fd, POSIX_ACL) ? [...failed, POSIX_ACL] : failed;
}

/** Under another group, members of either group change class, so both classes get only what both had. */
function modeUnderOtherGroup(mode: number): number {
  const shared = (mode >> 3) & mode & 0o7;
  return (mode & OWNER_BITS) | (shared << 3) | shared;
}

/**
 * Gives a file of mode 600 the model's access. Whatever cannot be carried over, nobody gains access, and the result is a warning about
 * the file that messages call `name`.
 */
export function giveAccess(
  path: string,
  model: Access,
  name: string | Message,
): Promise<Message | undefined> {
  return withFile(path, OWN_FILE, async (file) => {
    await chown(file, model);
    const { uid, gid } = await file.stat();
    const hasGroup = gid === model.gid;
    const failed = model.attributes ? copyAttributes(path, file.fd, model.attributes, hasGroup) : [POSIX_ACL];
    // With an access list, the group's bits are the most that any entry grants, and an entry may also deny.
    const isPrivate = failed.some((attribute) => !attribute.startsWith('user.'));
    const shared = hasGroup ? model.mode & 0o7777 : modeUnderOtherGroup(model.mode);
    const wanted = isPrivate ? model.mode & OWNER_BITS : shared;
    // A file that stays ours has to stay within our reach.
    const mode = uid === model.uid ? wanted : (wanted & 0o777) | 0o600;
    // NFS may rewrite an access list at any chmod. Some file systems, such as FAT, have no modes to keep.
    if (((await file.stat()).mode & 0o7777) !== mode) await succeeds(file.chmod(mode));
    if (isPrivate && (model.mode & 0o077) !== 0) return message('accessListLost', { name });
    if (model.attributes && failed.length > 0) return message('attributesLost', { name, attributes: failed });
    return undefined;
  });
}
