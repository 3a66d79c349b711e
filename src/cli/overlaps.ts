import { UsageError } from '../util/errors.js';
import { isSameFile, sharesStandardOutput } from '../io/paths.js';

/** What a file is to the user, and its path if it was given. */
type NamedFile = readonly [role: string, path: string | undefined];

/** No file that a command reads may be written by it, and none may be written twice. */
export function refuseOverlaps(read: readonly NamedFile[], written: readonly NamedFile[]): void {
  const earlier = read.map(([role, path]) => ({ role, path, fd: 0 }));
  for (const [role, path] of written) {
    if (path === undefined) continue;
    for (const other of earlier) {
      if (other.path === undefined) continue;
      const sharesStdout = other.fd === 1 && [path, other.path].every(sharesStandardOutput);
      if (sharesStdout || isSameFile([other.path, other.fd], [path, 1])) {
        throw new UsageError(
          `The ${role} is the same file as the ${other.role}. Give the ${role} another name.`,
        );
      }
    }
    earlier.push({ role, path, fd: 1 });
  }
}
