/** npm's `prepare`: builds dird in a checkout, and in the clone that an install from a git URL makes. */
import { execSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, realpathSync, rmSync, unlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** npm prepares a clone twice: in a second `npm install` that it runs there, and again when it packs the clone. */
const IS_INSTALL_IN_CLONE = Boolean(process.env._PACOTE_NO_PREPARE_);
const CLONE_IS_BUILT = 'dist/clone-is-built';

/**
 * Before version 12, the second `npm install` inherits --global. It replaces the folder that the first is about to fill
 * with a link to the clone, which is deleted afterwards. This puts the folder back.
 *
 * Nothing is in that folder yet, because package.json names one small package under "bundleDependencies". npm unpacks
 * a package that has any before its other dependencies, where it would otherwise unpack all of them at once. The price is
 * that a global install with npm 10 also fetches koffi's binaries for other systems.
 */
function restoreGlobalFolder() {
  const prefix = process.env.npm_config_global_prefix;
  if (!prefix) return;
  const path = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', 'dird');
  if (!existsSync(path) || !lstatSync(path).isSymbolicLink() || realpathSync(path) !== realpathSync('.'))
    return;
  unlinkSync(path);
  mkdirSync(path);
}

function prepare() {
  if (existsSync(CLONE_IS_BUILT)) return rmSync(CLONE_IS_BUILT);
  if (IS_INSTALL_IN_CLONE) restoreGlobalFolder();
  execSync('node build.js --package', { stdio: ['ignore', 2, 2] });
  if (IS_INSTALL_IN_CLONE) writeFileSync(CLONE_IS_BUILT, '');
}

try {
  prepare();
} catch (error) {
  console.error(`dird could not be built: ${error.message}`);
  process.exitCode = 1;
}
