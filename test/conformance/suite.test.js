import { describe, expect, it } from 'vitest';
import { inProcessTarget } from '../../card-emulator/conformance/in-process-target.js';
import { lab } from '../../card-emulator/conformance/lab.js';
import { exampleProfile } from '../../card-emulator/conformance/profile-example.js';
import { STANDARD_COMMAND_NAMES, commandWithIns } from '../../src/card/commands.js';
import { loadShippedScripts } from '../../src/cli/commands/conform/run.js';
import { ScriptLoader } from '../../src/conformance/load.js';
import { givenBy, parseProfile } from '../../src/conformance/profile.js';
import { byClause } from '../../src/conformance/results.js';
import { allSteps, isReadOnly, runScripts } from '../../src/conformance/runner.js';
import { DEFECTS, NO_DEFECT } from './defects.js';
import { commandOf } from './command-of.js';

const loader = new ScriptLoader(lab);
const scripts = await loadShippedScripts(loader);
const steps = scripts.flatMap((script) => allSteps(script.steps));

const CONTRACT = 'A102 A103 8901 8501 8301 8902 8502 8302 8903 8503 8303 0800 0400 0200 8109 850F';
/** Tables 4-58 to 4-61 */
const RETURN_CODES = {
  INT: '2100',
  ECM: `${CONTRACT} 4480 4280 8500 8300 8108 A106`,
  EMM: '2100 A102 A107',
  CHK: `${CONTRACT} 8500 8300 A104`,
  EMG: '2100 A102 A105',
  EMD: '2100 A101',
  PVS: '2100 A102 A103 A106',
  PPV: `${CONTRACT} 8141 4040 8108 A106`,
  PRP: '2100',
  CRQ: '2100',
  TLS: '2100 9104 9105',
  RQD: '2100 9105 9106',
  CRD: '2100 1102 9104 9105 9106',
  UDT: '2100 A101',
  UTN: '2100 9105',
  UUR: '2100 9105 11FF',
  IRS: '2100 9103 9105',
  CRY: '2100 9105 9106',
  UNC: '2100 9104 9105 9106',
  IRR: '2100 9105 9106',
  WUI: '2100 A101',
  IDI: '2100',
};

/** The codes that some step demands, each as the only right answer. */
const demanded = (among, key) =>
  among.flatMap((step) =>
    step.expect?.[key]?.length === 1 ? step.expect[key][0].toString(16).toUpperCase().padStart(4, '0') : [],
  );

describe('the shipped suite', () => {
  it('passes on the emulator, with nothing skipped and no script that checks nothing', async () => {
    const given = givenBy(parseProfile(exampleProfile(), 'example', loader), false);
    const suite = await runScripts(scripts, inProcessTarget(), { lab, showKeys: false, given });
    expect(suite.scripts.filter(({ outcome, checks }) => outcome !== 'passed' || checks === 0)).toEqual([]);
    expect(scripts.filter(({ clause }) => clause === '')).toEqual([]);
  });

  it('sends none of the 22 commands in a chain (4.3.2.3 (7-2))', async () => {
    const sent = [];
    const onExchange = ({ command }) => sent.push(command);
    await runScripts(scripts, inProcessTarget(), { lab, showKeys: false, onExchange });
    const standard = sent.filter(([, ins]) => STANDARD_COMMAND_NAMES.includes(commandWithIns(ins)));
    expect(Math.max(...standard.map(({ length }) => length))).toBe(124);
    expect(steps.filter(({ block }) => /^00 [26]0 /.test(block ?? ''))).toEqual([]);
  });

  it.each(STANDARD_COMMAND_NAMES)('demands every return code of %s', (name) => {
    expect(
      demanded(
        steps.filter((step) => commandOf(step) === name),
        'returnCode',
      ),
    ).toEqual(expect.arrayContaining(RETURN_CODES[name].split(' ')));
  });

  it('demands the codes of table 4-57, and has the 14 scenarios', () => {
    expect(demanded(steps, 'status')).toEqual(
      expect.arrayContaining('6400 6581 6700 6800 6A86 6D00 6E00'.split(' ')),
    );
    expect(demanded(steps, 'returnCode')).toEqual(expect.arrayContaining(['A1FF', 'A1FE']));
    expect(scripts.map(({ clause }) => clause)).toEqual(
      expect.arrayContaining(Array.from({ length: 14 }, (_, index) => `Reference 1, 8.${index + 1}`)),
    );
  });

  it.each(Object.keys(DEFECTS))('catches the defect: %s', async (name) => {
    // Those that send the command go first, only to find the defect sooner.
    const sendsIt = (script) =>
      script.card !== 'any' && allSteps(script.steps).some((step) => commandOf(step) === name.slice(0, 3));
    const ordered = [...scripts.filter(sendsIt), ...scripts.filter((script) => !sendsIt(script))];
    const failed = new AbortController();
    const onResult = ({ outcome, level }) => outcome === 'failed' && level !== 'wise' && failed.abort();
    expect(
      (
        await runScripts(ordered, inProcessTarget(DEFECTS[name]), {
          lab,
          showKeys: false,
          onResult,
          signal: failed.signal,
        })
      ).failed,
    ).toBe(1);
  });

  it('is tried against at least 40 defects, and the way that they are planted is none itself', async () => {
    expect(Object.keys(DEFECTS).length).toBeGreaterThanOrEqual(40);
    expect(
      STANDARD_COMMAND_NAMES.filter(
        (command) => !Object.keys(DEFECTS).some((name) => name.startsWith(command)),
      ),
    ).toEqual([]);
    expect((await runScripts(scripts, inProcessTarget(NO_DEFECT), { lab, showKeys: false })).failed).toBe(0);
  });
});

describe('the generated docs (npx vitest run -u rewrites them)', () => {
  it('have the table of clauses', async () => {
    const isForAnyCard = ({ card, needs }) => card === 'any' && needs.length === 0;
    const letterOf = (script) =>
      script.needs.length > 0 ? 'P' : isReadOnly(script) ? 'R' : isForAnyCard(script) ? 'C' : '';
    const markOf = (script) =>
      (letterOf(script) && ` **${letterOf(script)}**`) + (script.level === 'wise' ? ' (advice)' : '');
    const count = (letter) => scripts.filter((script) => letterOf(script) === letter).length;
    const rows = byClause(scripts).map(
      ([clause, group]) =>
        `| ${clause} | ${group.map((script) => script.name + markOf(script)).join('<br>')} |`,
    );
    const head = `# What the shipped suite checks\n\nClauses are those of STD-B25 Part 1, unless they name another part. Of the ${scripts.length} scripts, ${count('R') + count('C')} run on any card, with no key: the ${count('R')} marked **R** are read-only, and the ${count('C')} marked **C** need \`--allow-changes\` and buy nothing. Those marked **P** need a profile of the card. The rest check what our emulator chose. "Advice" is not demanded by the standard, and only warns. \`npx vitest run -u\` generates this page.\n`;
    await expect([head, '| Clause | Scripts |', '|---|---|', ...rows, ''].join('\n')).toMatchFileSnapshot(
      '../../docs/testing/conformance-clauses.md',
    );
  });

  it('have the JSON Schema', async () => {
    await expect(`${JSON.stringify(loader.jsonSchema(), undefined, 2)}\n`).toMatchFileSnapshot(
      '../../docs/script.schema.json',
    );
  });
});
