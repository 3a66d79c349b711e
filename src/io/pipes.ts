import type { Stats } from 'node:fs';
import type { Socket, SocketConstructorOpts } from 'node:net';
import { libc } from './koffi.js';
import { load } from './package-files.js';

const F_SETPIPE_SZ = 1031;
/** The most that Linux grants any user by default. */
const WIDE_PIPE = 1 << 20;

export function isPipe(stats: Stats): boolean {
  return stats.isFIFO() || stats.isSocket();
}

/**
 * Opens a pipe as a socket, which ties up no thread in a call that could outlast the job. `node:net` is loaded only
 * here, since it is slow to load and a job on files does not need it.
 */
export function socketOn(options: SocketConstructorOpts): Socket {
  return new (load('node:net') as typeof import('node:net')).Socket(options);
}

/** Enlarges a pipe's buffer. With 64 KiB, the programs at its ends spend more time on waking each other than on copying. */
export function widenPipe(fd: number): void {
  try {
    if (process.platform === 'linux')
      libc('fcntl', 'int', ['int', 'int', 'int'])(fd, F_SETPIPE_SZ, WIDE_PIPE);
  } catch {
    // koffi is optional, and a small buffer only costs speed.
  }
}
