/** Runs a list of scripts on a target, and skips those that it cannot run. */
import { DirdError } from '../util/errors.js';
import { specOf } from '../card/commands.js';
import { AtrError } from '../readers/atr-error.js';
import { coverageOf } from './coverage.js';
import type { CardSession, Target } from './lab.js';
import type { Script } from './load.js';
import { observeAtr } from './observation.js';
import { namesIn } from './pattern.js';
import { harmOfApdu, harmOfBlock } from './read-only.js';
import { countOutcomes, type Level, type ScriptResult, type SuiteResult } from './results.js';
import type { Step } from './schema.js';
import { STOPPED, ScriptRun, ScriptStop, changeRefusal, type ScriptRunOptions } from './script-run.js';
import { Variables } from './values.js';

const ATR_CLAUSE = '4.3.2.3 (4)';

export interface RunOptions extends Omit<ScriptRunOptions, 'mayChange'> {
  onResult?: (result: ScriptResult) => void;
}

export function allSteps(steps: readonly Step[]): Step[] {
  return steps.flatMap((step) => [step, ...allSteps(step.steps ?? [])]);
}

/**
 * What a step might change on the card, as far as that shows before the script runs. Bytes made from captured values
 * are judged when they are sent.
 */
function harmOf({ send, block }: Step): string | undefined {
  if (send && 'name' in send) return specOf(send.name).effect === 'reads' ? undefined : send.name;
  const typed = send?.hex ?? block;
  if (typed === undefined) return undefined;
  const start = new Variables().bytes(typed.split('$')[0]);
  return send ? harmOfApdu(start) : namesIn(typed).length === 0 ? harmOfBlock(start) : undefined;
}

export function isReadOnly({ card, steps }: Script): boolean {
  return card === 'any' && allSteps(steps).every((step) => harmOf(step) === undefined);
}

function unmetNeeds({ needs }: Script, { given }: RunOptions): string | undefined {
  const names = new Set([...(given?.keys() ?? [])].map((name) => name.toLowerCase()));
  const missing = needs.filter((name) => !names.has(name.toLowerCase())).join(', ');
  if (missing === '') return undefined;
  return names.size > 0
    ? `it needs ${missing}, which the --profile does not give`
    : `it needs ${missing} from a profile of the card; give one with --profile`;
}

/**
 * Why a script cannot run here. It is found out first, so that no script stops half way. What no option can cure
 * comes first, so that advice is given only where it helps.
 */
async function obstacle(script: Script, target: Target, options: RunOptions): Promise<string | undefined> {
  const all = allSteps(script.steps);
  const lack = await target.lacks?.(script.card);
  if (lack !== undefined) return lack;
  if (
    !target.hasControls &&
    all.some((step) => step.fault !== undefined || step.do === 'pull' || step.do === 'insert')
  )
    return 'it pulls the card or switches on a fault, which only --card emulator allows';
  if (!target.hasBlocks && all.some(({ block }) => block !== undefined))
    return 'it sends T=1 blocks, which PC/SC does not allow';
  const unmet = unmetNeeds(script, options);
  if (unmet !== undefined || target.mayChange) return unmet;
  if (script.card !== 'any') return 'it needs our test card, issued afresh, as --card emulator does';
  const harm = all.map(harmOf).find((found) => found !== undefined);
  return harm === undefined ? undefined : changeRefusal(harm);
}

type ScriptIdentity = Pick<ScriptResult, 'name' | 'clause' | 'level' | 'file' | 'line'>;
export type ScriptOutcome = Omit<ScriptResult, keyof ScriptIdentity | 'seconds'> & { level?: Level };

export const skipped = (reason: string): ScriptOutcome => ({ outcome: 'skipped', checks: 0, reason });

/** The card could not be reached for a script. That fails the run, whatever the script was about. */
function cardFailure({ line, clause }: Script, error: DirdError): ScriptOutcome {
  const actual = error.message;
  const failure =
    error instanceof AtrError
      ? {
          clause: ATR_CLAUSE,
          mismatches: [{ field: 'ATR', expected: 'one that the standard allows', actual }],
          exchange: observeAtr(error.atr).lines,
        }
      : { clause, mismatches: [{ field: 'card', expected: 'that it answers', actual }], exchange: [] };
  return { outcome: 'failed', level: 'standard', checks: 1, failure: { line, ...failure } };
}

async function runScript(script: Script, target: Target, options: RunOptions): Promise<ScriptOutcome> {
  let session: CardSession | string;
  try {
    session = options.signal?.aborted
      ? STOPPED
      : ((await obstacle(script, target, options)) ?? (await target.open(script.card)));
  } catch (error) {
    if (!(error instanceof DirdError)) throw error;
    return cardFailure(script, error);
  }
  if (typeof session === 'string') return skipped(session);
  const run = new ScriptRun(session, { ...options, mayChange: target.mayChange });
  try {
    await run.play(script.steps);
    const { checks, commands, transcript } = run;
    return { outcome: 'passed', checks, commands, transcript: checks === 0 ? transcript : undefined };
  } catch (error) {
    if (!(error instanceof ScriptStop)) throw error;
    const { step, why } = error;
    if ('skipped' in why) return { outcome: 'skipped', checks: run.checks, reason: why.skipped };
    const commands = Object.entries(run.commands).filter(
      ([, extent]) => script.level !== 'wise' || extent !== 'failed',
    );
    return {
      outcome: 'failed',
      checks: run.checks,
      commands: Object.fromEntries(commands),
      failure: { line: step.line ?? script.line, clause: step.clause ?? script.clause, ...why },
    };
  } finally {
    await session.release();
  }
}

/** Runs scripts for a card or a receiver one after another, and times each. */
export async function runEach<Each extends ScriptIdentity>(
  scripts: readonly Each[],
  run: (script: Each) => Promise<ScriptOutcome>,
  onResult: RunOptions['onResult'],
): Promise<ScriptResult[]> {
  const results: ScriptResult[] = [];
  for (const script of scripts) {
    const { name, clause, level, file, line } = script;
    const started = performance.now();
    const outcome = await run(script);
    const seconds = Math.round(performance.now() - started) / 1000;
    results.push({ name, clause, level, file, line, ...outcome, seconds });
    onResult?.(results[results.length - 1]);
  }
  return results;
}

export async function runScripts(
  scripts: readonly Script[],
  target: Target,
  options: RunOptions,
): Promise<SuiteResult> {
  const results = await runEach(scripts, (script) => runScript(script, target, options), options.onResult);
  const seconds = Math.round(results.reduce((total, result) => total + result.seconds * 1000, 0)) / 1000;
  return {
    subject: 'card',
    card: target.name,
    ...countOutcomes(results),
    seconds,
    scripts: results,
    coverage: coverageOf({ scripts: results }),
  };
}
