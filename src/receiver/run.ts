import type { Multi2 } from '../descrambler/multi2.js';
import type { Ecm } from './ecm.js';
import type { EcmAnswer } from './key-source.js';
import type { Reason } from './reasons.js';

export type Outcome =
  { key: Multi2; reason?: undefined } | { key?: undefined; reason: Reason; fatal?: Error };

/**
 * Scrambled packets of one PID that share one key, with no ECM, gap or key change among them.
 * A run is first *decided*, from the stream alone, and gets its *outcome* when the card has answered.
 */
export class Run {
  decided = false;
  outcome: Outcome | undefined;
  /** The ECM PID that the run has been given to. */
  ecmPid: number | undefined;

  constructor(
    readonly pid: number,
    readonly odd: boolean,
    /** Where its first packet lies in the input. */
    readonly position: number,
    private readonly onOutcome: () => void,
  ) {}

  refuse(reason: Reason): void {
    if (this.decide()) this.settle({ reason });
  }

  /** `standIn` is known to hold the same key, and serves until `ecm` has yielded one. */
  openWith(ecm: Ecm, standIn?: Ecm): void {
    if (!this.decide()) return;
    const atHand = ecm.known?.keys ? ecm.known : standIn?.known?.keys ? standIn.known : ecm.known;
    if (atHand) {
      this.settle(this.pick(atHand));
      return;
    }
    void ecm.answer.then((answer) => this.settle(this.pick(answer)));
    void standIn?.answer.then((answer) => {
      if (answer.keys) this.settle(this.pick(answer));
    });
  }

  /** For a choice that needs the answers to two ECMs. */
  openWithChoice(first: Ecm, second: Ecm, choose: (first: EcmAnswer, second: EcmAnswer) => EcmAnswer): void {
    if (!this.decide()) return;
    void Promise.all([first.answer, second.answer]).then((answers) =>
      this.settle(this.pick(choose(...answers))),
    );
  }

  private decide(): boolean {
    const wasOpen = !this.decided;
    this.decided = true;
    return wasOpen;
  }

  private pick(answer: EcmAnswer): Outcome {
    return answer.keys ? { key: this.odd ? answer.keys.odd : answer.keys.even } : answer;
  }

  private settle(outcome: Outcome): void {
    if (this.outcome) return;
    this.outcome = outcome;
    this.onOutcome();
  }
}
