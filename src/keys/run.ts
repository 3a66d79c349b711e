import type { EcmAnswer } from './key-source.js';
import { chooseKey, type KeyOutcome, type Scheme } from './outcome.js';
import type { PesStarts } from './pes-starts.js';
import type { Probe } from './probe.js';
import type { Reason } from './reasons.js';

/** A value for those packets of a run that lie before `until`, and behind the segment before. */
export interface Segment<Value> {
  until: number;
  value: Value;
}

/**
 * Scrambled packets of one PID, with no ECM or key change among them. A run is *decided* when the stream has shown all
 * that bears on it, and gets its *outcome* when the card has answered too.
 */
export class Run {
  decided = false;
  /** One segment, unless recordings are joined within it. */
  outcome: Segment<KeyOutcome>[] | undefined;
  /** The position behind its last packet. */
  end = Infinity;
  /** The ECM PID that the run has been given to. */
  ecmPid: number | undefined;
  /** Whether it follows on from an ECM of that PID, so that later tables have no say. */
  followsEcm = false;
  /** Whether its ECM PID is so weak a guess that a probe has to confirm it. */
  needsProof = false;
  /** Whether its key has come, and waits for a PES start to be tested on. */
  awaitsPesStart = false;
  readonly probes: Probe[] = [];
  private pesStarts: PesStarts | undefined;
  private namedMode: Scheme['mode'];
  private waitingAnswers: Segment<EcmAnswer>[] | undefined;

  constructor(
    readonly pid: number,
    readonly odd: boolean,
    /** Where its first packet lies in the input. */
    readonly position: number,
    private readonly onOutcome: () => void,
    /** What the packets themselves say. */
    readonly scheme: Scheme,
  ) {}

  get awaitsCipher(): boolean {
    return this.waitingAnswers !== undefined;
  }

  /** Whether later tables may still route it. Behind a join, the tables in force belong to the other recording. */
  get followsNewTables(): boolean {
    return !this.decided && !this.followsEcm;
  }

  addProbe(probe: Probe): void {
    this.probes.push(probe);
    this.pesStarts?.add(probe, this.odd);
  }

  /** Its probes, those to come too, have to open under the ECM that `pesStarts` belongs to. */
  shareProbes(pesStarts: PesStarts): void {
    this.pesStarts = pesStarts;
    for (const probe of this.probes) pesStarts.add(probe, this.odd);
  }

  /** Takes the cipher's number from the tables, or null if they will name none. */
  nameCipher(mode: Scheme['mode']): void {
    if (this.namedMode === undefined || (this.followsNewTables && mode !== null)) this.namedMode = mode;
    if (this.waitingAnswers) this.take(this.waitingAnswers);
  }

  /** Marks it as decided. Returns true for the first caller only, who then has to call `take`. */
  decide(): boolean {
    const wasOpen = !this.decided;
    this.decided = true;
    return wasOpen;
  }

  refuse(reason: Reason): void {
    if (this.decide()) this.take([{ until: Infinity, value: { reason } }]);
  }

  take(answers: Segment<EcmAnswer>[]): void {
    const scheme = { container: this.scheme.container, mode: this.scheme.mode ?? this.namedMode };
    const outcome: Segment<KeyOutcome>[] = [];
    this.waitingAnswers = answers;
    for (const { until, value: answer } of answers) {
      const reason = answer.keys && answer.withheld?.get(this.pid);
      const value = reason ? { reason } : chooseKey(answer, this.odd, scheme);
      if (!value) return;
      outcome.push({ until, value });
    }
    this.waitingAnswers = undefined;
    this.outcome = outcome;
    this.onOutcome();
  }
}
