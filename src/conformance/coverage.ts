/** What a run has shown, and what it has not. */
import { STANDARD_COMMAND_NAMES } from '../card/commands.js';
import {
  EXTENTS,
  byClause,
  gradeOf,
  type Coverage,
  type Extent,
  type ScriptResult,
  type SuiteResult,
} from './results.js';

function sort(items: [name: string, extent: Extent][]): Record<Extent, string[]> {
  const sorted: Record<Extent, string[]> = { covered: [], partly: [], failed: [], notCovered: [] };
  for (const [name, extent] of items) sorted[extent].push(name);
  return sorted;
}

function extentOfCommand(name: string, scripts: readonly ScriptResult[]): Extent {
  const seen = scripts.map(({ commands }) => commands?.[name]);
  return (['failed', 'covered', 'partly'] as const).find((extent) => seen.includes(extent)) ?? 'notCovered';
}

function extentOfClause(scripts: readonly ScriptResult[]): Extent {
  if (scripts.some((script) => gradeOf(script) === 'failed')) return 'failed';
  // A script with a transcript has checked nothing.
  const { length } = scripts.filter(({ outcome, transcript }) => outcome !== 'skipped' && !transcript);
  return length === scripts.length ? 'covered' : length > 0 ? 'partly' : 'notCovered';
}

export function coverageOf({ subject, scripts }: Pick<SuiteResult, 'subject' | 'scripts'>): Coverage {
  // A step that fails may name a clause of its own.
  const named = scripts
    .flatMap((script) => [script, ...(script.failure ? [{ ...script, clause: script.failure.clause }] : [])])
    .filter(({ clause }) => clause !== '');
  return {
    commands:
      subject === 'receiver'
        ? undefined
        : sort(STANDARD_COMMAND_NAMES.map((name) => [name, extentOfCommand(name, scripts)])),
    clauses: sort(byClause(named).map(([clause, group]) => [clause, extentOfClause(group)])),
  };
}

const TITLES = {
  commands: {
    covered: 'Commands covered',
    partly: 'Commands only seen to refuse',
    failed: 'Commands that failed',
    notCovered: 'Commands not covered',
  },
  clauses: {
    covered: 'Clauses covered',
    partly: 'Clauses covered in part',
    failed: 'Clauses that failed',
    notCovered: 'Clauses not covered',
  },
};

export interface CoverageRow {
  title: string;
  extent: Extent;
  names: string[];
}

/** The lists that are not empty, as every report shows them. */
export function coverageRows(suite: SuiteResult): CoverageRow[] {
  const coverage = coverageOf(suite);
  return (['commands', 'clauses'] as const).flatMap((kind) => {
    const total = Object.values(coverage[kind] ?? {}).flat().length;
    return EXTENTS.flatMap((extent) => {
      const names = coverage[kind]?.[extent] ?? [];
      return names.length > 0
        ? { title: `${TITLES[kind][extent]} (${names.length} of ${total})`, extent, names }
        : [];
    });
  });
}
