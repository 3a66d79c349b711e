/** Copes with a terminal that closes while a command runs. */
import { closeSync, readSync, type Stats } from 'node:fs';
import { basename } from 'node:path';
import { systemErrorCode } from '../util/errors.js';
import { isTerminal } from '../io/input.js';
import { statIfThere } from '../io/paths.js';

const isNullDevice = ({ rdev }: Stats): boolean => rdev === statIfThere('/dev/null')?.rdev;

/**
 * Node undoes an inherited "ignore" of SIGHUP before any script runs, so nohup shows only by its traces: a shell
 * names it in `_`, and it replaces a terminal on standard input by /dev/null, opened for writing.
 */
export function isUnderNohup(): boolean {
  if (basename(process.env._ ?? '') === 'nohup') return true;
  const input = statIfThere(0);
  if (!input?.isCharacterDevice() || !isNullDevice(input)) return false;
  try {
    readSync(0, Buffer.alloc(1));
    return false;
  } catch (error) {
    return systemErrorCode(error) === 'EBADF';
  }
}

/** As it exits, Node restores a terminal's settings, and aborts if the terminal has gone. It skips a closed one. */
export function closeLostTerminal(): void {
  if (process.platform === 'win32') return;
  for (const fd of [0, 1, 2]) {
    const stats = statIfThere(fd);
    if (stats?.isCharacterDevice() && !isNullDevice(stats) && !isTerminal(fd)) closeSync(fd);
  }
}
