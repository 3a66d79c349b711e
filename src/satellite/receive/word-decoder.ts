import { CERTAIN, GROUPS } from '../codes/ldpc.js';
import {
  BELIEFS_SIZE,
  BIT_BEFORE_PARITY,
  FIRST_BELIEF,
  placesOf,
  planOf,
  planeLength,
} from '../codes/ldpc-layout.js';
import type { Kernel, KernelThread } from '../kernel.js';
import { CODEWORD_BITS, GROUP_BITS, type Mode } from '../modes.js';

/**
 * How many iterations of min-sum come first. It is twice as fast as the exact rule, and is enough for a signal with a
 * margin.
 */
const QUICK_ITERATIONS = 8;
const MOST_ITERATIONS = 120;
/** A word is given up after so many iterations in which the failing checks have not fallen to `PROGRESS` of before. */
const PATIENCE = 8;
const PROGRESS = 0.97;
/**
 * With more failing checks than this, BCH is not tried. It corrects 12 bits, and a bit is in 13 checks at most. To
 * find that it cannot takes as long as 100 iterations.
 */
const MENDABLE_FAILURES = 12 * 13;
const MOST_MESSAGES = 435 * 47 * 16;
const VALUES_SIZE = 2 * (CODEWORD_BITS + 64);

interface Plan {
  at: number;
  layers: number;
  degree: number;
  messagesSize: number;
}

/** One thread's LDPC decoder. */
export class WordDecoder {
  /** What the channel says of each bit, in the order of `placesOf`. */
  readonly values: Int16Array;
  readonly beliefs: Int16Array;
  readonly scratch: number;
  private readonly kernel: Kernel;
  private readonly priors: number;
  private readonly messages: number;
  private readonly plans = new Map<number, Plan>();
  private readonly placesOf: (mode: Mode) => number;
  /** Whether the messages are still those of another word. */
  private isFresh = true;

  constructor(readonly thread: KernelThread) {
    const { own, buffer } = thread;
    this.kernel = thread.kernel;
    this.values = new Int16Array(buffer, own.take(VALUES_SIZE), VALUES_SIZE / 2);
    this.beliefs = new Int16Array(buffer, own.take(BELIEFS_SIZE), BELIEFS_SIZE / 2);
    this.scratch = own.take(1024);
    this.priors = own.take(VALUES_SIZE);
    this.messages = own.take(MOST_MESSAGES);
    this.placesOf = thread.tables(placesOf);
  }

  /**
   * Decodes `values`, and puts the information bits at `out`. Whether they are right is for BCH to say, unless the
   * word is hopeless. `demapAgain` makes new `values`, from the symbols and what the code has found out.
   */
  decode(
    mode: Mode,
    out: number,
    demapAgain?: (priors: number) => void,
  ): { iterations: number; isHopeless: boolean } {
    const { kernel, beliefs } = this;
    const { at, layers, degree } = this.planOf(mode.rate);
    const checks = layers * GROUP_BITS;
    const failures = (enough: number): number =>
      kernel.countFailures(at, layers, degree, beliefs.byteOffset, enough);
    this.begin(mode);
    let iterations = 0;
    if (this.isNoise(mode)) return { iterations, isHopeless: true };
    let left = failures(1);
    for (; left > 0 && iterations < QUICK_ITERATIONS; iterations++, left = failures(1))
      this.iterate(mode, false);
    // Where min-sum has not got far, its messages mislead.
    if (left > 0 && failures(checks) > checks / 50) this.begin(mode);
    let fewest = checks;
    let lastGain = iterations;
    while (left > 0 && iterations < MOST_ITERATIONS && iterations < lastGain + PATIENCE) {
      if (demapAgain) this.refresh(mode, demapAgain);
      this.iterate(mode, true);
      iterations++;
      left = failures(checks);
      if (left < PROGRESS * fewest) [fewest, lastGain] = [left, iterations];
    }
    kernel.decide(beliefs.byteOffset + FIRST_BELIEF, mode.rate, out);
    return { iterations, isHopeless: left > MENDABLE_FAILURES };
  }

  /** Starts a word from `values`. */
  begin(mode: Mode): void {
    this.isFresh = true;
    this.believe(mode, this.values.byteOffset);
    this.beliefs[BIT_BEFORE_PARITY / 2] = CERTAIN;
  }

  iterate({ rate }: Mode, isExact: boolean): void {
    const { kernel, isFresh } = this;
    const { at, layers, degree, messagesSize } = this.planOf(rate);
    if (isFresh && isExact) kernel.clear(this.messages, messagesSize);
    this.isFresh = false;
    const iterate = isExact ? kernel.iterateExactly : isFresh ? kernel.iterateFirst : kernel.iterateQuickly;
    iterate(at, layers, degree, this.beliefs.byteOffset, this.messages, this.scratch);
  }

  /** Of mere noise half the checks fail, give or take half the root of their number. One layer clears most words. */
  private isNoise({ rate }: Mode): boolean {
    const { at, layers, degree } = this.planOf(rate);
    const failsLikeNoise = (count: number, doubt: number): boolean => {
      const checks = count * GROUP_BITS;
      const failures = this.kernel.countFailures(at, count, degree, this.beliefs.byteOffset, checks);
      return failures > checks / 2 - doubt * Math.sqrt(checks);
    };
    return failsLikeNoise(1, 2) && failsLikeNoise(layers, 1);
  }

  private refresh(mode: Mode, demapAgain: (priors: number) => void): void {
    const { kernel, priors, values } = this;
    const count = mode.bitsASymbol * planeLength(mode);
    kernel.takePriors(values.byteOffset, this.placesOf(mode), count, this.beliefs.byteOffset, priors);
    demapAgain(priors);
    kernel.add(values.byteOffset, priors, count);
    this.believe(mode, priors);
  }

  private believe(mode: Mode, values: number): void {
    const { byteOffset } = this.beliefs;
    this.kernel.place(values, this.placesOf(mode), mode.bitsASymbol * planeLength(mode), byteOffset);
    this.kernel.wrapGroups(byteOffset + FIRST_BELIEF, mode.rate);
  }

  private planOf(rate: number): Plan {
    let plan = this.plans.get(rate);
    if (plan) return plan;
    const { words, degree } = planOf(rate);
    plan = { at: this.thread.store(words), layers: GROUPS - rate, degree, messagesSize: 16 * words.length };
    this.plans.set(rate, plan);
    return plan;
  }
}
