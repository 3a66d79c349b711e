/** JSON files that dird writes and reads back. */
import { readFile, stat } from 'node:fs/promises';
import type { z } from 'zod';
import { message, type Message } from '../messages/message.js';
import { DirdError, attempt, messageOf, systemErrorCode } from '../util/errors.js';
import { writeWholeFile, type OutputOptions } from '../io/output.js';
import { followLinks, refuseLiveFile } from '../io/paths.js';
import { commentMessage, commentsIn, lineAt } from './comments.js';
import { validate } from './document.js';
import { takeLock, type Lock } from './lock.js';
import { REPLACE_DURABLY, replaceIfUnchanged } from './shared-file.js';
import { decodeText } from './text-file.js';

const FILE_LIMIT = 16 << 20;

/** A file that one process holds against all others. */
export interface HeldFile<State> {
  /** Rejects, having written nothing, where that could lose what another process has saved. One call at a time. */
  write(state: State): Promise<void>;
  unlock(): Promise<void>;
}

function readBytes(path: string, advice: Message): Promise<Buffer | undefined> {
  return attempt(message('readFile', { path }), async () => {
    const stats = await stat(path).catch((error: unknown) => {
      if (systemErrorCode(error) !== 'ENOENT') throw error;
    });
    if (!stats) return undefined;
    if (stats.size > FILE_LIMIT) throw new DirdError(message('stateFileTooLarge', { path, advice }));
    refuseLiveFile(path);
    return readFile(path);
  });
}

function parse<State>(bytes: Buffer, path: string, schema: z.ZodType<State>, advice: Message): State {
  const text = decodeText(bytes, path);
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch (cause) {
    for (const comment of commentsIn(text)) throw new DirdError(commentMessage(path, comment), { cause });
    const position = /at position (\d+)/.exec(messageOf(cause))?.[1];
    throw new DirdError(
      position === undefined
        ? message('stateFileNotJson', { path, advice })
        : message('stateFileNotJsonAtLine', { path, line: lineAt(text, Number(position)), advice }),
      { cause },
    );
  }
  return validate(schema, content, () => path);
}

export function serialise(state: unknown): string {
  return `${JSON.stringify(state, undefined, 2)}\n`;
}

/** Reads a state file, or gives undefined where there is none. `advice` is the cure for one that cannot be read. */
export async function readStateFile<State>(
  path: string,
  schema: z.ZodType<State>,
  advice: Message,
): Promise<State | undefined> {
  const bytes = await readBytes(path, advice);
  return bytes && parse(bytes, path, schema, advice);
}

/** Writes a state file that no other process writes. */
export function writeStateFile(path: string, state: unknown, options: OutputOptions = {}): Promise<void> {
  return writeWholeFile(path, serialise(state), { ...options, ...REPLACE_DURABLY });
}

/** Locks a file and reads it, as `readStateFile` does. `option` is how the user names another. */
export function holdStateFile<State>(
  typedPath: string,
  schema: z.ZodType<State>,
  advice: Message,
  option: string | Message,
): Promise<{ state: State | undefined; file: HeldFile<State> }> {
  const taken = message('stateFileInUse', { path: typedPath, option });
  const changed = message('stateFileChanged', { path: typedPath });
  return attempt(message('openFile', { path: typedPath }), async () => {
    const path = followLinks(typedPath);
    const lock = async (waits: boolean): Promise<Lock> =>
      (await takeLock(path, { waits })) ?? Promise.reject(new DirdError(taken));
    let held = await lock(true);
    let isClosed = false;
    let known: Buffer | undefined;
    const isUnchanged = async (): Promise<boolean> => {
      const found = await readBytes(path, advice);
      return !held.isLost() && (found === undefined || known?.equals(found) === true);
    };
    const write = (state: State): Promise<void> =>
      attempt(message('writeFile', { path: typedPath }), async () => {
        const text = serialise(state);
        if (isClosed) throw new DirdError(message('stateFileClosed', { path: typedPath }));
        if (held.isLost()) held = await held.release().then(() => lock(false));
        if (!(await replaceIfUnchanged(path, text, isUnchanged))) throw new DirdError(changed);
        known = Buffer.from(text);
      });
    const unlock = (): Promise<void> => {
      isClosed = true;
      return held.release();
    };
    try {
      known = await readBytes(path, advice);
      return {
        state: known && parse(known, typedPath, schema, advice),
        file: { write, unlock },
      };
    } catch (error) {
      await held.release();
      throw error;
    }
  });
}
