/** Marks an output of --out-dir as finished, the way that release 0.1.0 did. */
import { createHash } from 'node:crypto';
import { realpathSync, statSync, utimesSync } from 'node:fs';

export const oldLabel = (path, mtimeMs, size) =>
  createHash('sha256')
    .update(JSON.stringify([[path, mtimeMs], size, null, null, null, null]))
    .digest('hex');

/** The last five digits of the modification time, in microseconds. */
export function oldMark(label, size) {
  const sum = Buffer.from(`${label}/${size}`).reduce((total, byte) => (total * 257 + byte) % 99_991, 0);
  return sum % 1000 === 0 ? sum + 1 : sum;
}

export function markAsFinished(output, input) {
  const { mtimeMs, size } = statSync(input);
  const mark = oldMark(oldLabel(realpathSync(input), mtimeMs, size), statSync(output).size);
  const seconds = Math.floor(mtimeMs / 1000) + (mark + 0.5) / 1e6;
  utimesSync(output, seconds, seconds);
}
