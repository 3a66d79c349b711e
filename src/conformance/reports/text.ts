import type { ScriptResult, SuiteResult } from '../results.js';

const MARKS = { passed: 'pass', failed: 'FAIL', skipped: 'skip' };

/** Where it failed, what differed, and the decoded exchange. */
export function failureLines({ file, failure }: ScriptResult): string[] {
  if (!failure) return [];
  const { line, clause, mismatches, exchange } = failure;
  return [
    `${file}:${line}${clause === '' ? '' : `, clause ${clause}`}`,
    ...mismatches.flatMap(({ field, expected, actual }) => [
      field,
      `  expected: ${expected}`,
      `  actual:   ${actual}`,
    ]),
    ...exchange,
  ];
}

export function resultLines(result: ScriptResult): string[] {
  const { outcome, clause, name, reason, transcript } = result;
  const details = [...(reason === undefined ? [] : [reason]), ...failureLines(result), ...(transcript ?? [])];
  const title = [MARKS[outcome], clause, name + (transcript ? ' (it ran, and checks nothing)' : '')]
    .filter((part) => part !== '')
    .join('  ');
  return [title, ...details.map((line) => `      ${line}`)];
}

export function summaryLine({ passed, failed, skipped, card, seconds }: SuiteResult): string {
  return `${passed} passed, ${failed} failed, ${skipped} skipped on ${card} in ${seconds.toFixed(1)} s`;
}
