import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { compileFunction, runInNewContext } from 'node:vm';
import { Linter } from 'eslint';
import { describe, expect, it } from 'vitest';
import { DIRD, DIRD_B25 } from '../support/cli.js';

describe.for([DIRD, DIRD_B25])('the start of a command', (path) => {
  const source = readFileSync(path, 'utf8').replace(/^#!.*/, '');

  /** Runs the launcher, which compiles the bundle as ever but does not get to run it. */
  function startOn(node, env = {}, others = { execPath: '/usr/bin/node' }) {
    const { version, platform, arch, execPath } = process;
    const fake = { versions: { node }, version, platform, arch, execPath, env, ...others };
    const said = [];
    const loaded = [];
    const vm = {
      compileFunction(text, parameters, options) {
        const { cachedDataRejected } = compileFunction(text, parameters, options);
        return (_, bundle) => loaded.push({ bundle, cachedDataRejected });
      },
    };
    runInNewContext(source, {
      process: fake,
      console: { error: (line) => said.push(line) },
      require: (name) => (name === 'vm' ? vm : createRequire(path)(name)),
      __dirname: dirname(path),
    });
    return { code: fake.exitCode, said, loaded };
  }

  it('has only the syntax of ES5', () => {
    expect(
      new Linter().verify(source, { languageOptions: { ecmaVersion: 5, sourceType: 'script' } }),
    ).toEqual([]);
  });

  it.for(['8.17.0', '18.19.0', '19.9.0'])('refuses Node %s before it loads anything', (version) => {
    expect(startOn(version)).toEqual({
      code: 1,
      said: [
        expect.stringContaining(`Node 20 or later is needed, and this is Node ${version} (/usr/bin/node)`),
      ],
      loaded: [],
    });
    expect(startOn(version, { LANG: 'ja_JP.UTF-8' }).said[0]).toContain('Node 20 以降が必要');
  });

  const bundle = path.replace(/cjs$/, 'bundle.cjs');

  it.for(['20.0.0', '100.0.0'])('takes Node %s', (node) => {
    expect(startOn(node, {}, { version: `v${node}` })).toEqual({
      code: undefined,
      said: [],
      loaded: [{ bundle }],
    });
  });

  it('gives V8 a code cache that it takes, on the Node that made the build', () => {
    expect(startOn(process.versions.node, {}, {}).loaded).toEqual([{ bundle, cachedDataRejected: false }]);
  });

  it.for([{ arch: 'other' }, { platform: 'other' }, { execPath: path }])(
    'keeps the code cache from another build of the same Node: %o',
    (others) => {
      expect(startOn(process.versions.node, {}, others).loaded).toStrictEqual([
        { bundle, cachedDataRejected: undefined },
      ]);
    },
  );
});
