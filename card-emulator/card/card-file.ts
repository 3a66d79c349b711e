import { realpath } from 'node:fs/promises';
import { DirdError, attempt, systemErrorCode } from '../../src/base/errors.js';
import { writeWholeFile } from '../../src/base/output.js';
import { TypedDocument } from '../../src/documents/document.js';
import { readTextFile } from '../../src/documents/text-file.js';
import { cardState, type CardState } from './state.js';
import { MemoryError, type CardStore } from './store.js';

/** A lock that a killed process left behind is taken over after this long. */
const STALE_LOCK_MS = 2000;
const LOCK_RETRIES = { retries: 200, factor: 1, minTimeout: 10, maxTimeout: 30, randomize: true };

function serialise(state: CardState): string {
  return `${JSON.stringify(state, undefined, 2)}\n`;
}

/** Never replaces a file, since a card holds purchases. */
export function createCardFile(path: string, state: CardState): Promise<void> {
  return writeWholeFile(path, serialise(state), { durable: true, exclusive: true });
}

/** Keeps the state in a file that several processes may share: each command reads it, and writes under a lock. */
export async function fileStore(typedPath: string): Promise<CardStore> {
  let cache: { text: string; state: CardState } | undefined;
  const load = async (): Promise<CardState> => {
    const text = await readTextFile(typedPath);
    if (cache?.text !== text) cache = { text, state: new TypedDocument(text, typedPath).validate(cardState) };
    return cache.state;
  };
  await load().catch((error: unknown) => {
    const isMissing = error instanceof Error && systemErrorCode(error.cause) === 'ENOENT';
    throw isMissing
      ? new DirdError(`There is no card file "${typedPath}". Make one with "dird emulator new".`)
      : error;
  });

  async function apply<Result>(
    change: (state: CardState) => Result,
  ): Promise<{ result: Result; changed?: CardState }> {
    const before = await load().catch(failAs('read'));
    const state = structuredClone(before);
    const result = change(state);
    return serialise(state) === serialise(before) ? { result } : { result, changed: state };
  }

  return {
    async transact(change) {
      const trial = await apply(change);
      if (!trial.changed) return trial.result;
      const unlock = await lock(typedPath).catch(failAs('write'));
      try {
        // Another process may have written since the trial.
        const { result, changed } = await apply(change);
        if (changed) {
          const text = serialise(changed);
          await writeWholeFile(typedPath, text, { durable: true }).catch(failAs('write'));
          cache = { text, state: changed };
        }
        return result;
      } finally {
        await unlock().catch(() => undefined);
      }
    },
  };
}

function failAs(operation: MemoryError['operation']): (error: unknown) => never {
  return (error) => {
    throw error instanceof DirdError ? new MemoryError(operation, error) : error;
  };
}

function lock(path: string): Promise<() => Promise<void>> {
  return attempt(`lock "${path}"`, async () => {
    const { default: lockfile } = await import('proper-lockfile');
    return lockfile.lock(await realpath(path), {
      stale: STALE_LOCK_MS,
      retries: LOCK_RETRIES,
      onCompromised: () => undefined,
    });
  });
}
