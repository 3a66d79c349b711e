import { Message } from '../messages/message.js';

/** A failure that the user can act on. Its message is one line in English, with the cause and the cure. */
export class DirdError extends Error {
  /** The name of the error's class. */
  override readonly name: string = 'DirdError';
  readonly #detail: Message | undefined;

  /** dird's own errors are made from a Message. Any text will do for those of a program. */
  constructor(message?: string | Message, options?: ErrorOptions) {
    super(message instanceof Message ? String(message) : message, options);
    this.#detail = message instanceof Message ? message : undefined;
  }

  /** The message as a code and its parameters, for a program to act on or to translate. */
  get detail(): Message | undefined {
    return this.#detail;
  }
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

/** As `messageOf`, for a parameter of another message or for the terminal, where it can still be translated. */
export function detailOf(error: unknown): string | Message {
  return (error instanceof DirdError ? error.detail : undefined) ?? messageOf(error);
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
