import { Pause } from '../readers/pause.js';
import { message } from '../messages/message.js';
import { LAST_MJD, addSeconds, dayOf } from '../util/broadcast-time.js';
import { asBuffer } from '../util/bytes.js';
import { systemClock, type Clock } from '../util/clock.js';
import { DirdError } from '../util/errors.js';
import { findName } from '../util/suggest.js';
import type { CentreLine } from '../card/centre-call.js';
import { asCardError, type Exchange } from '../card/channel.js';
import { encodeRequest } from '../card/codec.js';
import { isRefusal } from '../card/codes.js';
import { specOf, type CommandName } from '../card/commands.js';
import { WTX_LIMIT_MS } from '../iso7816/t1-host.js';
import { AtrError } from '../readers/atr-error.js';
import { grantFor } from './card-requests.js';
import { check, checkLegal, fieldsAt, withGoodStatus } from './check.js';
import type { Extent, Mismatch } from './results.js';
import type { Lab, CardSession } from './lab.js';
import { DEFAULT_FIELDS } from './lint.js';
import { observeAtr, observeBlock, observeResponse, type Observation } from './observation.js';
import { harmOfApdu, harmOfBlock } from './read-only.js';
import type { Step } from './schema.js';
import { ScriptError, Variables } from './values.js';
import { onAbort } from '../util/abort.js';

/** A value from a maker's profile. */
export interface Given {
  value: Buffer | number;
  isSecret?: boolean;
}

/** How many of a card's requests are granted within one `block` step. */
const GRANT_LIMIT = 1000;

export const STOPPED = 'the run was stopped';

export interface ScriptRunOptions {
  lab: Lab;
  mayChange: boolean;
  showKeys: boolean;
  onExchange?: (exchange: Exchange) => void;
  /** What scripts may name under `needs`. */
  given?: ReadonlyMap<string, Given>;
  /** Ends the script that is running, and skips the rest. */
  signal?: AbortSignal;
}

/** Ends a script early. */
export class ScriptStop extends Error {
  constructor(
    readonly step: Step,
    readonly why: { skipped: string } | { mismatches: Mismatch[]; exchange: string[] },
  ) {
    super();
  }
}

export function changeRefusal(harm: string): string {
  return `it sends ${harm}, which may change the card; --allow-changes permits that`;
}

function failAsCard(cause: unknown): never {
  throw asCardError(cause);
}

/** The run of one script on one card. */
export class ScriptRun {
  checks = 0;
  readonly transcript: string[] = [];
  readonly commands: Partial<Record<CommandName, Extent>> = {};
  private readonly variables = new Variables();
  private readonly clock: Clock;
  private call: CentreLine | undefined;

  constructor(
    private readonly session: CardSession,
    private readonly options: ScriptRunOptions,
  ) {
    this.clock = session.clock ?? systemClock;
    for (const [name, { value, isSecret }] of options.given ?? []) this.variables.set(name, value, isSecret);
  }

  /** Throws a ScriptStop at the first step that fails or cannot run. */
  async play(steps: readonly Step[]): Promise<void> {
    for (const step of steps) {
      try {
        this.stopIfAborted(step);
        const started = this.clock.now();
        const seen = await this.perform(step);
        if (seen) this.judge(step, { ...seen, milliseconds: this.clock.now() - started });
      } catch (error) {
        if (!(error instanceof RangeError || error instanceof DirdError)) throw error;
        throw new ScriptStop(step, {
          mismatches: [{ field: 'step', expected: 'that it can be carried out', actual: error.message }],
          exchange: [],
        });
      }
    }
  }

  private stopIfAborted(step: Step): void {
    if (this.options.signal?.aborted) throw new ScriptStop(step, { skipped: STOPPED });
  }

  private async perform(step: Step): Promise<Observation | undefined> {
    const { variables } = this;
    if (step.send)
      return this.send(
        step,
        'name' in step.send ? this.encode(step.send.name, step) : variables.bytes(step.send.hex),
      );
    if (step.block !== undefined) return this.sendBlock(step, variables.bytes(step.block));
    if (step.do) return this.handleCard(step);
    if (step.clock) this.moveClock(step.clock);
    if (step.wait !== undefined) {
      const pause = new Pause(this.clock);
      const stopListening = onAbort(this.options.signal, () => pause.end());
      await pause.wait(step.wait).finally(stopListening);
      this.stopIfAborted(step);
    }
    if (step.fault) this.session.controls?.setFaults(step.fault);
    for (const make of Object.values(step.headend ?? {}))
      if (make) variables.set(step.as ?? '', make(variables.now));
    if (step.centre !== undefined) {
      this.call ??= this.options.lab.answerCall(() => variables.now);
      variables.set(step.as ?? '', await this.call.exchange(variables.bytes(step.centre)));
    }
    for (let turn = 0; turn < (step.repeat ?? 0); turn++) await this.play(step.steps ?? []);
    return undefined;
  }

  private moveClock(move: NonNullable<Step['clock']>): void {
    this.variables.now = 'to' in move ? move.to : addSeconds(this.variables.now, move.seconds);
    if (dayOf(this.variables.now) > LAST_MJD) throw new ScriptError(message('clockPastLimit'));
  }

  private encode(name: CommandName, step: Step): Buffer {
    const request = Object.entries(specOf(name).request).map(([key, field]) => {
      const typed = step.with?.[key] ?? DEFAULT_FIELDS[key] ?? '';
      return [
        key,
        typeof typed === 'string' ? this.variables.forField(typed, field) : typed(this.variables.now),
      ];
    });
    // A new call needs the centre to pick up again.
    if (name === 'TLS') this.call = undefined;
    return encodeRequest(
      name,
      Object.fromEntries(request) as Parameters<typeof encodeRequest>[1],
      this.session.acas,
    );
  }

  /**
   * Skips the script rather than change a card without permission. This check sees the very bytes that would be sent,
   * whatever values went into them.
   */
  private guard(step: Step, harm: string | undefined): void {
    if (harm !== undefined && !this.options.mayChange)
      throw new ScriptStop(step, { skipped: changeRefusal(harm) });
  }

  private async send(step: Step, command: Buffer): Promise<Observation> {
    this.guard(step, harmOfApdu(command));
    const started = performance.now();
    const response = await this.session.link.transmit(command).then(asBuffer, asCardError);
    this.options.onExchange?.({ command, response, milliseconds: performance.now() - started });
    return observeResponse(command, response, this.options.showKeys);
  }

  private async sendBlock(step: Step, block: Buffer): Promise<Observation> {
    this.guard(step, harmOfBlock(block));
    const { clock, session, options } = this;
    const lines: string[] = [];
    const end = clock.now() + WTX_LIMIT_MS;
    for (let sent = block, grants = 0; ; grants++) {
      const answer = asBuffer((await session.link.exchangeBlock?.(sent).catch(failAsCard)) ?? Buffer.of());
      const seen = observeBlock(sent, answer, options.showKeys);
      const grant = grantFor(step, sent, answer);
      if (!grant) return { ...seen, lines: [...lines, ...seen.lines] };
      if (grants === 0) lines.push(...seen.lines);
      if (clock.now() > end || grants >= GRANT_LIMIT) {
        const expected = `an answer within ${WTX_LIMIT_MS / 1000} s and ${GRANT_LIMIT} requests`;
        this.fail(step, { ...seen, lines }, [
          { field: 'answer', expected, actual: 'one request after another' },
        ]);
      }
      this.stopIfAborted(step);
      sent = grant;
    }
  }

  private async handleCard(step: Step): Promise<Observation | undefined> {
    const { link, controls } = this.session;
    if (step.do === 'pull') {
      controls?.pull();
      return undefined;
    }
    if (step.do === 'reset' && !link.reset)
      throw new ScriptStop(step, { skipped: 'this reader cannot reset the card' });
    try {
      if (step.do === 'insert') await controls?.insert();
      if (step.do === 'reset') await link.reset?.();
    } catch (error) {
      if (!(error instanceof AtrError)) failAsCard(error);
      const seen = observeAtr(error.atr);
      return { ...seen, malformed: seen.malformed ?? error.message };
    }
    return observeAtr(link.atr);
  }

  private fail(step: Step, { command, lines }: Observation, mismatches: Mismatch[]): never {
    if (command) this.commands[command] = 'failed';
    throw new ScriptStop(step, { mismatches, exchange: lines });
  }

  private count({ command, returnCode }: Observation): void {
    this.checks++;
    if (!command) return;
    if (returnCode !== undefined && !isRefusal(returnCode)) this.commands[command] = 'covered';
    else this.commands[command] ??= 'partly';
  }

  private judge(step: Step, seen: Observation): void {
    const { variables } = this;
    this.transcript.push(...seen.lines);
    const isWellFormed = seen.bytes !== undefined && seen.malformed === undefined;
    const unmet = step.skipUnless && isWellFormed ? check(step.skipUnless, seen, variables).at(0) : undefined;
    if (unmet) {
      const faults = seen.command ? checkLegal(step, seen) : [];
      if (faults.length > 0) this.fail(step, seen, faults);
      throw new ScriptStop(step, {
        skipped: `it needs ${unmet.field} ${unmet.expected}, and this card gives ${unmet.actual}`,
      });
    }

    const isNamed = step.send !== undefined && 'name' in step.send;
    const expectation = isNamed ? withGoodStatus(step.expect ?? {}) : step.expect;
    // A step that only sends a raw block or an unknown APDU takes whatever comes.
    const needsLayout =
      (expectation ?? step.skipUnless ?? step.capture ?? step.do ?? seen.command) !== undefined;
    const mismatches = check(
      expectation ?? {},
      needsLayout ? seen : { ...seen, malformed: undefined },
      variables,
    );
    if (expectation) this.count(seen);
    for (const [name, field] of Object.entries(mismatches.length === 0 ? (step.capture ?? {}) : {})) {
      const whole = findName(field, ['bytes', 'status', 'returnCode', 'instructions'] as const);
      const value = whole ? seen[whole] : fieldsAt(field, seen).at(0)?.[1];
      if (value === undefined)
        mismatches.push({ field, expected: 'a value to capture', actual: 'the answer has no such field' });
      else
        variables.set(
          name,
          value,
          whole === 'bytes' ? seen.secrets.length > 0 : findName(field, seen.secrets) !== undefined,
        );
    }
    if (mismatches.length > 0) this.fail(step, seen, mismatches);
  }
}
