import { Markup, markup } from '../../util/markup.js';
import { coverageRows } from '../coverage.js';
import {
  OUTCOMES,
  byClause,
  countOutcomes,
  gradeOf,
  whyNothingRan,
  type ScriptResult,
  type SuiteResult,
} from '../results.js';

const STYLE = new Markup(`
:root { color-scheme: light dark; --passed: #1a7f37; --failed: #cf222e; --skipped: #9a6700; --line: #8884; --soft: #8881; }
@media (prefers-color-scheme: dark) { :root { --passed: #56d364; --failed: #ff7b72; --skipped: #e3b341; } }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 64rem; margin: 2rem auto; padding: 0 1rem; }
h1 { margin-bottom: 0; }
table { border-collapse: collapse; width: 100%; }
th, td { text-align: left; vertical-align: top; padding: .35rem .6rem; border-bottom: 1px solid var(--line); overflow-wrap: anywhere; }
thead th { background: var(--soft); }
tbody th { white-space: nowrap; font-weight: 500; }
ul { list-style: none; margin: 0; padding: 0; }
pre { background: var(--soft); padding: .75rem; white-space: pre-wrap; overflow-wrap: anywhere; }
section { border-left: 4px solid var(--failed); padding-left: 1rem; margin: 1.5rem 0; }
small { opacity: .75; }
.totals { display: flex; gap: 2rem; font-size: 1.4rem; margin: 1rem 0; }
.mark { display: inline-block; width: 4.5em; font-weight: 600; }
.passed { color: var(--passed); } .failed { color: var(--failed); } .skipped, .warning { color: var(--skipped); }
section.warning { border-color: var(--skipped); color: inherit; }
`);

const EXTENT_CLASSES = { covered: 'passed', partly: 'skipped', failed: 'failed', notCovered: 'skipped' };

function failureSection({ name, file, level, failure }: ScriptResult, index: number): Markup | undefined {
  if (!failure) return undefined;
  const rows = failure.mismatches.map(
    ({ field, expected, actual }) => markup`<tr><th>${field}</th><td>${expected}</td><td>${actual}</td></tr>`,
  );
  return markup`<section id="script-${index}"${level === 'wise' ? markup` class="warning"` : undefined}><h3>${name}</h3><p><code>${file}:${failure.line}</code> ${failure.clause && `clause ${failure.clause}`}</p>
<table><thead><tr><th>Field</th><th>Expected</th><th>Actual</th></tr></thead><tbody>${rows}</tbody></table>
<pre>${failure.exchange.join('\n')}</pre></section>\n`;
}

function scriptItem(result: ScriptResult, index: number): Markup {
  const { name, level, outcome, reason, transcript } = result;
  const grade = gradeOf(result);
  const title = outcome === 'failed' ? markup`<a href="#script-${index}">${name}</a>` : name;
  const details =
    transcript &&
    markup`<details><summary>It ran, and checks nothing</summary><pre>${transcript.join('\n')}</pre></details>`;
  return markup`<li><span class="mark ${grade}">${grade}</span> ${title} <small>[${level}] ${reason}</small>${details}</li>`;
}

function sections(
  scripts: readonly ScriptResult[],
  grade: 'failed' | 'warning',
  title: string,
): Markup | undefined {
  const found = scripts.flatMap((result, index) =>
    gradeOf(result) === grade ? [failureSection(result, index)] : [],
  );
  return found.length > 0 ? markup`<h2>${title}</h2>${found}` : undefined;
}

/** One page that loads nothing and runs nothing. */
export function htmlReport(suite: SuiteResult): string {
  const { scripts, card, seconds, subject, warnings } = suite;
  const whyNot = whyNothingRan(suite);
  const coverage = coverageRows(suite).map(
    ({ title, extent, names }) =>
      markup`<tr><th class="${EXTENT_CLASSES[extent]}">${title}</th><td>${names.join('; ')}</td></tr>\n`,
  );
  const rows = byClause(scripts).map(([clause, results]) => {
    const { passed, failed } = countOutcomes(results);
    const outcome = failed > 0 ? 'failed' : passed === results.length ? 'passed' : 'skipped';
    const items = results.map((result) => scriptItem(result, scripts.indexOf(result)));
    return markup`<tr><th>${clause || 'none'}</th><th class="${outcome}">${passed} of ${results.length}</th><td><ul>${items}</ul></td></tr>\n`;
  });
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>STD-B25 conformance: ${card}</title><style>${STYLE}</style></head>
<body><h1>STD-B25 conformance</h1><p>${subject === 'receiver' ? 'Receiver' : 'Card'}: ${card}. Time: ${seconds.toFixed(1)} s.</p>
<div class="totals">${OUTCOMES.map((outcome) => markup`<span class="${outcome}"><b>${suite[outcome]}</b> ${outcome}</span>`)}${warnings > 0 ? markup`<span class="warning"><b>${warnings}</b> warned</span>` : undefined}</div>
${whyNot && markup`<p class="failed">${whyNot}</p>`}
${sections(scripts, 'failed', 'Failures')}${sections(scripts, 'warning', 'Warnings')}
<h2>Clauses</h2><table><thead><tr><th>Clause</th><th>Passed</th><th>Scripts</th></tr></thead><tbody>\n${rows}</tbody></table>
<h2>Coverage</h2><table><tbody>\n${coverage}</tbody></table></body></html>\n`.text;
}
