/** Writes all that tsc does not: the two commands with what they load, the entry points for CommonJS, and the page. */
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { compileFunction } from 'node:vm';
import { build } from 'esbuild';

const NODE_NEEDED = parseInt(JSON.parse(readFileSync('package.json', 'utf8')).engines.node.replace('>=', ''));

// Each command becomes one CommonJS file, which starts a tenth of a second sooner than its hundred modules would.
// A module still runs only when it is first imported.
const FOR_NODE = {
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  // Code that comes from V8's cache cannot call import(), so esbuild writes require() in its place.
  supported: { 'dynamic-import': false },
  // This folds constants in, which V8 cannot do for those of a module that is wrapped to run later.
  minifySyntax: true,
  // Names stay, for the stack traces of DIRD_DEBUG.
  minifyWhitespace: true,
  lineLimit: 200,
  define: { 'import.meta.url': '__filename' },
};
const PARAMETERS = ['require', '__filename'];

/**
 * The file that npm links as the command. It is written so that any Node can parse it, and refuses one that is too old.
 *
 * V8 parses all of a bundle before it runs any, and a server starts dird-b25 for every viewer. So the build keeps the
 * result in V8's code cache. V8 checks only its own version, so the cache is offered to the same build of Node alone.
 */
function launcherOf(name) {
  const thisNode = [process.version, process.platform, process.arch, statSync(process.execPath).size].join();
  return String.raw`#!/usr/bin/env node
'use strict';
if (parseInt(process.versions.node, 10) < ${NODE_NEEDED}) {
  var env = process.env;
  var found = process.versions.node + ' (' + process.execPath + ')';
  console.error(/^ja.*utf-?8/i.test(env.LC_ALL || env.LC_MESSAGES || env.LANG)
    ? '${name}: Node ${NODE_NEEDED} 以降が必要ですが、これは Node ' + found + ' です。https://nodejs.org から新しい Node を入れてください。手順は docs/guide/install.md にあります。'
    : '${name}: Node ${NODE_NEEDED} or later is needed, and this is Node ' + found + '. Install a newer one from https://nodejs.org; docs/guide/install.md says how.');
  process.exitCode = 1;
} else {
  var fs = require('fs');
  var bundle = require('path').join(__dirname, '${name}.bundle.cjs');
  var thisNode = [process.version, process.platform, process.arch, fs.statSync(process.execPath).size].join();
  var options = { filename: bundle };
  if (thisNode === '${thisNode}') options.cachedData = fs.readFileSync(bundle + '.cache');
  require('vm').compileFunction(fs.readFileSync(bundle, 'utf8'), ${JSON.stringify(PARAMETERS)}, options)(require, bundle);
}
`;
}

for (const name of ['dird', 'dird-b25']) {
  const bundle = `dist/bin/${name}.bundle.cjs`;
  await build({ ...FOR_NODE, entryPoints: [`src/cli/${name}.ts`], outfile: bundle });
  const { cachedData } = compileFunction(readFileSync(bundle, 'utf8'), PARAMETERS, {
    produceCachedData: true,
  });
  writeFileSync(`${bundle}.cache`, cachedData);
  writeFileSync(`dist/bin/${name}.cjs`, launcherOf(name), { mode: 0o755 });
}
await build({
  ...FOR_NODE,
  entryPoints: {
    japanese: 'src/messages/ja/index.ts',
    'descrambler-worker': 'src/descrambler/worker.cts',
    'pcsc-process': 'src/readers/pcsc/pcsclite/process.cts',
  },
  outdir: 'dist/bin',
  outExtension: { '.js': '.cjs' },
});

// From Node 20.19 on, require() loads an ES module. So CommonJS gets the same modules, and there is one of each class.
mkdirSync('dist/commonjs', { recursive: true });
for (const [name, entry] of Object.entries({
  dird: '../src/index.js',
  emulator: '../card-emulator/index.js',
})) {
  writeFileSync(`dist/commonjs/${name}.cjs`, `module.exports = require('${entry}');\n`);
  writeFileSync(
    `dist/commonjs/${name}.d.cts`,
    `// @ts-ignore: with "module": "node16", TypeScript does not know that Node can do this.\nexport * from '${entry}';\n`,
  );
}

// These licences ask that their text goes with every copy.
const licences = ['preact', 'mpegts.js', 'aribb24.js', 'es6-promise', 'events']
  .map((name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8').trim()}`)
  .join('\n\n----\n\n');
await build({
  entryPoints: ['src/web/client/main.tsx', 'src/web/client/style.css'],
  outdir: 'dist/page',
  // It is a classic script, and in this package a .js file would be taken for an ES module.
  outExtension: { '.js': '.cjs' },
  bundle: true,
  charset: 'utf8',
  banner: {
    js: `/*! Includes these libraries. mpegts.js is Copyright (C) 2016 Bilibili, and zheng qian.\n\n${licences}\n*/`,
  },
});
