import { UsageError } from '../base/errors.js';
import { STANDARD_STREAM } from '../base/input.js';
import { isSameFile } from '../base/output.js';

/** What a file is to the user, and its path if it was given. */
type NamedFile = readonly [role: string, path: string | undefined];

/** No file that a command reads may be written by it, and none may be written twice. */
export async function refuseOverlaps(
  read: readonly NamedFile[],
  written: readonly NamedFile[],
): Promise<void> {
  const earlier = read.map(([role, path]) => ({ role, path, fd: 0 }));
  for (const [role, path] of written) {
    if (path === undefined) continue;
    for (const other of earlier) {
      const sharesStdout = path === STANDARD_STREAM && other.path === path && other.fd === 1;
      if (
        sharesStdout ||
        (other.path !== undefined && (await isSameFile([other.path, other.fd], [path, 1])))
      ) {
        throw new UsageError(
          `The ${role} is the same file as the ${other.role}. Give the ${role} another name.`,
        );
      }
    }
    earlier.push({ role, path, fd: 1 });
  }
}
