/**
 * Builds dird, after installing what is missing.
 *
 *   node build.js             for work on dird: installs every development tool
 *   node build.js --package   the same build, but installs only the tools that it runs
 *   node build.js --demo      only the commands: no library, no check of types, and no satellite kernel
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
const DEMO_STEPS = [
  ['asc', 'src/descrambler/assembly'],
  ['asc constants.ts --target v13', 'src/descrambler/assembly'],
  ['node esbuild.config.js'],
];
const ALL_STEPS = [['tsc && node api-extractor.js'], ['asc', 'src/satellite/assembly'], ...DEMO_STEPS];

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
  if (goal === '--demo') return buildWith(DEMO_TOOLS, DEMO_STEPS);
  if (goal === '--package' || ALL_TOOLS.every(isInstalled)) return buildWith(PACKAGE_TOOLS, ALL_STEPS);
  // It ends with `prepare`, which builds.
  return succeeds([`npm ci --include=dev ${IN_THIS_FOLDER}`]);
}

if (!(await build(process.argv[2]))) process.exitCode = 1;
