/** npm's `prepare`: builds dird in a checkout, and in the clone that an install from a git URL makes. */
import { execSync } from 'node:child_process';
import { copyFileSync, existsSync, lstatSync, mkdirSync, realpathSync, rmSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

function npm(command, cwd = '.') {
  const here = '--global=false --location=project --prefix=.';
  execSync(`npm ${command} ${here}`, { cwd, stdio: ['ignore', 2, 2] });
}

const CI = 'ci --ignore-scripts --no-dry-run --no-audit --no-fund';

/**
 * Before version 12, npm prepares the clone with a second `npm install` that inherits --global. That one throws the
 * half-made global install away, dependencies and all, and leaves a link to the clone, which is deleted afterwards.
 * Gives the link's path where this has happened.
 */
function globalLinkToClone() {
  const { _PACOTE_NO_PREPARE_: isClone, npm_config_global_prefix: prefix } = process.env;
  if (!isClone || !prefix) return undefined;
  const path = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', 'dird');
  return existsSync(path) && lstatSync(path).isSymbolicLink() && realpathSync(path) === realpathSync('.')
    ? path
    : undefined;
}

try {
  const globalFolder = globalLinkToClone();
  if (globalFolder) {
    unlinkSync(globalFolder);
    mkdirSync(globalFolder, { recursive: true });
  }
  if (!existsSync('node_modules/assemblyscript/package.json')) npm(`${CI} --include=dev --include=optional`);
  npm('run --silent build');
  // Last, since the first npm may still have been unpacking into that folder.
  if (globalFolder) {
    for (const name of ['package.json', 'package-lock.json']) copyFileSync(name, join(globalFolder, name));
    npm(`${CI} --omit=dev --include=prod`, globalFolder);
    rmSync(join(globalFolder, 'package-lock.json'));
  }
} catch (error) {
  console.error(`dird could not be built: ${error.message}`);
  process.exitCode = 1;
}
