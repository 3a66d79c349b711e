/** npm run bench -- [--peer PATH] [--runs N] [CASE...]. docs/reference/performance.md gives the method. */
import { existsSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { cleanUp } from '../support/clean-up.js';
import { scratch } from '../support/files.js';
import { benchKernel } from './kernel.js';
import { benchLive } from './live.js';
import { benchLarge, benchSoak } from './long.js';
import { benchFile, benchPipes, benchSlowCard } from './race.js';
import { benchReading } from './reading.js';
import { benchRemux } from './remux.js';
import { openRig } from './rig.js';
import { benchSatellite, benchSatelliteErrors } from './satellite.js';
import { benchMirakurun, benchShortJob } from './start.js';
import { benchSystems } from './systems.js';
import { benchTelevision } from './television.js';

const CASES = {
  file: benchFile,
  pipes: benchPipes,
  'slow-card': benchSlowCard,
  kernel: benchKernel,
  live: benchLive,
  'short-job': benchShortJob,
  mirakurun: benchMirakurun,
  systems: benchSystems,
  reading: benchReading,
  remux: benchRemux,
  satellite: benchSatellite,
  television: benchTelevision,
};
/** These take minutes and up to 12 GB, so they run only when named. */
const LONG_CASES = { large: benchLarge, soak: benchSoak, 'satellite-errors': benchSatelliteErrors };

// Node spends 40 ms on these certificates at every start, and dird uses none.
delete process.env.NODE_EXTRA_CA_CERTS;

try {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { peer: { type: 'string' }, runs: { type: 'string', default: '7' } },
  });
  const all = { ...CASES, ...LONG_CASES };
  const unknown = positionals.find((name) => !(name in all));
  if (unknown) throw new Error(`"${unknown}" is not a case. Use one of: ${Object.keys(all).join(', ')}.`);
  if (!(Number(values.runs) >= 1)) throw new Error('--runs needs a number from 1 up.');
  const peer = values.peer && resolve(process.env.INIT_CWD ?? '.', values.peer);
  if (peer && !existsSync(peer)) throw new Error(`There is no "${peer}". Give the path of a built b25.`);

  const rig = await openRig(
    scratch(existsSync('/dev/shm') ? '/dev/shm' : undefined),
    peer,
    Number(values.runs),
  );
  console.log(
    `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}, card ${rig.cardName}`,
  );
  for (const name of positionals.length > 0 ? positionals : Object.keys(CASES))
    console.log(await all[name](rig));
} catch (error) {
  console.error(`bench: ${error.message}`);
  process.exitCode = 1;
} finally {
  await cleanUp();
}
