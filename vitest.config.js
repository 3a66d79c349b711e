import { defineConfig } from 'vitest/config';
import { builtModules } from './test/support/built-modules.js';
import { LongestFirst } from './test/support/longest-first.js';

/** `npm test` has just built, so it tests the build. Vitest by itself tests the source, as it is being edited. */
const isBuilt = process.env.npm_lifecycle_event === 'test';

const EVERY_TEST = 'test/**/*.test.js';
/** These touch what a process has one of: its streams, its language, its native libraries. */
const IN_OWN_PROCESS = 'test/{cli,io,manual,readers,system}/**/*.test.js';
const OF_PCSC = 'test/system/{ccid,ccid-live,conform,decoders,doctor,mirakurun,pcsc,sharing}.test.js';

/** Extra certificates triple the time that each Node takes to start, and only the installs from the registry need them. */
const CERTIFICATES = { NODE_EXTRA_CA_CERTS: '', REGISTRY_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS ?? '' };

const project = ({ binding = '', ...test }) => ({
  // Vite leaves .cts files as they are unless told.
  oxc: { include: /\.[cm]?tsx?$/ },
  plugins: isBuilt ? [builtModules] : [],
  test: {
    setupFiles: ['test/support/setup.js'],
    // A guard against hangs, not a speed check.
    testTimeout: 120_000,
    hookTimeout: 60_000,
    env: { ...CERTIFICATES, DIRD_PCSC: binding },
    server: { deps: { external: [/\/dist\/(src|card-emulator)\//] } },
    ...test,
  },
});

export default defineConfig({
  test: {
    // Two more than two cores, since the system tests mostly wait.
    maxWorkers: 4,
    sequence: { sequencer: LongestFirst },
    projects: [
      project({ name: 'all', include: [isBuilt ? IN_OWN_PROCESS : EVERY_TEST] }),
      project({ name: 'pcsclite', include: [OF_PCSC], binding: 'pcsclite' }),
      ...(isBuilt
        ? [
            project({
              name: 'shared',
              include: [EVERY_TEST],
              exclude: [IN_OWN_PROCESS, '**/node_modules/**'],
              isolate: false,
            }),
          ]
        : []),
    ],
  },
});
