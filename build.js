/**
 * Builds dird, after installing what is missing.
 *
 *   node build.js             for work on dird: installs every development tool
 *   node build.js --package   the same build, but installs only the tools that it runs
 *   node build.js --demo      only the commands: no library, no check of types, and no satellite kernel
 *   node build.js --kernels   only the WebAssembly
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';

const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));
const ALL_TOOLS = Object.keys(packages[''].devDependencies);
const DEMO_TOOLS = ['assemblyscript', 'esbuild', 'mpegts.js', 'preact'];
const PACKAGE_TOOLS = [
  ...DEMO_TOOLS,
  'typescript',
  '@microsoft/api-extractor',
  ...ALL_TOOLS.filter((name) => name.startsWith('@types/')),
];

/** Each is a command and its folder. None needs another's output, so they run side by side. */
const DESCRAMBLER_KERNELS = [
  ['asc', 'src/descrambler/assembly'],
  ['asc constants.ts --target v13', 'src/descrambler/assembly'],
];
const KERNELS = [...DESCRAMBLER_KERNELS, ['asc', 'src/satellite/assembly']];
const BUNDLES = ['node esbuild.config.js'];
const LIBRARY = ['tsc && node api-extractor.js'];

/** The npm that started this build hands down its own settings, such as --global, and these undo them. */
const IN_THIS_FOLDER = '--global=false --location=project --prefix=. --no-dry-run --no-audit --no-fund';

const isInstalled = (name) => existsSync(`node_modules/${name}/package.json`);

async function succeeds([command, cwd]) {
  const [code] = await once(spawn(command, { cwd, shell: true, stdio: ['ignore', 2, 2] }), 'close');
  return code === 0;
}

/** npm cannot install some development tools and omit the rest, so these count as dependencies for this one run. */
function installOnly(tools) {
  const locked = tools.map((name) => `${name}@${packages[`node_modules/${name}`].version}`).join(' ');
  const only = '--save-prod --no-save --omit=dev --include=optional --ignore-scripts --loglevel=error';
  return succeeds([`npm install ${locked} ${only} ${IN_THIS_FOLDER}`]);
}

async function buildWith(tools, steps) {
  if (!tools.every(isInstalled) && !(await installOnly(tools))) return false;
  return (await Promise.all(steps.map(succeeds))).every(Boolean);
}

function build(goal) {
  if (goal === '--demo') return buildWith(DEMO_TOOLS, [...DESCRAMBLER_KERNELS, BUNDLES]);
  if (goal === '--kernels') return buildWith(DEMO_TOOLS, KERNELS);
  if (goal === '--package' || ALL_TOOLS.every(isInstalled))
    return buildWith(PACKAGE_TOOLS, [LIBRARY, ...KERNELS, BUNDLES]);
  // It ends with `prepare`, which builds.
  return succeeds([`npm ci --include=dev ${IN_THIS_FOLDER}`]);
}

if (!(await build(process.argv[2]))) process.exitCode = 1;
