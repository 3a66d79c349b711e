/** Mutates the code that guards money and age. docs/architecture.md explains what survives. */
const viewer = 'checkout history line-ups listings parental-lock password reservations shop';

export default {
  mutate: [...viewer.split(' ').map((name) => `src/viewer/${name}.ts`), 'src/playback/{items,till}.ts'],
  plugins: [`${import.meta.dirname}/node_modules/@stryker-mutator/vitest-runner/dist/src/index.js`],
  testRunner: 'vitest',
  vitest: { configFile: 'test/mutation/vitest.config.js', related: false },
  // The wording of a message guards nothing.
  mutator: { excludedMutations: ['StringLiteral'] },
  ignorePatterns: ['!dist'],
  disableTypeChecks: false,
  tempDirName: '.stryker-tmp',
  reporters: ['clear-text', 'json', 'progress-append-only'],
  clearTextReporter: { reportTests: false, logTests: false },
  jsonReporter: { fileName: 'node_modules/.stryker-report.json' },
  timeoutMS: 10_000,
};
