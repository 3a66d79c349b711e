import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { run } from '../support/cli.js';
import { ROOT, scratch } from '../support/files.js';
import { requireSystem } from '../support/pcscd.js';

describe('the package', () => {
  it('installs from npm pack without its optional bindings, and runs the demo and both entry points', async (context) => {
    requireSystem(context, ['npm'], process.env.CI ? [] : ['CI=true, since it installs from the registry']);
    const path = scratch();
    // The build is fresh, and another one would rewrite files under the other tests.
    const packed = await run('npm', ['pack', '--ignore-scripts', '--silent', '--pack-destination', path()], {
      cwd: ROOT,
    });
    const cwd = path('user');
    mkdirSync(cwd);
    writeFileSync(path('user/package.json'), '{}');
    expect(
      (
        await run(
          'npm',
          ['install', '--omit=optional', '--no-audit', path(packed.stdout.trim().split('\n').at(-1))],
          { cwd },
        )
      ).code,
    ).toBe(0);

    const installed = (...args) => run(path('user/node_modules/.bin/dird'), args, { cwd });
    expect(await installed('demo')).toMatchObject({ code: 0, stderr: expect.stringContaining('byte-exact') });
    expect(await installed('readers')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('libpcsclite-dev'),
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
