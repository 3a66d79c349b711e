/** JSON files that dird writes and reads back. */
import { readFile, stat } from 'node:fs/promises';
import type { z } from 'zod';
import { DirdError, attempt, systemErrorCode } from '../base/errors.js';
import { writeWholeFile, type OutputOptions } from '../base/output.js';
import { validate } from './document.js';
import { decodeText } from './text-file.js';

const FILE_LIMIT = 16 << 20;
/** The lock of a killed process is taken over after this long, which the retries outlast. */
const LOCK = { stale: 3000, retries: { retries: 18, factor: 1, minTimeout: 250 }, realpath: false };

/** Undefined where there is no such file. `advice` is the cure for one that cannot be read. */
export function readStateFile<State>(
  path: string,
  schema: z.ZodType<State>,
  advice: string,
): Promise<State | undefined> {
  return attempt(`read "${path}"`, async () => {
    const stats = await stat(path).catch((error: unknown) => {
      if (systemErrorCode(error) !== 'ENOENT') throw error;
    });
    if (!stats) return undefined;
    if (stats.size > FILE_LIMIT) throw new DirdError(`"${path}" is over 16 MiB. ${advice}`);
    const text = decodeText(await readFile(path), path);
    let content: unknown;
    try {
      content = JSON.parse(text);
    } catch (cause) {
      throw new DirdError(`"${path}" is not JSON. ${advice}`, { cause });
    }
    return validate(schema, content, () => path);
  });
}

/** A crash leaves either the old file or the new one. */
export function writeStateFile(path: string, state: unknown, options: OutputOptions = {}): Promise<void> {
  return writeWholeFile(path, `${JSON.stringify(state, undefined, 2)}\n`, { ...options, durable: true });
}

/** Runs `load` with the file locked against other processes, until `unlock`. */
export function holdStateFile<State>(
  path: string,
  option: string,
  load: () => Promise<State>,
): Promise<{ state: State; unlock: () => Promise<void> }> {
  return attempt(`open "${path}"`, async () => {
    const { default: lockfile } = await import('proper-lockfile');
    const release = await lockfile
      .lock(path, { ...LOCK, onCompromised: () => undefined })
      .catch((error: unknown) => {
        throw systemErrorCode(error) === 'ELOCKED'
          ? new DirdError(`Another dird is using "${path}". Stop it, or give this one its own ${option}.`)
          : error;
      });
    const unlock = (): Promise<void> => release().catch(() => undefined);
    try {
      return { state: await load(), unlock };
    } catch (error) {
      await unlock();
      throw error;
    }
  });
}
