/** Installs as a user makes them. They need the npm registry, so they run only in CI. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { run } from '../support/cli.js';
import { clip, mediaOf, scramble } from '../support/clip.js';
import { ROOT, scratch } from '../support/files.js';
import { pcscStack, requireSystem } from '../support/pcscd.js';

const NEEDS_CI = process.env.CI ? [] : ['CI=true, since it installs from the registry'];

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

async function must(program, args, cwd, env = {}) {
  const { code, stdout, stderr } = await run(program, args, { cwd, env: { ...AS_FROM_A_SHELL, ...env } });
  expect(code, stderr).toBe(0);
  return stdout;
}

/** The build is fresh, and another one would rewrite files under the other tests. */
async function tarballIn(path) {
  const printed = await must(
    'npm',
    ['pack', '--ignore-scripts', '--silent', '--pack-destination', path()],
    ROOT,
  );
  return path(printed.trim().split('\n').at(-1));
}

async function expectToDescramble(stack, prefix) {
  await stack.insert();
  const installed = (name, args, input) =>
    stack.run('env', ['-C', prefix, `${prefix}/bin/${name}`, ...args], { input });
  expect((await installed('dird', ['doctor'])).stdout).toMatch(/^ok +PC\/SC binding +koffi$/m);
  expect(mediaOf((await installed('dird-b25', [], await scramble())).bytes)).toBe(mediaOf(clip));
  expect((await installed('dird', ['conform', '--card', 'emulator'])).code).toBe(0);
}

describe('the package', () => {
  it('installs globally from the tarball with no install script, and descrambles through pcscd', async (context) => {
    const stack = await pcscStack(context, ['npm'], NEEDS_CI);
    const tarball = await tarballIn(stack.path);
    const prefix = stack.path('global');
    await must('npm', ['install', '--global', '--ignore-scripts', '--prefix', prefix, tarball], stack.path());
    await expectToDescramble(stack, prefix);
  });

  it(
    'installs globally from a git URL with no compiler, and descrambles through pcscd',
    { timeout: 600_000 },
    async (context) => {
      const stack = await pcscStack(context, ['npm', 'git'], NEEDS_CI);
      const repository = stack.path('dird.git');
      const prefix = stack.path('global');
      const git = (...args) => must('git', ['--git-dir', repository, ...args], ROOT);
      await git('init', '--bare');
      await git('--work-tree', ROOT, 'add', '--all');
      await git(
        '--work-tree',
        ROOT,
        '-c',
        'user.name=test',
        '-c',
        'user.email=test@localhost',
        'commit',
        '-qm',
        'test',
      );
      const install = [
        'install',
        '--global',
        '--allow-git=all',
        '--prefix',
        prefix,
        `git+file://${repository}`,
      ];
      await must('npm', install, stack.path(), { CC: 'false', CXX: 'false' });
      expect(
        existsSync(`${prefix}/lib/node_modules/dird/node_modules/pcsclite/build/Release/pcsclite.node`),
      ).toBe(false);
      await expectToDescramble(stack, prefix);
    },
  );

  it('installs in a project without its optional bindings, and runs the demo and both entry points', async (context) => {
    requireSystem(context, ['npm'], NEEDS_CI);
    const path = scratch();
    const cwd = path('user');
    mkdirSync(cwd);
    writeFileSync(path('user/package.json'), '{}');
    await must('npm', ['install', '--omit=optional', '--no-audit', await tarballIn(path)], cwd);

    const installed = (...args) => run(path('user/node_modules/.bin/dird'), args, { cwd });
    expect(await installed('demo')).toMatchObject({ code: 0, stderr: expect.stringContaining('byte-exact') });
    expect(await installed('readers')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('without --omit=optional'),
    });
    const program = `
      import { descrambleFile } from 'dird';
      import { emulatorReader } from 'dird/emulator';
      await descrambleFile('dird-demo/scrambled.m2ts', 'out.m2ts', { card: emulatorReader() });`;
    expect(await run(process.execPath, ['--input-type=module', '-e', program], { cwd })).toMatchObject({
      code: 0,
      stderr: '',
    });
    expect(
      readFileSync(path('user/out.m2ts')).equals(readFileSync(path('user/dird-demo/descrambled.m2ts'))),
    ).toBe(true);
  });
});
