import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';
import { describe, expect, it } from 'vitest';
import * as emulator from '../card-emulator/index.js';
import * as library from '../src/index.js';
import { run } from './support/cli.js';
import { ROOT, scratch } from './support/files.js';

const eslint = new ESLint({ cwd: ROOT, overrideConfig: tseslint.configs.disableTypeChecked });

describe('the layers', () => {
  it.each([
    ['src/mpegts/a.ts', "import '../receiver/engine.js';", 1],
    ['src/descrambler/a.ts', "await import('../card/card.js');", 1],
    ['src/receiver/a.ts', "import '../../card-emulator/index.js';", 1],
    ['src/index.ts', "export * from '../card-emulator/index.js';", 1],
    ['src/receiver/a.ts', "import '../card/card.js';", 0],
    ['src/util/a.ts', "import '../io/input.js';", 1],
    ['src/readers/a.ts', "import './mmt/a.js';", 0],
    ['src/cli/a.ts', "import '../../card-emulator/index.js';", 0],
  ])('in %s, the linter finds in %s %i faults', async (filePath, source, count) => {
    const [{ messages }] = await eslint.lintText(source, { filePath });
    expect(messages.filter(({ message }) => message.includes('points up'))).toHaveLength(count);
  });
});

it.each([
  ['const [a, b] = [1, 2];', 1],
  ['const [a, b] = [1, 2] as const;', 1],
  ['const [a, b] = [1, 2].map(String);', 0],
  ['const [a] = [...new Set([1])];', 0],
])('the linter finds in %s %i declarations to split', async (source, count) => {
  const [{ messages }] = await eslint.lintText(source, { filePath: 'src/util/a.ts' });
  expect(messages.filter(({ message }) => message.includes('one declaration'))).toHaveLength(count);
});

describe('the manual', () => {
  it.each(['internals/architecture.md', 'reference/standards.md'])(
    'names only source files that exist, in %s',
    (page) => {
      const named = [...readFileSync(join(ROOT, 'docs', page), 'utf8').matchAll(/`([\w-]+\/[\w/-]+\.ts)`/g)];
      const exists = (file) =>
        ['', 'src/', 'card-', 'src/readers/pcsc/'].some((start) => existsSync(join(ROOT, start + file)));
      expect(named.length).toBeGreaterThan(0);
      expect(named.map(([, file]) => file).filter((file) => !exists(file))).toEqual([]);
    },
  );
});

describe('the check for import circles', () => {
  it('finds those of values, of types and of dynamic imports, and no other', async () => {
    const file = scratch();
    const ways = {
      value: "import { a } from './value-a.js'; export const b = a;",
      type: "import type { A } from './type-a.js'; export type B = A;",
      dynamic: "export const b = () => import('./dynamic-a.js');",
      none: 'export const b = 1;',
    };
    for (const [way, source] of Object.entries(ways)) {
      writeFileSync(file(`${way}-a.ts`), `export * from './${way}-b.js';`);
      writeFileSync(file(`${way}-b.ts`), source);
    }
    const program = join(ROOT, 'node_modules/dependency-cruiser/bin/dependency-cruise.mjs');
    const args = [program, '--config', join(ROOT, '.dependency-cruiser.json'), '.'];
    const { code, stdout } = await run(process.execPath, args, { cwd: file(), env: { NO_COLOR: '1' } });
    const found = [...stdout.matchAll(/error no-circular: (\w+)-/g)].map(([, way]) => way);
    expect(found.sort()).toEqual(['dynamic', 'type', 'value']);
    expect(code).not.toBe(0);
  });
});

describe('the promised exports', () => {
  const report = (folder, cwd) => run(process.execPath, [join(ROOT, 'api-extractor.js'), folder], { cwd });

  it('are those of the API reports, which "npm run api" rewrites', async () => {
    const file = scratch();
    expect(await report(file(), ROOT)).toMatchObject({ code: 0, stderr: '' });
    for (const name of ['dird.api.md', 'dird-emulator.api.md'])
      expect(readFileSync(file(name), 'utf8')).toBe(readFileSync(join(ROOT, 'test/api', name), 'utf8'));
  });

  // A report does not tell a class from one that is exported only as a type.
  it.for([
    ['dird', library, 'Message'],
    ['dird-emulator', emulator, 'RmpReceiver'],
  ])('of %s are all there at run time', ([name, module, typeOnly]) => {
    const text = readFileSync(join(ROOT, `test/api/${name}.api.md`), 'utf8');
    const values = [...text.matchAll(/^export (?:class|const|enum|function) (\w+)/gm)].map(
      ([, value]) => value,
    );
    expect(new Set([...Object.keys(module), typeOnly])).toEqual(new Set(values));
    expect(module).not.toHaveProperty(typeOnly);
  });

  it('are refused where a member, or a type that one reaches, has no doc comment', async () => {
    const file = scratch();
    mkdirSync(file('dist'));
    const manifest = { name: 'some', version: '1.0.0', exports: { '.': { types: './dist/index.d.ts' } } };
    writeFileSync(file('package.json'), JSON.stringify(manifest));
    writeFileSync(
      file('dist/index.d.ts'),
      `interface Reached {}
      /** It has a comment. */
      export interface Exported {
        /** So has this one. */
        told: Reached;
        untold: number;
      }
      export {};`,
    );
    const { code, stderr } = await report(file('api'), file());
    expect(stderr.match(/^index\.ts: .*/gm)).toEqual([
      'index.ts: Missing documentation for "Reached".',
      'index.ts: Missing documentation for "untold".',
    ]);
    expect(code).toBe(1);
  });
});
