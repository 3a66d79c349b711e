import { markup, type Markup } from '../../util/markup.js';
import {
  countOutcomes,
  groupBy,
  gradeOf,
  whyNothingRan,
  type ScriptResult,
  type SuiteResult,
} from '../results.js';
import { coverageLines, failureLines } from './text.js';

function totals(results: readonly ScriptResult[], errors = 0): Markup {
  const { failed, skipped } = countOutcomes(results);
  const seconds = results.reduce((total, result) => total + result.seconds, 0).toFixed(3);
  return markup`tests="${results.length + errors}" failures="${failed}" errors="${errors}" skipped="${skipped}" time="${seconds}"`;
}

function testCase(result: ScriptResult): Markup {
  const { name, clause, level, file, line, seconds, failure, reason, transcript } = result;
  const message = failure?.mismatches
    .map(({ field, expected, actual }) => `${field}: expected ${expected}, got ${actual}`)
    .join('; ');
  const content = [
    markup`<properties><property name="level" value="${level}"/></properties>`,
    // JUnit has no warnings, and a failure would fail the build.
    gradeOf(result) === 'warning'
      ? markup`<system-err>Warning: ${failureLines(result).join('\n')}</system-err>`
      : failure && markup`<failure message="${message}">${failureLines(result).join('\n')}</failure>`,
    reason === undefined ? undefined : markup`<skipped message="${reason}"/>`,
    transcript && markup`<system-out>${transcript.join('\n')}</system-out>`,
  ];
  return markup`    <testcase name="${name}" classname="${clause || file}" file="${file}" line="${line}" time="${seconds}">${content}</testcase>\n`;
}

/** A run in which nothing ran must not look green. */
function coverageSuite(suite: SuiteResult, whyNot: string | undefined): Markup {
  const error =
    whyNot &&
    markup`<testcase name="Something was tested" classname="coverage" time="0"><error message="${whyNot}"/></testcase>`;
  return markup`  <testsuite name="coverage" ${totals([], whyNot ? 1 : 0)}>${error}<system-out>${coverageLines(suite).join('\n')}</system-out></testsuite>\n`;
}

export function junitReport(suite: SuiteResult): string {
  const { card, scripts } = suite;
  const whyNot = whyNothingRan(suite);
  const suites = groupBy(scripts, ({ file }) => file).map(
    ([file, results]) =>
      markup`  <testsuite name="${file}" ${totals(results)}>\n${results.map(testCase)}  </testsuite>\n`,
  );
  return markup`<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="dird conform on ${card}" ${totals(scripts, whyNot ? 1 : 0)}>\n${suites}${coverageSuite(suite, whyNot)}</testsuites>\n`
    .text;
}
