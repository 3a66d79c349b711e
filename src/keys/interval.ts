/** The stream from one ECM to the next, and the evidence that it gives. */
import { isJump, type Discontinuity, type PacketLossEstimator } from './discontinuities.js';
import type { Ecm } from './ecm.js';
import type { Evidence, PlacedRun } from './key-choice.js';
import type { SeenEcm } from './pes-starts.js';
import type { Run } from './run.js';

/** Most PIDs have shown a join after this many more ECMs. Behind a cut, the slower ones are waited for too. */
export const LOOK_BEHIND_ECMS = 2;
const MOST_LOOK_BEHIND_ECMS = 15;
/** At the start, it takes this much input to tell bad weather from a cut. */
const WEATHER_SAMPLE = 256 << 10;
/** Of the breaks that lie before all waiting packets. */
const OLD_CUTS_KEPT = 16;

/** What has been scanned so far, on every PID. */
export interface Scanned {
  readonly position: number;
  readonly packetLoss: PacketLossEstimator;
  lastPositionOf(pid: number): number;
  isListed(pid: number): boolean;
  isVideoOrAudio(pid: number): boolean;
}

export interface InForce extends SeenEcm {
  /** The key period in which it was first seen. */
  since: number;
  /** The one in which it was last seen. */
  seenIn: number;
  /** The last period that it is sure to hold. */
  sureUntil: number;
  /** The ECM that it replaced in an unbroken stream, which holds the key of period `since` too. */
  predecessor: Ecm | undefined;
}

/** The ECM that ends it may be a repeat of the first. */
export interface Interval {
  from: number;
  /** Of `before`, where repeats of it have passed. */
  lastSighting: number;
  before: InForce | undefined;
  runs: PlacedRun[];
  /** The key period of its first packet, which `before` holds. */
  firstPeriod: number | undefined;
  breaks: Discontinuity[];
  hasJump: boolean;
  hasCut: boolean;
}

/** An interval that a new ECM has ended, while the stream shows what that ECM holds. */
export interface Ended extends Interval {
  to: number;
  after: SeenEcm;
  laterRuns: Run[];
  /** Those before `holdsPeriodBefore` was known. They void it, unless the weather comes to explain them. */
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

export function intervalFrom(from: number, before: InForce | undefined): Interval {
  return {
    from,
    lastSighting: from,
    before,
    runs: [],
    firstPeriod: undefined,
    breaks: [],
    hasJump: false,
    hasCut: false,
  };
}

export function lastSurePeriod({ before, firstPeriod = -Infinity }: Interval): number {
  return before ? Math.max(before.sureUntil, firstPeriod) : -Infinity;
}

export function noteBreak(interval: Interval, jump: Discontinuity, isCut: boolean): void {
  interval.breaks.push(jump);
  interval.hasJump ||= isJump(jump);
  interval.hasCut ||= isCut;
}

export function knowsPeriods({ arrival, holdsPeriodBefore, runs }: Ended): boolean {
  if (holdsPeriodBefore !== undefined) return true;
  return arrival !== undefined && runs.every(({ period }) => period !== arrival - 1);
}

export function hasSeenEnough(interval: Ended, scanned: Scanned): boolean {
  const { ecmsSince, before, hasCut, to, runs } = interval;
  const needsWeather = !before && hasCut && scanned.position < to + WEATHER_SAMPLE;
  const awaitsPid = hasCut && runs.some(({ run }) => scanned.lastPositionOf(run.pid) < to);
  return (
    ecmsSince >= (awaitsPid ? MOST_LOOK_BEHIND_ECMS : LOOK_BEHIND_ECMS) &&
    !needsWeather &&
    knowsPeriods(interval)
  );
}

/** An interval without an end must not grow. Its last probe and cuts say whether its ECM still applies. */
export function dropDecided(interval: Interval, scanned: Scanned): void {
  const { runs, breaks } = interval;
  const probed = runs.findLast(({ run }) => run.decided && run.probes.length > 0);
  interval.runs = runs.filter((placed) => !placed.run.decided || placed === probed);
  const waitingFrom = runs.find(({ run }) => !run.decided)?.run.position ?? scanned.position;
  const oldCuts = breaks.filter((jump) => jump.to < waitingFrom && scanned.packetLoss.isCut(jump));
  interval.breaks = [...oldCuts.slice(-OLD_CUTS_KEPT), ...breaks.filter(({ to }) => to >= waitingFrom)];
}

/** A copy, since the stream goes on while the card works. */
export function evidenceOf(interval: Interval | Ended, ending: Ending, scanned: Scanned): Evidence {
  const { before, runs, breaks, firstPeriod = 0 } = interval;
  const { to, after, firstPeriodAfter = Infinity, mayBeginEarlier = false, endsWithTables = false } = ending;
  const { position, packetLoss } = scanned;
  const unlisted = runs.filter(({ run }) => !scanned.isListed(run.pid));
  const ends = new Map(unlisted.map(({ run: { pid } }) => [pid, scanned.lastPositionOf(pid)]));
  // With no ECM to follow, one that was first seen in a period is taken to hold the next.
  const likelyUntil = before && !after ? before.since + 1 : -Infinity;
  return {
    from: before ? interval.from : runs[0].run.position - 1,
    lastSighting: interval.lastSighting,
    to: Math.min(to, position + 1),
    runs: [...runs],
    laterRuns: 'laterRuns' in interval ? interval.laterRuns.filter(({ end }) => end <= position) : [],
    firstPeriod,
    lastPeriodBefore: Math.max(lastSurePeriod(interval), likelyUntil),
    firstPeriodAfter,
    mayBeginEarlier,
    endsWithTables,
    breaks: [...breaks],
    packetLoss,
    hasEnded: (pid, stretch) =>
      (ends.get(pid) ?? Infinity) < stretch.to && position - stretch.to > stretch.to - stretch.from,
  };
}
