import { realpath } from 'node:fs/promises';
import { message } from '../../src/messages/message.js';
import { DirdError, attempt, systemErrorCode } from '../../src/util/errors.js';
import { TypedDocument } from '../../src/config/document.js';
import { replaceIfUnchanged } from '../../src/config/shared-file.js';
import { serialise, writeStateFile } from '../../src/config/state-file.js';
import { readTextFile } from '../../src/config/text-file.js';
import { cardState, type CardState } from './state.js';
import { MemoryError, type CardStore } from './store.js';

/** A lock that a killed process left behind is taken over after this long. */
const STALE_LOCK_MS = 2000;
const LOCK_RETRIES = { retries: 200, factor: 1, minTimeout: 10, maxTimeout: 30, randomize: true };
/** A command starts over if another process has written meanwhile, as happens while this one is suspended. */
const WRITE_TRIES = 5;

/** Never replaces a file, since a card holds purchases. */
export function createCardFile(path: string, state: CardState): Promise<void> {
  return writeStateFile(path, state, { exclusive: true });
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
    throw isMissing ? new DirdError(message('cardFileMissing', { path: typedPath })) : error;
  });

  async function apply<Result>(
    change: (state: CardState) => Result,
  ): Promise<{ result: Result; before: string; changed?: CardState }> {
    const stored = await load().catch(failAs('read'));
    const before = serialise(stored);
    const state = structuredClone(stored);
    const result = change(state);
    return serialise(state) === before ? { result, before } : { result, before, changed: state };
  }

  async function save(state: CardState, before: string): Promise<boolean> {
    const text = serialise(state);
    const isSaved = await replaceIfUnchanged(typedPath, text, async () => serialise(await load()) === before);
    if (isSaved) cache = { text, state };
    return isSaved;
  }

  return {
    async transact(change) {
      const trial = await apply(change);
      if (!trial.changed) return trial.result;
      for (let tries = 0; tries < WRITE_TRIES; tries++) {
        const unlock = await lock(typedPath).catch(failAs('write'));
        try {
          // Another process may have written since the trial.
          const { result, before, changed } = await apply(change);
          if (!changed || (await save(changed, before).catch(failAs('write')))) return result;
        } finally {
          await unlock().catch(() => undefined);
        }
      }
      throw new MemoryError('write', new DirdError(message('cardFileKeepsChanging', { path: typedPath })));
    },
  };
}

function failAs(operation: MemoryError['operation']): (error: unknown) => never {
  return (error) => {
    throw error instanceof DirdError ? new MemoryError(operation, error) : error;
  };
}

function lock(path: string): Promise<() => Promise<void>> {
  return attempt(message('lockFile', { path }), async () => {
    const { default: lockfile } = await import('proper-lockfile');
    return lockfile.lock(await realpath(path), {
      stale: STALE_LOCK_MS,
      retries: LOCK_RETRIES,
      onCompromised: () => undefined,
    });
  });
}
