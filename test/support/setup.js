import fc from 'fast-check';
import { afterEach } from 'vitest';
import { cleanUp } from './clean-up.js';

afterEach(cleanUp);

// Seeded, so that a failure can be repeated. FUZZ_SEED and FUZZ_RUNS make a longer or another run.
fc.configureGlobal({
  seed: Number(process.env.FUZZ_SEED ?? 25),
  numRuns: Number(process.env.FUZZ_RUNS ?? 100),
});
