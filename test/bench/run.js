/** npm run bench. docs/performance.md gives the method. */
import { existsSync, rmSync, statSync } from 'node:fs';
import { DIRD, start } from '../support/cli.js';
import { cleanUp } from '../support/clean-up.js';
import { scratch } from '../support/files.js';
import { measure, median } from './measure.js';
import { writeBroadcast } from './stream.js';

try {
  const path = scratch(existsSync('/dev/shm') ? '/dev/shm' : undefined);
  await writeBroadcast(path('in.ts'), 1e9);
  const runs = [];
  for (let run = 0; run < 5; run++) {
    rmSync(path('out.ts'), { force: true });
    runs.push(
      await measure(() =>
        start(process.execPath, [DIRD, 'descramble', path('in.ts'), path('out.ts'), '--card', 'emulator']),
      ),
    );
  }
  const speed = statSync(path('in.ts')).size / 1e6 / median(runs.map(({ seconds }) => seconds));
  console.log(
    `1 GB, file to file: ${speed.toFixed(0)} MB/s in ${Math.max(...runs.map(({ memory }) => memory)).toFixed(0)} MB`,
  );
} finally {
  await cleanUp();
}
