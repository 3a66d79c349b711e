/** The packed library, as the author of a program would use it. Its dependencies are links to those of this checkout. */
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { run } from '../support/cli.js';
import { clip, mediaOf, scramble } from '../support/clip.js';
import { ROOT, scratch } from '../support/files.js';
import { must, packedTarball } from '../support/npm.js';

const { dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const TOOLS = join(ROOT, 'node_modules/.bin');

/** It compiles only if the types are found, since an untyped import would not give the error that it expects. */
const PROGRAM = `
import { DirdError, descrambleFile, type DescrambleReport } from 'dird';
import { emulatorReader, readPlan } from 'dird/emulator';

async function main(): Promise<void> {
  const report: DescrambleReport = await descrambleFile('in.m2ts', 'out.m2ts', { card: emulatorReader() });
  const failure: unknown = await readPlan('none.yaml').catch((error: unknown) => error);
  console.log(typeof report, failure instanceof DirdError);
}
// @ts-expect-error
export const wrong = [() => descrambleFile(1, 2)];
// @ts-expect-error
export const alsoWrong = [() => emulatorReader(1)];
void main();
`;

async function project(files) {
  const path = scratch();
  const installed = path('node_modules/dird');
  mkdirSync(installed, { recursive: true });
  await must('tar', ['-xf', await packedTarball(path), '--strip-components=1'], installed);
  for (const name of [...Object.keys(dependencies), '@types/node']) {
    mkdirSync(dirname(path(`node_modules/${name}`)), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules', name), path(`node_modules/${name}`));
  }
  const all = { 'package.json': '{}', 'in.m2ts': await scramble(), ...files };
  for (const [name, content] of Object.entries(all)) writeFileSync(path(name), content);
  const node = (...args) => run(process.execPath, args, { cwd: path() });
  async function expectToWork(program) {
    writeFileSync(path('out.m2ts'), '');
    expect(await node(program)).toMatchObject({ code: 0, stdout: 'object true\n', stderr: '' });
    expect(mediaOf(readFileSync(path('out.m2ts')))).toBe(mediaOf(clip));
  }
  return { path, node, expectToWork };
}

describe('the tarball', () => {
  it('passes publint and attw', async () => {
    const tarball = await packedTarball(scratch());
    const check = (name, ...args) =>
      run(process.execPath, [join(TOOLS, name), ...args], { env: { NO_COLOR: '1' } });
    expect(await check('publint', 'run', '--strict', tarball)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('All good'),
    });
    expect(await check('attw', tarball)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('No problems found'),
    });
  });
});

describe('a TypeScript project', () => {
  it.for([
    { module: 'commonjs', resolution: 'node10', type: 'commonjs', files: ['main.ts'] },
    { module: 'node16', resolution: 'node16', type: 'commonjs', files: ['main.ts', 'main.mts'] },
    { module: 'esnext', resolution: 'bundler', type: 'module', files: ['main.ts'] },
  ])('compiles and runs with $module and $resolution', async ({ module, resolution, type, files }) => {
    const compilerOptions = {
      module,
      moduleResolution: resolution,
      target: 'es2022',
      lib: ['es2022'],
      types: ['node'],
      strict: true,
      esModuleInterop: true,
      skipDefaultLibCheck: true,
    };
    const { node, expectToWork } = await project({
      'package.json': JSON.stringify({ type }),
      'tsconfig.json': JSON.stringify({ compilerOptions, files }),
      ...Object.fromEntries(files.map((name) => [name, PROGRAM])),
    });
    expect(await node(join(TOOLS, 'tsc'))).toMatchObject({ stdout: '', code: 0 });
    for (const name of files) await expectToWork(name.replace(/ts$/, 'js'));
  });
});

describe('require and import', () => {
  it.for(['dird', 'dird/emulator'])('give the very same exports of %s', async (name) => {
    const { node } = await project({});
    const program = `const required = require('${name}');
      import('${name}').then((imported) => console.log(imported === required, Object.keys(required).length > 0));`;
    expect(await node('-e', program)).toMatchObject({ code: 0, stdout: 'true true\n', stderr: '' });
  });
});

describe('a program that esbuild has bundled', () => {
  it.for([
    ['esm', 'bundle.mjs'],
    ['cjs', 'bundle.cjs'],
  ])('as %s, is told to mark dird external, and then works', async ([format, name]) => {
    const { path, node, expectToWork } = await project({
      'main.ts': PROGRAM,
      'library.ts': "export * from 'dird';",
      'emulator.ts': "export * from 'dird/emulator';",
    });
    const bundle = (entry, external = []) =>
      build({
        entryPoints: [path(entry)],
        outfile: path(name),
        bundle: true,
        platform: 'node',
        format,
        external,
        logLevel: 'silent',
      });
    for (const entry of ['library.ts', 'emulator.ts']) {
      await bundle(entry);
      expect(await node(name)).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/^DirdError: dird cannot run from a bundle.*--external:dird\)/m),
      });
    }
    await bundle('main.ts', ['dird']);
    await expectToWork(name);
  });
});
