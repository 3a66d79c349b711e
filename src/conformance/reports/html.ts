import { Markup, markup } from '../../base/markup.js';
import { OUTCOMES, byClause, countOutcomes, type ScriptResult, type SuiteResult } from '../results.js';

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
.passed { color: var(--passed); } .failed { color: var(--failed); } .skipped { color: var(--skipped); }
`);

function failureSection({ name, file, failure }: ScriptResult, index: number): Markup | undefined {
  if (!failure) return undefined;
  const rows = failure.mismatches.map(
    ({ field, expected, actual }) => markup`<tr><th>${field}</th><td>${expected}</td><td>${actual}</td></tr>`,
  );
  return markup`<section id="script-${index}"><h3>${name}</h3><p><code>${file}:${failure.line}</code> ${failure.clause && `clause ${failure.clause}`}</p>
<table><thead><tr><th>Field</th><th>Expected</th><th>Actual</th></tr></thead><tbody>${rows}</tbody></table>
<pre>${failure.exchange.join('\n')}</pre></section>\n`;
}

function scriptItem({ name, outcome, reason, transcript }: ScriptResult, index: number): Markup {
  const title = outcome === 'failed' ? markup`<a href="#script-${index}">${name}</a>` : name;
  const details =
    transcript &&
    markup`<details><summary>It ran, and checks nothing</summary><pre>${transcript.join('\n')}</pre></details>`;
  return markup`<li><span class="mark ${outcome}">${outcome}</span> ${title} <small>${reason}</small>${details}</li>`;
}

/** One page that loads nothing and runs nothing. */
export function htmlReport(suite: SuiteResult): string {
  const { scripts, card, seconds } = suite;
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
<body><h1>STD-B25 conformance</h1><p>Card: ${card}. Time: ${seconds.toFixed(1)} s.</p>
<div class="totals">${OUTCOMES.map((outcome) => markup`<span class="${outcome}"><b>${suite[outcome]}</b> ${outcome}</span>`)}</div>
${suite.failed > 0 ? markup`<h2>Failures</h2>${scripts.map(failureSection)}` : undefined}
<h2>Clauses</h2><table><thead><tr><th>Clause</th><th>Passed</th><th>Scripts</th></tr></thead><tbody>\n${rows}</tbody></table></body></html>\n`
    .text;
}
