/** npm as a user's shell would run it. */
import { readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { run } from './cli.js';
import { ROOT } from './files.js';

/** `npm test` hands its own settings down in these. */
const AS_FROM_A_SHELL = Object.fromEntries(
  Object.keys(process.env)
    .filter((name) => /^npm_(config_(global_|local_)?prefix|package_|lifecycle_)/.test(name))
    .map((name) => [name, undefined]),
);
AS_FROM_A_SHELL.NODE_EXTRA_CA_CERTS = process.env.REGISTRY_CA_CERTS;
// The registry is asked only for what `npm ci` has not left in the cache.
AS_FROM_A_SHELL.npm_config_prefer_offline = 'true';
AS_FROM_A_SHELL.PATH = process.env.PATH.split(':')
  .filter((folder) => !folder.endsWith('node_modules/.bin'))
  .join(':');

/** Runs a program that has to succeed. */
export async function must(program, args, cwd, env = {}) {
  const result = await run(program, args, { cwd, env: { ...AS_FROM_A_SHELL, ...env } });
  expect(result.code, result.stderr).toBe(0);
  return result;
}

let packed;

/** Puts the tarball into a scratch folder. The build is fresh, and another would rewrite files under the other tests. */
export async function packedTarball(path) {
  if (!packed) {
    const { stdout } = await must(
      'npm',
      ['pack', '--ignore-scripts', '--silent', '--pack-destination', path()],
      ROOT,
    );
    packed = readFileSync(path(stdout.trim().split('\n').at(-1)));
  }
  writeFileSync(path('dird.tgz'), packed);
  return path('dird.tgz');
}
