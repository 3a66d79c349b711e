/**
 * Builds dird, after installing the tools if they are missing. With --demo it installs and builds only what the
 * commands need: no library, no check of types, and no satellite kernel.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';

const DEMO_TOOLS = ['assemblyscript', 'esbuild', 'mpegts.js', 'preact'];

/** Each is a command and its folder. None needs another's output, so they run side by side. */
const DEMO_STEPS = [
  ['asc', 'src/descrambler/assembly'],
  ['asc constants.ts --target v13', 'src/descrambler/assembly'],
  ['node esbuild.config.js'],
];
const ALL_STEPS = [['tsc'], ['asc', 'src/satellite/assembly'], ...DEMO_STEPS];

const isInstalled = (name) => existsSync(`node_modules/${name}/package.json`);

async function succeeds([command, cwd]) {
  const [code] = await once(spawn(command, { cwd, shell: true, stdio: ['ignore', 2, 2] }), 'close');
  return code === 0;
}

const allSucceed = async (steps) => (await Promise.all(steps.map(succeeds))).every(Boolean);

/** npm cannot install some development tools and omit the rest, so these count as dependencies for this one run. */
function installDemoTools() {
  const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));
  const tools = DEMO_TOOLS.map((name) => `${name}@${packages[`node_modules/${name}`].version}`).join(' ');
  return succeeds([
    `npm install ${tools} --save-prod --no-save --omit=dev --ignore-scripts --no-audit --no-fund --loglevel=error`,
  ]);
}

async function buildDemo() {
  return (DEMO_TOOLS.every(isInstalled) || (await installDemoTools())) && allSucceed(DEMO_STEPS);
}

/** `npm ci` ends with `prepare`, which comes back here. */
function buildAll() {
  return isInstalled('typescript')
    ? allSucceed(ALL_STEPS)
    : succeeds(['npm ci --include=dev --no-audit --no-fund']);
}

if (!(await (process.argv.includes('--demo') ? buildDemo() : buildAll()))) process.exitCode = 1;
