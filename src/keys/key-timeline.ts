import { mayBeJoin, type Discontinuity } from './discontinuities.js';
import type { ChoiceQueue } from './choice-queue.js';
import { EcmSkipper } from './ecm-skipper.js';
import type { Ecm } from './ecm.js';
import {
  LOOK_BEHIND_ECMS,
  dropDecided,
  evidenceOf,
  hasSeenEnough,
  intervalFrom,
  knowsPeriods,
  lastSurePeriod,
  noteDiscontinuity,
  type EndedInterval,
  type Ending,
  type EcmInForce,
  type Interval,
  type ScanState,
} from './interval.js';
import { PesStarts } from './pes-starts.js';
import type { Run } from './run.js';

export interface TimelineOptions {
  live: boolean;
  /** Whether the input comes at a broadcast's pace just now, so that packets must not wait for later ones. */
  mustHurry: () => boolean;
  /** Whether ECMs whose keys their neighbours hold may go unasked. */
  skipsEcms: boolean;
}

/**
 * Counts the key periods of one ECM PID, and gathers what the stream shows between each ECM and the next. An ECM holds
 * the current key and the next (STD-B25 3.2.3.2), and is replaced in the middle of the second period.
 */
export class KeyTimeline {
  private open = intervalFrom(-Infinity, undefined);
  private ended: EndedInterval[] = [];
  private period = 0;
  private odd: boolean | undefined;
  private readonly periodOfPid = new Map<number, number>();
  /** On live input, runs stop waiting for an ECM once one of them has timed out, so that the rest is not held up. */
  private waitsForEcm = true;
  /** Where the tables stopped naming the ECM PID. */
  droppedAt: number | undefined;
  private readonly skipper: EcmSkipper | undefined;

  constructor(
    private readonly options: TimelineOptions,
    private readonly scanned: ScanState,
    readonly choices: ChoiceQueue,
  ) {
    this.skipper = options.skipsEcms ? new EcmSkipper() : undefined;
  }

  /** `afterLoss`: packets of the ECM PID itself were lost just before. */
  feedEcm(ecm: Ecm, afterLoss: boolean, position: number): void {
    if (afterLoss) this.sendPostponed();
    if (!this.skipper) ecm.ask();
    const { open } = this;
    const repeated = open.before?.ecm.id === ecm.id ? open.before : undefined;
    for (const interval of this.ended) {
      interval.ecmsSince++;
      interval.isReplaced ||= !repeated;
    }
    const inForce = repeated ? this.repeat(repeated, ecm, position) : this.replace(ecm, afterLoss);
    if (repeated) this.decide(open, { to: position, after: repeated, firstPeriodAfter: -Infinity });
    else if (open.runs.length > 0) {
      const unknown = { arrival: undefined, holdsPeriodBefore: undefined };
      this.ended.push({
        ...open,
        ...unknown,
        to: position,
        after: inForce,
        laterRuns: [],
        laterCuts: [],
        ecmsSince: 0,
        isReplaced: false,
      });
    }
    this.open = intervalFrom(position, inForce);
    this.waitsForEcm = true;
    this.decideEnded((interval) => hasSeenEnough(interval, this.scanned));
    this.choices.resume();
  }

  /** A repeat of the ECM need not end an interval that has no key change and no discontinuity. Returns whether it is one. */
  passRepeat(position: number): boolean {
    const { open, period } = this;
    const isUneventful =
      this.ended.length === 0 && open.discontinuities.length === 0 && open.firstPeriod === period;
    if (!isUneventful || !this.waitsForEcm || open.before?.seenIn !== period) return false;
    open.lastRepeatAt = position;
    this.skipper?.feedRepeat(open.before.ecm, position);
    return true;
  }

  feedRun(run: Run): void {
    const { open } = this;
    const period = this.periodOf(run);
    this.skipper?.feedRun(run, period);
    open.firstPeriod ??= this.period;
    const isVideoOrAudio = this.scanned.isVideoOrAudio(run.pid);
    const followsOn = !open.hasCut && period <= lastSurePeriod(open);
    open.runs.push({ run, period, isVideoOrAudio });
    run.followsEcm ||= followsOn;
    // A PID that lags may still be under a key of the ECM before.
    if (open.before && isVideoOrAudio && followsOn && period >= open.before.since)
      run.shareProbes(open.before.pesStarts);
    for (const interval of this.ended) {
      interval.arrival ??= period;
      if (interval.ecmsSince < LOOK_BEHIND_ECMS) interval.laterRuns.push(run);
      if (period > interval.arrival) interval.holdsPeriodBefore ??= false;
      else if (interval.isReplaced && period === interval.arrival) interval.holdsPeriodBefore ??= true;
    }
  }

  feedDiscontinuity(jump: Discontinuity): void {
    const isCut = this.scanned.packetLoss.isCut(jump);
    if (mayBeJoin(jump)) this.sendPostponed();
    if (isCut) this.periodOfPid.clear();
    noteDiscontinuity(this.open, jump, isCut);
    for (const interval of this.ended) {
      if (jump.from < interval.to) noteDiscontinuity(interval, jump, isCut);
      else if (isCut && interval.holdsPeriodBefore === undefined) interval.laterCuts.push(jump);
    }
  }

  /** For a live source: decides what follows on from an ECM, without waiting for the next. */
  hurry(): void {
    for (const interval of this.ended) this.decideFollowers(interval, interval.to);
    this.decideEnded((interval) => knowsPeriods(interval) || interval.runs.every(({ run }) => run.decided));
    if (this.waitsForEcm) this.decideFollowers(this.open, Infinity);
    else this.decideOpen(Infinity);
    this.choices.resume();
  }

  /** Decides the runs that start before `position` without waiting any longer. */
  expire(position: number): void {
    const isOverdue = ({ runs }: Interval): boolean =>
      runs.some(({ run }) => !run.decided && run.position < position);
    if (this.ended.some(isOverdue) || isOverdue(this.open)) this.sendPostponed();
    this.skipper?.expire(position);
    this.decideEnded(isOverdue);
    if (isOverdue(this.open)) this.waitsForEcm = !this.options.live;
    this.decideOpen(this.waitsForEcm ? position : Infinity);
    this.choices.expire(position);
  }

  /** The tables name its ECM PID no more. What is left of its runs is decided by `expire`. */
  drop(position: number): void {
    this.droppedAt ??= position;
    this.sendPostponed();
  }

  /** Call it before another timeline takes its place. */
  close(): void {
    this.sendPostponed();
    this.open.before?.pesStarts.close();
  }

  private sendPostponed(): void {
    this.skipper?.sendPostponed();
  }

  private repeat(
    { since, sureUntil, predecessor, pesStarts }: EcmInForce,
    ecm: Ecm,
    position: number,
  ): EcmInForce {
    const { period, open } = this;
    this.skipper?.feedRepeat(ecm, position);
    // An ECM that outlives two periods belongs to keys that do not change.
    const isFixed = !open.hasCut && period > since + 1;
    return {
      ecm,
      pesStarts,
      seenIn: period,
      since: open.hasCut ? Math.max(since, period - 1) : since,
      sureUntil: isFixed ? Infinity : Math.max(sureUntil, period),
      predecessor: open.hasCut ? undefined : predecessor,
    };
  }

  private replace(ecm: Ecm, afterLoss: boolean): EcmInForce {
    const { period, open } = this;
    // An ECM that came behind a gap may already be in its second period.
    const replaced = open.hasJump || afterLoss ? undefined : open.before;
    const isNext = replaced && period <= replaced.sureUntil && !open.discontinuities.some(mayBeJoin);
    const predecessor = isNext ? replaced.ecm : undefined;
    this.skipper?.feedNewEcm(ecm, predecessor, period, this.odd);
    open.before?.pesStarts.close();
    const sureUntil = replaced ? period + 1 : period;
    return { ecm, pesStarts: new PesStarts(), since: period, seenIn: period, sureUntil, predecessor };
  }

  private decideEnded(isReady: (interval: EndedInterval) => boolean): void {
    if (this.ended.length === 0) return;
    this.ended = this.ended.filter((interval) => {
      if (!isReady(interval)) return true;
      const { to, after, arrival = this.period, holdsPeriodBefore, laterCuts } = interval;
      const isUncut = !laterCuts.some((jump) => this.scanned.packetLoss.isCut(jump));
      const holds = isUncut ? holdsPeriodBefore : undefined;
      this.decide(interval, {
        to,
        after,
        firstPeriodAfter: arrival - Number(holds === true),
        mayBeginEarlier: holds === undefined,
      });
      return false;
    });
  }

  private decideFollowers(interval: Interval, to: number): void {
    if (!interval.hasCut) this.decide(interval, { to }, (run) => run.followsEcm);
    dropDecided(interval, this.scanned);
  }

  private decideOpen(position: number): void {
    const ending = { to: this.droppedAt ?? Infinity, endsWithTables: this.droppedAt !== undefined };
    this.decide(this.open, ending, (run) => run.position < position);
    dropDecided(this.open, this.scanned);
  }

  private decide(
    interval: Interval | EndedInterval,
    ending: Ending,
    isDue: (run: Run) => boolean = () => true,
  ): void {
    let due = interval.runs.filter(({ run }) => isDue(run) && run.decide());
    if (due.length === 0) return;
    this.skipper?.holdUp(due[0].run.position);
    const evidence = evidenceOf(interval, ending, this.scanned);
    const { before } = interval;
    if (before?.predecessor && !before.ecm.known?.keys && !interval.hasCut && this.options.mustHurry()) {
      const { since, predecessor: fallback } = before;
      const early = { ...evidence, lastPeriodBefore: since, firstPeriodAfter: Infinity };
      const inFirstPeriod = due.filter(({ period }) => period === since);
      if (inFirstPeriod.length > 0)
        this.choices.add({ evidence: early, due: inFirstPeriod, before, after: undefined, fallback });
      due = due.filter(({ period }) => period !== since);
    }
    if (due.length > 0) this.choices.add({ evidence, due, before, after: ending.after });
  }

  /** PIDs do not all change key at the same packet, so one that lags starts no new period. */
  private periodOf({ pid, odd }: Run): number {
    if (odd !== (this.odd ??= odd)) {
      const lags = this.periodOfPid.get(pid) === this.period - 1 && this.open.before?.since !== this.period;
      if (lags) return this.period - 1;
      this.period++;
      this.odd = odd;
    }
    this.periodOfPid.set(pid, this.period);
    return this.period;
  }
}
