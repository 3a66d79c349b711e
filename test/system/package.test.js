/** Installs as a user makes them. They need the npm registry, so they run only in CI. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { run } from '../support/cli.js';
import { clip, mediaOf, scramble } from '../support/clip.js';
import { ROOT, scratch } from '../support/files.js';
import { must, packedTarball } from '../support/npm.js';
import { pcscStack, requireSystem } from '../support/pcscd.js';

const NEEDS_CI = process.env.CI ? [] : ['CI=true, since it installs from the registry'];

/** Makes a repository of the files as they are now, committed or not. */
async function commitCheckout(repository) {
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
}

async function expectToDescramble(stack, prefix) {
  await stack.insert();
  const installed = (name, args, input) =>
    stack.run('env', ['-C', prefix, `${prefix}/bin/${name}`, ...args], { input });
  expect((await installed('dird', ['doctor'])).stdout).toMatch(/^ok +PC\/SC binding +koffi$/m);
  expect(mediaOf((await installed('dird-b25', [], await scramble())).bytes)).toBe(mediaOf(clip));
  expect((await installed('dird', ['conform', '--card', 'emulator'])).code).toBe(0);
}

describe('npm start', () => {
  it('in a fresh clone, installs and builds what the demo needs and no more, and changes no file', async (context) => {
    requireSystem(context, ['npm', 'git'], NEEDS_CI);
    const path = scratch();
    await commitCheckout(path('dird.git'));
    await must('git', ['clone', '-q', path('dird.git'), path('clone')], path());
    const { stderr } = await must('npm', ['start', '--', '--system', 'mmt'], path('clone'));
    expect(stderr).toContain('byte-exact');
    expect(
      ['node_modules/typescript', 'dist/src'].filter((name) => existsSync(path(`clone/${name}`))),
    ).toEqual([]);
    expect((await must('git', ['status', '--porcelain'], path('clone'))).stdout).toBe('');
  });
});

describe('the package', () => {
  it('installs globally from the tarball with no install script, and descrambles through pcscd', async (context) => {
    const stack = await pcscStack(context, ['npm'], NEEDS_CI);
    const tarball = await packedTarball(stack.path);
    const prefix = stack.path('global');
    await must('npm', ['install', '--global', '--ignore-scripts', '--prefix', prefix, tarball], stack.path());
    await expectToDescramble(stack, prefix);
  });

  it(
    'installs globally from a git URL with no compiler and one build, and descrambles through pcscd',
    { timeout: 600_000 },
    async (context) => {
      const stack = await pcscStack(context, ['npm', 'git'], NEEDS_CI);
      const repository = stack.path('dird.git');
      const prefix = stack.path('global');
      await commitCheckout(repository);
      const install = [
        'install',
        '--global',
        '--allow-git=all',
        '--prefix',
        prefix,
        `git+file://${repository}`,
      ];
      const spy = stack.path('spy.cjs');
      writeFileSync(spy, "require('fs').appendFileSync(__filename + '.log', process.argv[1] + '\\n');");
      const env = { CC: 'false', CXX: 'false', NODE_OPTIONS: `--require ${spy}` };
      const { stderr } = await must('npm', install, stack.path(), env);
      expect(stderr).not.toContain('npm warn tar');
      expect(readFileSync(`${spy}.log`, 'utf8').match(/esbuild\.config\.js$/gm)).toHaveLength(1);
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
    await must('npm', ['install', '--omit=optional', '--no-audit', await packedTarball(path)], cwd);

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
