import type { Mismatch } from './check.js';

export const OUTCOMES = ['passed', 'failed', 'skipped'] as const;
export type Outcome = (typeof OUTCOMES)[number];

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
  file: string;
  line: number;
  outcome: Outcome;
  /** How many answers were checked against an expectation. */
  checks: number;
  /** Why it was skipped. */
  reason?: string;
  failure?: Failure;
  /** Every exchange of a script that checks nothing, such as a scriptor file. */
  transcript?: string[];
  seconds: number;
}

export type Counts = Record<Outcome, number>;

export interface SuiteResult extends Counts {
  card: string;
  seconds: number;
  scripts: ScriptResult[];
}

export function countOutcomes(results: readonly ScriptResult[]): Counts {
  const count = (outcome: Outcome): number => results.filter((result) => result.outcome === outcome).length;
  return { passed: count('passed'), failed: count('failed'), skipped: count('skipped') };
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
