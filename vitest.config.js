import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    setupFiles: ['test/support/setup.js'],
    // A guard against hangs, not a speed check.
    testTimeout: 120_000,
    hookTimeout: 60_000,
  },
});
