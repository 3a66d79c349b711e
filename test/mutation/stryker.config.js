/** Mutates the code that guards money and age. */
export default {
  mutate: [
    'src/viewer/ppv/{purchase-guard,history,event-offer-matcher,reservations,ppv-purchase}.ts',
    'src/viewer/parental/*.ts',
    'src/viewer/epg/on-air-events.ts',
    'src/playback/{items,licence-purchase}.ts',
  ],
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
