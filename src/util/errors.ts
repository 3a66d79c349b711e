import { Message, message, type PlainCode } from '../messages/message.js';

/** A failure that the user can act on. Its message is one line in English, with the cause and the cure. */
export class DirdError extends Error {
  /** The name of the error's class. */
  override readonly name: string = 'DirdError';
  /** The message as a code and its parameters, for a program to act on or to translate. */
  declare readonly detail?: Message;

  /** dird's own errors are made from a Message. Any text will do for those of a program. */
  constructor(message?: string | Message, options?: ErrorOptions) {
    super(message instanceof Message ? String(message) : message, options);
    // Like `message`, it is not enumerable, so a logged error does not say everything twice.
    if (message instanceof Message) Object.defineProperty(this, 'detail', { value: message });
  }
}

/** A mistake in how dird was called, as opposed to a failure of the work itself. */
export class UsageError extends DirdError {
  override readonly name: string = 'UsageError';
}

/** A job's `signal` has ended it before its work was done. */
export class StoppedError extends DirdError {}

const SYSTEM_ERRORS: Partial<Record<string, PlainCode>> = {
  ENOENT: 'noSuchFile',
  ENOTDIR: 'pathPartNotFolder',
  EISDIR: 'isFolder',
  EEXIST: 'alreadyExists',
  EACCES: 'permissionDenied',
  EPERM: 'permissionDenied',
  EROFS: 'readOnlyFileSystem',
  ENOSPC: 'diskFull',
  EDQUOT: 'quotaUsedUp',
  EFBIG: 'tooLargeForFileSystem',
  ENAMETOOLONG: 'fileNameTooLong',
  ELOOP: 'linkLoop',
  EBADF: 'notOpenInThatDirection',
  EIO: 'deviceError',
  EPIPE: 'pipeClosed',
  ECONNRESET: 'connectionReset',
  ECONNREFUSED: 'connectionRefused',
  EADDRINUSE: 'portInUse',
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

/** For a notice about an error. The text of one that a program has made stays as it is. */
export function asMessage(error: unknown): Message {
  const detail = detailOf(error);
  return typeof detail === 'string' ? message('outsideText', { text: detail }) : detail;
}

export function asError(error: unknown): Error {
  return error instanceof Error ? error : new Error(String(error));
}

/**
 * Turns an operating-system error into a plain sentence: "Cannot `action`: cause. Cure."
 * The usual actions are the messages `readFile`, `writeFile`, `openFile` and `makeFolder`, each with a `path`.
 */
export function explainSystemError(action: Message, error: unknown): DirdError {
  if (error instanceof DirdError) return error;
  const code = SYSTEM_ERRORS[systemErrorCode(error) ?? ''];
  const reason = code ? message(code) : messageOf(error);
  return new DirdError(message('systemCallFailed', { action, reason }), { cause: error });
}

/** The result of `work`, or undefined where it throws. */
export function orUndefined<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export function succeeds(work: Promise<unknown>): Promise<boolean> {
  return work.then(
    () => true,
    () => false,
  );
}

/** Runs a system call and explains its failure. */
export async function attempt<T>(action: Message, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw explainSystemError(action, error);
  }
}
