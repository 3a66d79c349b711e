import { build } from 'esbuild';

// Each command becomes one CommonJS file, which starts a tenth of a second sooner than its hundred modules would.
// A module still runs only when it is first imported.
await build({
  entryPoints: ['src/cli/dird.ts', 'src/cli/dird-b25.ts'],
  outdir: 'dist/bin',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  define: { 'import.meta.url': '__filename' },
});

await build({
  entryPoints: ['src/console/page/main.tsx', 'src/console/page/style.css'],
  outdir: 'dist/page',
  bundle: true,
  charset: 'utf8',
  banner: { js: '/* Includes Preact: MIT licence, Copyright (c) 2015-present Jason Miller. */' },
});
