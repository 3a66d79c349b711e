/** Tunes V8's garbage collector and compiler for long streams. */
import { load } from '../io/package-files.js';

/** The flags are set after this long. The loops over packets are compiled by then, and a short job has already ended. */
const SETTLING_MS = 500;

/** V8's flags, each with the last version known to have it. A later version might complain of it on standard error. */
const FLAGS = [
  // Memory would grow by 60 MB over the first gigabytes.
  ['--semi-space-growth-factor=1', 14.6],
  ['--incremental-marking-soft-trigger=20', 14.6],
  // Optimising what runs a few times a second costs a live stream more than it saves.
  ['--interrupt-budget=1000000', 11.3],
] as const;

function setFlags(flags: readonly (readonly [flag: string, lastVersion: number])[]): void {
  const { setFlagsFromString } = load('node:v8') as typeof import('node:v8');
  for (const [flag, lastVersion] of flags)
    if (parseFloat(process.versions.v8) <= lastVersion) setFlagsFromString(flag);
}

/** Sets the flags after a delay. Call it only in a process that does nothing but pass one stream through. */
export function settleV8Soon(): void {
  setTimeout(() => setFlags(FLAGS), SETTLING_MS).unref();
}

/** V8 lets the heap grow to four times what is in use, which for tables at their limit would be up to a gigabyte. */
export function collectGarbageSooner(): void {
  setFlags([['--heap-growing-percent=25', 13.6]]);
}
