/** The stream from one ECM to the next, and the evidence that it gives. */
import { isJump, type Discontinuity, type PacketLossEstimator } from './discontinuities.js';
import type { Ecm } from './ecm.js';
import type { Evidence, PlacedRun } from './key-choice.js';
import type { SeenEcm } from './pes-starts.js';
import type { Run } from './run.js';

/** An interval is judged after this many more ECMs, by when most PIDs have had a packet that would show a join. */
export const LOOK_BEHIND_ECMS = 2;
/** Behind a cut, the PIDs with few packets are waited for too, up to this many ECMs. */
const MOST_LOOK_BEHIND_ECMS = 15;
/** At the start, it takes this much input to estimate the rate of loss, and so to tell a loss from a cut. */
const LOSS_SAMPLE_BYTES = 256 << 10;
/** How many cuts are kept that lie before all the packets that still wait. */
const OLD_CUTS_KEPT = 16;

/** What has been scanned so far, on every PID. */
export interface ScanState {
  readonly position: number;
  readonly packetLoss: PacketLossEstimator;
  lastPositionOf(pid: number): number;
  isListed(pid: number): boolean;
  isVideoOrAudio(pid: number): boolean;
}

/** The ECM that is on air, and the key periods that it is known to hold. */
export interface EcmInForce extends SeenEcm {
  /** The key period in which it was first seen. */
  since: number;
  /** The key period in which it was last seen. */
  seenIn: number;
  /** The last period that it is sure to hold. */
  sureUntil: number;
  /** The ECM that it replaced in an unbroken stream, which holds the key of period `since` too. */
  predecessor: Ecm | undefined;
}

/** The packets between two ECM sections of one PID. The second may be a repeat of the first. */
export interface Interval {
  from: number;
  /** Where `before` was last repeated without ending the interval. */
  lastRepeatAt: number;
  before: EcmInForce | undefined;
  runs: PlacedRun[];
  /** The key period of its first packet, which `before` holds. */
  firstPeriod: number | undefined;
  discontinuities: Discontinuity[];
  hasJump: boolean;
  hasCut: boolean;
}

/** An interval that a new ECM has ended, while the stream shows what that ECM holds. */
export interface EndedInterval extends Interval {
  to: number;
  after: SeenEcm;
  laterRuns: Run[];
  /** The cuts that came before `holdsPeriodBefore` was known. They void it, unless they turn out to be losses. */
  laterCuts: Discontinuity[];
  ecmsSince: number;
  isReplaced: boolean;
  /** The key period in which `after` came. */
  arrival: number | undefined;
  /** An ECM that is replaced within the period in which it came holds the one before too. */
  holdsPeriodBefore: boolean | undefined;
}

/** What ends the packets that are to be decided. See Evidence. */
export interface Ending extends Partial<
  Pick<Evidence, 'firstPeriodAfter' | 'mayBeginEarlier' | 'endsWithTables'>
> {
  to: number;
  after?: SeenEcm;
}

export function intervalFrom(from: number, before: EcmInForce | undefined): Interval {
  return {
    from,
    lastRepeatAt: from,
    before,
    runs: [],
    firstPeriod: undefined,
    discontinuities: [],
    hasJump: false,
    hasCut: false,
  };
}

export function lastSurePeriod({ before, firstPeriod = -Infinity }: Interval): number {
  return before ? Math.max(before.sureUntil, firstPeriod) : -Infinity;
}

export function noteDiscontinuity(interval: Interval, jump: Discontinuity, isCut: boolean): void {
  interval.discontinuities.push(jump);
  interval.hasJump ||= isJump(jump);
  interval.hasCut ||= isCut;
}

export function knowsPeriods({ arrival, holdsPeriodBefore, runs }: EndedInterval): boolean {
  if (holdsPeriodBefore !== undefined) return true;
  return arrival !== undefined && runs.every(({ period }) => period !== arrival - 1);
}

export function hasSeenEnough(interval: EndedInterval, scanned: ScanState): boolean {
  const { ecmsSince, before, hasCut, to, runs } = interval;
  const needsLossRate = !before && hasCut && scanned.position < to + LOSS_SAMPLE_BYTES;
  const awaitsPid = hasCut && runs.some(({ run }) => scanned.lastPositionOf(run.pid) < to);
  return (
    ecmsSince >= (awaitsPid ? MOST_LOOK_BEHIND_ECMS : LOOK_BEHIND_ECMS) &&
    !needsLossRate &&
    knowsPeriods(interval)
  );
}

/** An interval without an end must not grow. Its last probe and cuts say whether its ECM still applies. */
export function dropDecided(interval: Interval, scanned: ScanState): void {
  const { runs, discontinuities } = interval;
  const probed = runs.findLast(({ run }) => run.decided && run.probes.length > 0);
  interval.runs = runs.filter((placed) => !placed.run.decided || placed === probed);
  const waitingFrom = runs.find(({ run }) => !run.decided)?.run.position ?? scanned.position;
  const oldCuts = discontinuities.filter((jump) => jump.to < waitingFrom && scanned.packetLoss.isCut(jump));
  interval.discontinuities = [
    ...oldCuts.slice(-OLD_CUTS_KEPT),
    ...discontinuities.filter(({ to }) => to >= waitingFrom),
  ];
}

/** A copy, since the stream goes on while the card works. */
export function evidenceOf(interval: Interval | EndedInterval, ending: Ending, scanned: ScanState): Evidence {
  const { before, runs, discontinuities, firstPeriod = 0 } = interval;
  const { to, after, firstPeriodAfter = Infinity, mayBeginEarlier = false, endsWithTables = false } = ending;
  const { position, packetLoss } = scanned;
  const unlisted = runs.filter(({ run }) => !scanned.isListed(run.pid));
  const ends = new Map(unlisted.map(({ run: { pid } }) => [pid, scanned.lastPositionOf(pid)]));
  // With no ECM to follow, one that was first seen in a period is taken to hold the next.
  const likelyUntil = before && !after ? before.since + 1 : -Infinity;
  return {
    from: before ? interval.from : runs[0].run.position - 1,
    lastRepeatAt: interval.lastRepeatAt,
    to: Math.min(to, position + 1),
    runs: [...runs],
    laterRuns: 'laterRuns' in interval ? interval.laterRuns.filter(({ end }) => end <= position) : [],
    firstPeriod,
    lastPeriodBefore: Math.max(lastSurePeriod(interval), likelyUntil),
    firstPeriodAfter,
    mayBeginEarlier,
    endsWithTables,
    discontinuities: [...discontinuities],
    packetLoss,
    hasEnded: (pid, range) =>
      (ends.get(pid) ?? Infinity) < range.to && position - range.to > range.to - range.from,
  };
}
