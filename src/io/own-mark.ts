/**
 * Reads the mark by which earlier releases knew a finished output of `--out-dir`: the last five digits of its
 * modification time, in microseconds, are a checksum of a label and its size. It never makes a file expendable.
 */
import { statIfThere } from './paths.js';

const MARKS = 100_000;

function markOf(label: string, size: number): number {
  let sum = 0;
  for (const byte of Buffer.from(`${label}/${size}`)) sum = (sum * 257 + byte) % 99_991;
  return sum % 1000 === 0 ? sum + 1 : sum;
}

export function hasOldMark(path: string, label: string): boolean {
  const stats = statIfThere(path);
  const offset = stats && ((stats.mtimeMs * 1000) % MARKS) - markOf(label, stats.size);
  return offset !== undefined && offset > -0.5 && offset < 1;
}
