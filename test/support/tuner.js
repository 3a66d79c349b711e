/** A tuner's command: writes a file to standard output at broadcast pace. */
import { readFileSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';

const CHUNK = 188 * 174;
const stream = readFileSync(process.argv[2]);
const bytesASecond = Number(process.argv[3]);
const started = performance.now();
process.stdout.on('error', () => process.exit());
// Like a real tuner, it starts in the middle, with scrambled packets that come before their PMT and ECM.
for (let at = 188 * 100; at < stream.length; at += CHUNK) {
  const wait = started + (at / bytesASecond) * 1000 - performance.now();
  if (wait > 0) await delay(wait);
  process.stdout.write(stream.subarray(at, at + CHUNK));
}
