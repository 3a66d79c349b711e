import { markup, type Markup } from '../../base/markup.js';
import { countOutcomes, groupBy, type ScriptResult, type SuiteResult } from '../results.js';
import { failureLines } from './text.js';

function totals(results: readonly ScriptResult[]): Markup {
  const { failed, skipped } = countOutcomes(results);
  const seconds = results.reduce((total, result) => total + result.seconds, 0).toFixed(3);
  return markup`tests="${results.length}" failures="${failed}" errors="0" skipped="${skipped}" time="${seconds}"`;
}

function testCase(result: ScriptResult): Markup {
  const { name, clause, file, line, seconds, failure, reason, transcript } = result;
  const message = failure?.mismatches
    .map(({ field, expected, actual }) => `${field}: expected ${expected}, got ${actual}`)
    .join('; ');
  const content = [
    failure && markup`<failure message="${message}">${failureLines(result).join('\n')}</failure>`,
    reason === undefined ? undefined : markup`<skipped message="${reason}"/>`,
    transcript && markup`<system-out>${transcript.join('\n')}</system-out>`,
  ];
  return markup`    <testcase name="${name}" classname="${clause || file}" file="${file}" line="${line}" time="${seconds}">${content}</testcase>\n`;
}

export function junitReport({ card, scripts }: SuiteResult): string {
  const suites = groupBy(scripts, ({ file }) => file).map(
    ([file, results]) =>
      markup`  <testsuite name="${file}" ${totals(results)}>\n${results.map(testCase)}  </testsuite>\n`,
  );
  return markup`<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="dird conform on ${card}" ${totals(scripts)}>\n${suites}</testsuites>\n`
    .text;
}
