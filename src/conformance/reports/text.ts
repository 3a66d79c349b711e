import { coverageRows } from '../coverage.js';
import { gradeOf, whyNothingRan, type ScriptResult, type SuiteResult } from '../results.js';

const MARKS = { passed: 'pass', failed: 'FAIL', skipped: 'skip', warning: 'warn' };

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
  const { level, clause, name, reason, transcript } = result;
  const details = [...(reason === undefined ? [] : [reason]), ...failureLines(result), ...(transcript ?? [])];
  const title = [
    MARKS[gradeOf(result)],
    clause,
    name + (transcript ? ' (it ran, and checks nothing)' : ''),
    level === 'standard' ? '' : `[${level}]`,
  ]
    .filter((part) => part !== '')
    .join('  ');
  return [title, ...details.map((line) => `      ${line}`)];
}

function summaryLine({ passed, failed, skipped, warnings, card, seconds }: SuiteResult): string {
  const warned = warnings > 0 ? `, ${warnings} ${warnings === 1 ? 'warning' : 'warnings'}` : '';
  return `${passed} passed, ${failed} failed${warned}, ${skipped} skipped on ${card} in ${seconds.toFixed(1)} s`;
}

const LIST_WIDTH = 104;

/** With semicolons, since a clause may hold a comma. */
function listLines(names: readonly string[]): string[] {
  const lines: string[] = [];
  for (const [index, name] of names.entries()) {
    const item = index < names.length - 1 ? ` ${name};` : ` ${name}`;
    if (lines.length === 0 || lines[lines.length - 1].length + item.length > LIST_WIDTH) lines.push(' ');
    lines[lines.length - 1] += item;
  }
  return lines;
}

export function coverageLines(suite: SuiteResult): string[] {
  return coverageRows(suite).flatMap(({ title, names }) => [`${title}:`, ...listLines(names)]);
}

/** All that follows the last script. */
export function closingLines(suite: SuiteResult): string[] {
  const coverage = coverageLines(suite);
  return [coverage, coverage.length > 0 ? '' : [], whyNothingRan(suite) ?? [], summaryLine(suite)].flat();
}
