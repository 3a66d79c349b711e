/** A lock that is held for hours, and is taken over if its holder dies or is suspended. */
import fs from 'node:fs';
import { systemErrorCode, orUndefined } from '../util/errors.js';
import { statIfThere } from '../io/paths.js';

const STALE_MS = 3000;
/** The retries for a lock that is taken. Together they outlast the lock of a killed process. */
const RETRIES = { retries: 18, factor: 1, minTimeout: 250 };

export interface Lock {
  isLost(): boolean;
  release(): Promise<void>;
}

/** Opens a folder, so that no later one can get its inode. Gives undefined where folders cannot be opened. */
function pin(folder: string): number | undefined {
  return process.platform === 'win32' ? undefined : orUndefined(() => fs.openSync(folder, 'r'));
}

/**
 * Locks a file, or gives undefined where another process has the lock. Resolve links first: every name of a file has
 * to come here as the same `path`.
 */
export async function takeLock(path: string, { waits }: { waits: boolean }): Promise<Lock | undefined> {
  const { default: lockfile } = await import('proper-lockfile');
  const folder = `${path}.lock`;
  let isCompromised = false;
  let pinned: number | undefined;
  // The library notices a takeover only at its next heartbeat, and until then would remove the new holder's lock.
  const isLost = (): boolean =>
    isCompromised || (pinned !== undefined && statIfThere(folder)?.ino !== fs.fstatSync(pinned).ino);
  const ownLockOnly = {
    ...fs,
    rmdir: (name: string, done: fs.NoParamCallback) => (isLost() ? done(null) : fs.rmdir(name, done)),
    rmdirSync: (name: string) => (isLost() ? undefined : fs.rmdirSync(name)),
  };
  const release = await lockfile
    .lock(path, {
      stale: STALE_MS,
      retries: waits ? RETRIES : 0,
      realpath: false,
      lockfilePath: folder,
      fs: ownLockOnly,
      onCompromised: () => (isCompromised = true),
    })
    .catch((error: unknown) => {
      if (systemErrorCode(error) !== 'ELOCKED') throw error;
    });
  if (!release) return undefined;
  pinned = pin(folder);
  return {
    isLost,
    async release() {
      await release().catch(() => undefined);
      if (pinned !== undefined) fs.closeSync(pinned);
      pinned = undefined;
      isCompromised = true;
    },
  };
}
