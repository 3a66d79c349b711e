/**
 * Makes one dird on this computer the only one that resets a card. A PC/SC transaction cannot do that: it has to end
 * between tries, fails on a card that gives no ATR, and is missing from the pcsclite binding. The lock is the name of a
 * local socket that takes no data. It needs no file, and the system frees it when its process dies.
 */
import type { Server } from 'node:net';
import { load } from '../../io/package-files.js';

/** Other systems have no such names, so there each dird keeps to its own schedule. */
const PREFIXES: Partial<Record<NodeJS.Platform, string>> = { linux: '\0', win32: '\\\\.\\pipe\\' };
/** A socket's name has room for 107 bytes. Readers of one make differ at the end of their names. */
const NAME_LIMIT = 80;

export interface ResetLock {
  /** Whether this process has the lock now. Unless it is taken again, it is let go after `forMs`. */
  take(forMs: number): Promise<boolean>;
  release(): void;
}

export function resetLock(readerName: string): ResetLock {
  const prefix = PREFIXES[process.platform];
  const name = `dird-reset-${readerName.replace(/\W/g, '_').slice(-NAME_LIMIT)}`;
  let server: Server | undefined;
  let expiry: NodeJS.Timeout | undefined;

  function release(): void {
    clearTimeout(expiry);
    server?.close();
    server = undefined;
  }

  function listen(path: string): Promise<boolean> {
    const { createServer } = load('node:net') as typeof import('node:net');
    const candidate = createServer((socket) => socket.destroy()).unref();
    return new Promise((resolve) => {
      // A sandbox that forbids the socket must not keep the card dead.
      candidate.on('error', ({ code }: NodeJS.ErrnoException) => resolve(code !== 'EADDRINUSE'));
      candidate.listen({ path, exclusive: true }, () => {
        server = candidate;
        resolve(true);
      });
    });
  }

  return {
    async take(forMs) {
      clearTimeout(expiry);
      if (prefix !== undefined && !server && !(await listen(prefix + name))) return false;
      expiry = setTimeout(release, forMs).unref();
      return true;
    },
    release,
  };
}
