/** The results of a run, as every report and the JSON give them. */

export const OUTCOMES = ['passed', 'failed', 'skipped'] as const;
export type Outcome = (typeof OUTCOMES)[number];

/** Who asks for it: the standard, good sense, or only our emulator's own choices. */
export const LEVELS = ['standard', 'wise', 'emulator'] as const;
export type Level = (typeof LEVELS)[number];

/** A command is covered in part if it was only seen to refuse, and a clause if some of its scripts were skipped. */
export const EXTENTS = ['covered', 'partly', 'failed', 'notCovered'] as const;
export type Extent = (typeof EXTENTS)[number];

export interface Coverage {
  /** The standard's 22. Absent for a receiver. */
  commands?: Record<Extent, string[]>;
  /** Those that the run's scripts name. */
  clauses: Record<Extent, string[]>;
}

export interface Mismatch {
  field: string;
  expected: string;
  actual: string;
}

export interface Failure {
  line: number;
  clause: string;
  mismatches: Mismatch[];
  /** The decoded exchange of the step. */
  exchange: string[];
}

export interface ScriptResult {
  name: string;
  clause: string;
  level: Level;
  file: string;
  line: number;
  outcome: Outcome;
  /** How many answers were checked against an expectation. */
  checks: number;
  /** The commands whose answers were checked, and what that showed. */
  commands?: Partial<Record<string, Extent>>;
  /** Why it was skipped. */
  reason?: string;
  failure?: Failure;
  /** Every exchange of a script that checks nothing, such as a scriptor file. */
  transcript?: string[];
  seconds: number;
}

/** A failed script of the level `wise` counts under `warnings`, not under `failed`. */
export type Counts = Record<Outcome | 'warnings', number>;

export interface SuiteResult extends Counts {
  /** What was tested. A card, unless it says otherwise. */
  subject?: 'card' | 'receiver';
  /** The name of the card or the receiver. */
  card: string;
  seconds: number;
  scripts: ScriptResult[];
  /** For the JSON report, from `coverageOf`. */
  coverage?: Coverage;
}

export type ResultGrade = Outcome | 'warning';

export function gradeOf({ outcome, level }: ScriptResult): ResultGrade {
  return outcome === 'failed' && level === 'wise' ? 'warning' : outcome;
}

export function countOutcomes(results: readonly ScriptResult[]): Counts {
  const count = (grade: ResultGrade): number => results.filter((result) => gradeOf(result) === grade).length;
  return {
    passed: count('passed'),
    failed: count('failed'),
    skipped: count('skipped'),
    warnings: count('warning'),
  };
}

/** Set where no script came to a verdict. It gives the commonest reason. */
export function whyNothingRan({ scripts }: SuiteResult): string | undefined {
  if (scripts.some(({ outcome }) => outcome !== 'skipped')) return undefined;
  const commonest = groupBy(scripts, ({ reason = '' }) => reason)
    .sort(([, a], [, b]) => b.length - a.length)
    .at(0);
  if (!commonest) return 'Nothing was tested: there is no script.';
  const [reason, { length }] = commonest;
  const which = scripts.length === 1 ? 'The script was' : `${length} of ${scripts.length} scripts were`;
  return `Nothing was tested. ${which} skipped with the reason: ${reason}.`;
}

/** 1 if a script failed, none ran, or the run was stopped. Warnings do not count. */
export function exitCodeOf(suite: SuiteResult, wasStopped = false): 0 | 1 {
  return wasStopped || countOutcomes(suite.scripts).failed > 0 || whyNothingRan(suite) !== undefined ? 1 : 0;
}

export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): [string, Item[]][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return [...groups];
}

/** In the order of the standard. */
export function byClause<Item extends { clause: string }>(items: readonly Item[]): [string, Item[]][] {
  return groupBy(items, ({ clause }) => clause).sort(([a], [b]) =>
    a.localeCompare(b, 'en', { numeric: true }),
  );
}
