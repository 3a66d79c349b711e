import { defineConfig } from 'vitest/config';

const tests = {
  setupFiles: ['test/support/setup.js'],
  // A guard against hangs, not a speed check.
  testTimeout: 120_000,
  hookTimeout: 60_000,
};

export default defineConfig({
  test: {
    // The system tests mostly wait.
    maxWorkers: 2,
    projects: [
      { test: { ...tests, name: 'all', include: ['test/**/*.test.js'], env: { DIRD_PCSC: '' } } },
      {
        test: {
          ...tests,
          name: 'pcsclite',
          include: ['test/system/{conform,decoders,doctor,mirakurun,pcsc,sharing}.test.js'],
          env: { DIRD_PCSC: 'pcsclite' },
        },
      },
    ],
  },
});
