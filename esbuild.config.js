import { readFileSync, writeFileSync } from 'node:fs';
import { join, posix, relative, sep } from 'node:path';
import { build } from 'esbuild';

// Each command becomes one CommonJS file, which starts a tenth of a second sooner than its hundred modules would.
// A module still runs only when it is first imported.
const command = {
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  // This folds constants in, which V8 cannot do for those of a module that is wrapped to run later.
  minifySyntax: true,
  define: { 'import.meta.url': '__filename' },
};
await build({ ...command, entryPoints: ['src/cli/dird.ts'], outfile: 'dist/bin/dird-whole.cjs' });
await build({ ...command, entryPoints: ['src/cli/dird-b25.ts'], outfile: 'dist/bin/dird-b25-whole.cjs' });
await build({ ...command, entryPoints: ['src/cli/locale/japanese.ts'], outfile: 'dist/bin/japanese.cjs' });

// A server starts dird-b25 for every viewer, and Node parses all of a file before it runs any. So dird-b25 holds
// only what one PC/SC card needs, and the whole of it is started for another kind.
const leaveOutImportedLater = {
  name: 'leave-out-imported-later',
  setup({ onResolve }) {
    onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) =>
      kind === 'dynamic-import'
        ? { external: true, path: posix.join('..', ...relative('.', join(resolveDir, path)).split(sep)) }
        : undefined,
    );
  },
};
await build({
  ...command,
  entryPoints: ['src/cli/dird-b25.ts'],
  outfile: 'dist/bin/dird-b25-pcsc.cjs',
  plugins: [leaveOutImportedLater],
  minifyWhitespace: true,
  lineLimit: 200,
});

// An old Node cannot even parse the bundles, so each command starts in a few lines that any Node can.
const nodeNeeded = parseInt(JSON.parse(readFileSync('package.json', 'utf8')).engines.node.replace('>=', ''));
function writeLauncher(name, bundle) {
  const source = String.raw`#!/usr/bin/env node
'use strict';
if (parseInt(process.versions.node, 10) < ${nodeNeeded}) {
  var env = process.env;
  var found = process.versions.node + ' (' + process.execPath + ')';
  console.error(/^ja.*utf-?8/i.test(env.LC_ALL || env.LC_MESSAGES || env.LANG)
    ? '${name}: Node ${nodeNeeded} 以降が必要ですが、これは Node ' + found + ' です。https://nodejs.org から新しい Node を入れてください。手順は docs/guide/install.md にあります。'
    : '${name}: Node ${nodeNeeded} or later is needed, and this is Node ' + found + '. Install a newer one from https://nodejs.org; docs/guide/install.md says how.');
  process.exitCode = 1;
} else require(${bundle});
`;
  writeFileSync(`dist/bin/${name}.cjs`, source, { mode: 0o755 });
}
writeLauncher('dird', "'./dird-whole.cjs'");
writeLauncher(
  'dird-b25',
  String.raw`/^\s*(pcsc(?!-)|$)/i.test(process.env.DIRD_CARD || '') ? './dird-b25-pcsc.cjs' : './dird-b25-whole.cjs'`,
);

// These licences ask that their text goes with every copy.
const licences = ['preact', 'mpegts.js', 'aribb24.js', 'es6-promise', 'events']
  .map((name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8').trim()}`)
  .join('\n\n----\n\n');
await build({
  entryPoints: ['src/web/client/main.tsx', 'src/web/client/style.css'],
  outdir: 'dist/page',
  bundle: true,
  charset: 'utf8',
  banner: {
    js: `/*! Includes these libraries. mpegts.js is Copyright (C) 2016 Bilibili, and zheng qian.\n\n${licences}\n*/`,
  },
});
