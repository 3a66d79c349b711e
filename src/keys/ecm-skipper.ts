import type { Ecm } from './ecm.js';
import type { KeyPair } from './key-source.js';
import type { Run } from './run.js';

const RECENT_RUNS = 32;

/** An ECM that has not been sent, since its neighbours may turn out to hold both its keys. */
interface Postponed {
  ecm: Ecm;
  before: Ecm;
  /** The key period in which it came, and whether that one is odd. */
  period: number;
  odd: boolean;
  /** Where the first packet that may wait for it lies. */
  position: number;
  /** The runs between it and `after`. */
  runs: Run[];
  /** The last runs before it in its key period, which show what PIDs carry a PES. */
  earlierRuns: Run[];
  /** Where it was last repeated: what lies before is surely of its own recording. It is Infinity in a stream that repeats no ECM. */
  lastRepeat: number;
  after?: Ecm;
}

/** Where probes open at all, they have to prove both keys, and none may fail on a PID where another opens. */
function fitsProbes({ runs, earlierRuns, lastRepeat }: Postponed, keys: KeyPair): boolean {
  const provenPids = new Set<number>();
  const failedPids = new Set<number>();
  const provenKeys = new Set<boolean>();
  for (const { pid, odd, probes } of earlierRuns)
    if (probes.at(-1)?.opensWith(odd ? keys.odd : keys.even)) provenPids.add(pid);
  for (const { pid, odd, probes } of runs) {
    for (const probe of probes) {
      const opens = probe.opensWith(odd ? keys.odd : keys.even);
      (opens ? provenPids : failedPids).add(pid);
      if (opens && probe.position < lastRepeat) provenKeys.add(odd);
    }
  }
  return (
    provenPids.size === 0 || (provenKeys.size === 2 && ![...failedPids].some((pid) => provenPids.has(pid)))
  );
}

/**
 * Asks about every second ECM of one PID. An ECM is in force from the middle of one key period to the middle of the
 * next, so its neighbours hold both its keys. It is put off until the stream has shown exactly that, and is sent at
 * the first sign of anything else.
 */
export class EcmSkipper {
  private postponed: Postponed | undefined;
  private seesRepeats = false;
  private readonly recentRuns: Run[] = [];

  /** A new ECM. `before` is given only if it replaces that one in an unbroken stream, within a period that both cover. */
  feedNewEcm(ecm: Ecm, before: Ecm | undefined, period: number, odd: boolean | undefined): void {
    const { postponed } = this;
    const earlierRuns = this.recentRuns.filter((run) => run.odd === odd);
    if (postponed && !postponed.after && before === postponed.ecm && period === postponed.period + 1) {
      postponed.after = ecm;
      return;
    }
    this.sendPostponed();
    const lastRepeat = this.seesRepeats ? -Infinity : Infinity;
    if (before?.isRequested && odd !== undefined && !ecm.isRequested)
      this.postponed = { ecm, before, period, odd, position: Infinity, runs: [], earlierRuns, lastRepeat };
    else ecm.ask();
  }

  feedRepeat(ecm: Ecm, position: number): void {
    const { postponed } = this;
    this.seesRepeats = true;
    if (ecm === postponed?.ecm) postponed.lastRepeat = position;
    else if (ecm !== postponed?.after) ecm.ask();
  }

  feedRun(run: Run, period: number): void {
    const { postponed } = this;
    if (this.recentRuns.push(run) > RECENT_RUNS) this.recentRuns.shift();
    if (!postponed) return;
    this.holdUp(run.position);
    if (!postponed.after) postponed.runs.push(run);
    // The period has to go on behind the next ECM, or that ECM might belong to the one after.
    if (postponed.after && period === postponed.period + 1) {
      postponed.ecm.inferBetween(postponed.before, postponed.after, postponed.odd, (keys) =>
        fitsProbes(postponed, keys),
      );
      this.postponed = undefined;
    } else if (postponed.after ?? (period < postponed.period || period > postponed.period + 1))
      this.sendPostponed();
  }

  /** The packet at `position` has to wait for what is put off. */
  holdUp(position: number): void {
    if (this.postponed) this.postponed.position = Math.min(this.postponed.position, position);
  }

  expire(position: number): void {
    if ((this.postponed?.position ?? Infinity) < position) this.sendPostponed();
  }

  sendPostponed(): void {
    this.postponed?.ecm.ask();
    this.postponed?.after?.ask();
    this.postponed = undefined;
  }
}
