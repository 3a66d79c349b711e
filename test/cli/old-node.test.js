import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { Linter } from 'eslint';
import { describe, expect, it } from 'vitest';
import { DIRD, DIRD_B25 } from '../support/cli.js';

describe.for([DIRD, DIRD_B25])('the start of a command', (path) => {
  const source = readFileSync(path, 'utf8').replace(/^#!.*/, '');

  function startOn(node, env = {}) {
    const process = { versions: { node }, execPath: '/usr/bin/node', env };
    const said = [];
    const loaded = [];
    runInNewContext(source, {
      process,
      console: { error: (line) => said.push(line) },
      require: (name) => loaded.push(name),
    });
    return { code: process.exitCode, said, loaded };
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

  it.for(['20.0.0', '100.0.0'])('takes Node %s', (version) => {
    expect(startOn(version)).toEqual({
      code: undefined,
      said: [],
      loaded: [expect.stringMatching(/\.cjs$/)],
    });
  });
});
