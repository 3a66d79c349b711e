/** A failure that the user can act on. Its message is one line with the cause and the cure. */
export class DirdError extends Error {
  override readonly name: string = 'DirdError';
}

/** A mistake in how dird was called, as opposed to a failure of the work itself. */
export class UsageError extends DirdError {
  override readonly name: string = 'UsageError';
}

const SYSTEM_ERRORS: Partial<Record<string, string>> = {
  ENOENT: 'no such file or folder. Check the path',
  ENOTDIR: 'a part of the path is not a folder. Check the path',
  EISDIR: 'it is a folder. Name a file',
  EEXIST: 'it already exists. Choose another name',
  EACCES: 'permission denied. Check its owner and mode',
  EPERM: 'permission denied. Check its owner and mode',
  EROFS: 'the file system is read-only. Choose another place',
  ENOSPC: 'the disk is full. Free some space',
  EDQUOT: 'the disk quota is used up. Free some space',
  EFBIG: 'the file is too large for this file system. Choose another place',
  ENAMETOOLONG: 'the name is too long. Choose a shorter one',
  ELOOP: 'its links go round in a circle. Check them',
  EBADF: 'it is not open in that direction. Check the redirection',
  EIO: 'the device reported an input/output error. Check the disk or cable',
  EPIPE: 'the program at the other end closed the pipe',
  ECONNRESET: 'the other end closed the connection',
  ECONNREFUSED: 'nothing is listening there. Start the other end first',
  EADDRINUSE: 'the port is in use. Choose another',
};

export function systemErrorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function asError(error: unknown): Error {
  return error instanceof Error ? error : new Error(String(error));
}

/** Turns an operating-system error into a plain sentence: "Cannot `action`: cause. Cure." */
export function explainSystemError(action: string, error: unknown): DirdError {
  if (error instanceof DirdError) return error;
  const reason = SYSTEM_ERRORS[systemErrorCode(error) ?? ''] ?? messageOf(error);
  return new DirdError(`Cannot ${action}: ${reason}.`, { cause: error });
}

export function succeeds(work: Promise<unknown>): Promise<boolean> {
  return work.then(
    () => true,
    () => false,
  );
}

/** Runs a system call and explains its failure. */
export async function attempt<T>(action: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw explainSystemError(action, error);
  }
}
