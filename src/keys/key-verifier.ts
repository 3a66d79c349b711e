/** A card may grant an ECM and still give wrong keys. The PES starts of video and audio show that. */
import type { PlacedRun } from './key-choice.js';
import type { KeyPair, ScrambleKey } from './key-source.js';
import type { PesStarts } from './pes-starts.js';
import { isSameKey, type Probe } from './probe.js';

/** One PES start that does not open may be damaged. */
const FAILURES_TO_REFUTE = 2;

/** A key that is about to be used, and what it has to open. */
export interface KeyUse {
  keys: KeyPair;
  odd: boolean;
  /** The key period in which it is to be used. */
  period: number;
  /** Those of the ECM that gave the keys. */
  pesStarts: PesStarts;
  /** The PES starts of video and audio among the packets that it is to open. */
  probes: Probe[];
}

/** How much of the stream may be taken as evidence. */
export interface Scope {
  /** The runs between the two ECMs. Any of their probes may prove a key, but not refute it. */
  runs: readonly PlacedRun[];
  /** Nothing from here on counts, so that the verdict does not depend on when it is reached. */
  horizon: number;
  /** Whether the stream has been scanned up to there. */
  isScanned: boolean;
  /** Whether the packets are live, and wait for evidence only where there is a reason for doubt. */
  mustHurry: boolean;
}

/** 'pending': more of the stream has to come. */
export type KeyVerdict = 'accepted' | 'refuted' | 'pending';

const keyOf = (keys: KeyPair, odd: boolean): ScrambleKey => (odd ? keys.odd : keys.even);

/** Judges the keys of one ECM PID, in stream order. */
export class KeyVerifier {
  /** The last even key that was accepted, and the last odd key. */
  private readonly accepted: ({ key: ScrambleKey; period: number; isProven: boolean } | undefined)[] = [];
  private hasRefuted = false;
  private hasSeenPes = false;

  judge(use: KeyUse, scope: Scope): KeyVerdict {
    const { keys, odd, period } = use;
    const key = keyOf(keys, odd);
    const isProven = this.isProven(use, scope);
    const verdict = isProven ? 'accepted' : this.judgeUnproven(use, scope);
    if (verdict === 'accepted') this.accepted[Number(odd)] = { key, period, isProven };
    this.hasRefuted ||= verdict === 'refuted';
    this.hasSeenPes ||= isProven;
    return verdict;
  }

  /** Whether a probe has already proved the key. The period counts, since a faulty card may repeat an earlier key. */
  hasProven(keys: KeyPair, odd: boolean, period: number): boolean {
    const last = this.accepted[Number(odd)];
    return last?.isProven === true && last.period === period && isSameKey(last.key, keyOf(keys, odd));
  }

  private isProven({ keys, odd, period, pesStarts }: KeyUse, { runs, horizon }: Scope): boolean {
    if (this.hasProven(keys, odd, period)) return true;
    const key = keyOf(keys, odd);
    const opens = (probe: Probe): boolean => probe.opensWith(key);
    return (
      pesStarts.of(odd, horizon).some(opens) ||
      runs.some(({ run }) => run.odd === odd && run.probes.some(opens))
    );
  }

  private judgeUnproven({ keys, odd, pesStarts, probes }: KeyUse, scope: Scope): KeyVerdict {
    const { horizon, isScanned, mustHurry } = scope;
    const failures = new Set([...pesStarts.of(odd, horizon), ...probes]).size;
    const ofOtherKey = pesStarts.of(!odd, horizon);
    const followsOn = [false, true].some((parity) => {
      const last = this.accepted[Number(parity)];
      return last !== undefined && isSameKey(last.key, keyOf(keys, parity));
    });
    if (mustHurry) {
      this.hasSeenPes ||= failures + ofOtherKey.length > 0 || hasPesStart(scope.runs);
      if (failures === 0 && (followsOn || !this.hasSeenPes)) return 'accepted';
      if (failures >= FAILURES_TO_REFUTE) return 'refuted';
    }
    if (!isScanned && !pesStarts.isComplete(odd)) return 'pending';
    if (failures >= FAILURES_TO_REFUTE) return 'refuted';
    // With too little evidence of its own, a key fares as the other key of its ECM does.
    if (ofOtherKey.some((probe) => probe.opensWith(keyOf(keys, !odd)))) return 'accepted';
    if (failures + ofOtherKey.length >= FAILURES_TO_REFUTE) return 'refuted';
    if (followsOn) return 'accepted';
    return this.hasRefuted || failures + ofOtherKey.length > 0 ? 'refuted' : 'accepted';
  }
}

function hasPesStart(runs: readonly PlacedRun[]): boolean {
  return runs.some(({ run, isVideoOrAudio }) => isVideoOrAudio && run.probes.length > 0);
}
