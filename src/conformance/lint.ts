/** The mistakes that the schema cannot see, because they lie between keys or between steps. */
import { detailOf } from '../util/errors.js';
import { message, type Message } from '../messages/message.js';
import { findName, suggestion } from '../util/suggest.js';
import { COMMAND_NAMES, commandWithIns, specOf } from '../card/commands.js';
import { ATR_PATHS, BLOCK_PATHS, pathNames, responsePaths } from './field-paths.js';
import { namesIn, parsePattern } from './pattern.js';
import { ACTIONS, WAIT_LIMIT_MS, type Expectation, type Step, type TypedScript } from './schema.js';
import { BUILT_IN_NAMES, ScriptError, Variables } from './values.js';

/** The most steps that a script may have, counted with every repeat. */
const STEP_LIMIT = 100_000;
/** Request fields that a script may leave out. */
export const DEFAULT_FIELDS: Partial<Record<string, string>> = {
  now: '$now',
  date: '$today',
  pduNumber: '0',
  seconds: '0',
};

/** The keys that each action goes with, besides `clause`. */
const COMPANIONS: Record<(typeof ACTIONS)[number], readonly string[]> = {
  send: ['with', 'expect', 'skipUnless', 'capture'],
  block: ['expect', 'skipUnless', 'capture'],
  do: ['expect', 'skipUnless', 'capture'],
  clock: [],
  wait: [],
  fault: [],
  headend: ['as'],
  centre: ['as'],
  repeat: ['steps'],
};

type Path = (string | number)[];

function pathsOf(step: Step): string[] {
  if (!step.send) return step.block === undefined ? ATR_PATHS : BLOCK_PATHS;
  if ('name' in step.send) return responsePaths(step.send.name);
  const ins = parsePattern(step.send.hex.split('$')[0])?.at(1);
  // Where a value gives the INS, it may be any command.
  if (ins === undefined) return COMMAND_NAMES.flatMap(responsePaths);
  const name = commandWithIns(parseInt(ins, 16));
  return name ? responsePaths(name) : [];
}

function waitsOf(steps: readonly Step[]): number {
  return steps.reduce(
    (total, { wait = 0, repeat = 1, steps = [] }) => total + wait + repeat * waitsOf(steps),
    0,
  );
}

/** Walks one script in order. It also notes each step's line. */
export class Linter {
  private readonly names = [...BUILT_IN_NAMES];

  constructor(
    private readonly lineOf: (path: Path) => number,
    private readonly fail: (path: Path, problem: Message) => never,
  ) {}

  lintScript({ needs, steps }: TypedScript, path: Path): void {
    for (const name of needs) this.define(name, [...path, 'needs']);
    this.lintSteps(steps, [...path, 'steps']);
    if (waitsOf(steps) > WAIT_LIMIT_MS)
      this.fail([...path, 'steps'], message('scriptWaitsTooLong', { seconds: WAIT_LIMIT_MS / 1000 }));
  }

  /** Returns how many steps they come to. */
  private lintSteps(steps: Step[], path: Path): number {
    let count = 0;
    for (const [index, step] of steps.entries()) {
      const at = [...path, index];
      this.lintStep(step, at);
      count += step.steps ? (step.repeat ?? 1) * this.lintSteps(step.steps, [...at, 'steps']) : 1;
      if (count > STEP_LIMIT) this.fail(at, message('tooManySteps', { limit: STEP_LIMIT }));
    }
    return count;
  }

  private lintStep(step: Step, path: Path): void {
    const action = ACTIONS.find((name) => step[name] !== undefined);
    if (!action) this.fail(path, message('stepWithoutAction', { actions: ACTIONS.join(', ') }));
    const givesAnswer = step.do !== 'pull';
    const stray = Object.keys(step).find(
      (key) => key !== action && key !== 'clause' && !(givesAnswer && COMPANIONS[action].includes(key)),
    );
    if (stray !== undefined) this.fail([...path, stray], message('stepKeyStray', { key: stray, action }));
    if (action === 'repeat' && !step.steps) this.fail(path, message('repeatWithoutSteps'));
    if (COMPANIONS[action].includes('as') && step.as === undefined)
      this.fail(path, message('stepWithoutName', { action }));
    if (step.headend && Object.keys(step.headend).length !== 1)
      this.fail(path, message('headendOrderNotSingle'));
    step.line = this.lineOf(path);

    for (const typed of [
      step.block,
      step.centre,
      step.send && 'hex' in step.send ? step.send.hex : undefined,
    ])
      this.lintNames(typed, path);
    if (step.send) this.lintRequest(step, path);
    for (const key of ['skipUnless', 'expect'] as const)
      if (step[key]) this.lintExpectation(step[key], step, [...path, key]);
    for (const [name, field] of Object.entries(step.capture ?? {})) {
      this.lintField(
        field,
        step,
        [...path, 'capture', name],
        step.send ? ['bytes', 'status', 'returnCode', 'instructions'] : ['bytes'],
      );
      this.define(name, [...path, 'capture', name]);
    }
    if (step.as !== undefined) this.define(step.as, [...path, 'as']);
  }

  private define(name: string, path: Path): void {
    if (!/^[A-Za-z]\w*$/.test(name) || findName(name, BUILT_IN_NAMES))
      this.fail(path, message('variableNameInvalid', { name }));
    this.names.push(name);
  }

  private lintNames(typed: string | undefined, path: Path): void {
    const unknown = namesIn(typed ?? '').find(
      (used) => !this.names.some((name) => name.toLowerCase() === used.toLowerCase()),
    );
    if (unknown !== undefined)
      this.fail(
        path,
        message('variableNotCaptured', { name: unknown, suggestion: suggestion(unknown, this.names) }),
      );
  }

  private lintRequest(step: Step, path: Path): void {
    const name = step.send && 'name' in step.send ? step.send.name : undefined;
    if (!name && step.with) this.fail([...path, 'with'], message('fieldsWithRawApdu'));
    const layout = name ? specOf(name).request : {};
    for (const [field, typed] of Object.entries(step.with ?? {})) {
      const at = [...path, 'with', field];
      if (!(field in layout))
        this.fail(
          at,
          message('requestFieldUnknown', {
            command: name ?? '',
            field,
            suggestion: suggestion(field, Object.keys(layout)),
          }),
        );
      if (typeof typed !== 'string') continue;
      this.lintNames(typed, at);
      try {
        if (namesIn(typed).length === 0) layout[field].write(new Variables().forField(typed, layout[field]));
      } catch (error) {
        if (!(error instanceof ScriptError || error instanceof RangeError)) throw error;
        this.fail(at, message('requestFieldInvalid', { field, cause: detailOf(error) }));
      }
    }
    const missing = Object.keys(layout).find(
      (field) => (step.with?.[field] ?? DEFAULT_FIELDS[field]) === undefined,
    );
    if (missing !== undefined)
      this.fail(path, message('requestFieldMissing', { command: name ?? '', field: missing }));
  }

  private lintExpectation(expectation: Expectation, step: Step, path: Path): void {
    const { fields = {}, bytes = [], anyOf = [], noAnswer } = expectation;
    const keys = Object.keys(expectation);
    if (keys.length === 0) this.fail(path, message('expectationEmpty'));
    if (noAnswer && keys.length > 1) this.fail(path, message('noAnswerWithOtherChecks'));
    const forApdus = keys.find((key) => ['status', 'returnCode', 'instructions'].includes(key));
    if (forApdus !== undefined && !step.send)
      this.fail([...path, forApdus], message('checkNeedsApdu', { key: forApdus }));
    for (const [index, option] of anyOf.entries())
      this.lintExpectation(option, step, [...path, 'anyOf', index]);
    for (const typed of bytes) this.lintNames(typed, [...path, 'bytes']);
    for (const [field, { oneOf = [], not = [], min, max }] of Object.entries(fields)) {
      this.lintField(field, step, [...path, 'fields', field], []);
      for (const typed of [...oneOf, ...not, min, max]) this.lintNames(typed, [...path, 'fields', field]);
    }
  }

  private lintField(field: string, step: Step, path: Path, extra: string[]): void {
    const known = [...pathsOf(step), ...extra];
    const firstItem = field.replace(/\.\d+(?=\.|$)/g, '.0');
    if (known.some((name) => pathNames(firstItem, name))) return;
    const cure = known.length > 0 ? suggestion(firstItem, known) : message('answerWithoutFields');
    this.fail(path, message('answerFieldUnknown', { field, cure }));
  }
}
