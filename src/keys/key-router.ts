import type { Jump } from '../mpegts/discontinuity.js';
import { PacketLossEstimator, type Discontinuity } from './discontinuities.js';
import { ChoiceQueue } from './choice-queue.js';
import type { Ecm } from './ecm.js';
import type { ScanState } from './interval.js';
import { KeyTimeline, type TimelineOptions } from './key-timeline.js';
import type { Scheme } from './outcome.js';
import { Reasons } from './reasons.js';
import { NO_ROUTES, type Routes } from './routes.js';
import { Run } from './run.js';

type StreamEvent =
  | Run
  | { type: 'ecm'; position: number; pid: number; ecm: Ecm; afterLoss: boolean }
  | { type: 'break'; position: number; jump: Discontinuity };

/** Bounds memory and replay time on a stream that changes key with every packet. */
const LOG_LIMIT = 65_536;
/** An ECM PID that the tables have dropped waits this long, for the slower PIDs to show whether that was a join. */
const DROPPED_PID_WAIT = 1 << 20;
/** The most probes that a run keeps, which is several times what a broadcast has in its longest run. */
const PROBES_A_RUN = 256;

export interface RouterOptions extends TimelineOptions {
  /** Called whenever a run gets its outcome. */
  onOutcome: () => void;
}

/** What the router needs of the scanner that feeds it. */
export interface RunSource {
  lastPositionOf(pid: number): number;
  /** The PID's next scrambled packet has to start a new run. */
  onRunEnd(pid: number): void;
}

/**
 * Gives each run to the timeline of its ECM PID. A run whose PID no PMT lists yet waits in `unrouted`. Recent events are
 * logged, so that when the PMT comes they can be replayed as if it had been there all along.
 */
export class KeyRouter implements ScanState {
  position = 0;
  packetLoss = new PacketLossEstimator();
  private routes = NO_ROUTES;
  /** The run that each PID is in. Runs go on across batches, so that chunk size cannot matter. */
  private readonly openRuns = new Map<number, Run>();
  private readonly timelines = new Map<number, KeyTimeline>();
  private log: StreamEvent[] = [];
  private unrouted: Run[] = [];
  private lastCut = -1;
  /** Where the tables last dropped an ECM PID, which any packet before may belong to. */
  private lastDrop = -1;
  /** The last ECM PID of each PID, for packets that trail a PMT change. A jump may be a join, and clears it. */
  private readonly formerEcmPids = new Map<number, number>();
  /** Every PID that has carried an ECM, whether a PMT names it or not. */
  private readonly pidsWithEcms = new Set<number>();
  /** PIDs that turned up unlisted behind a cut. Their tables and ECMs may be another recording's, and lost. */
  private readonly latePids = new Set<number>();
  /** Live input only: PIDs that have waited for a PMT in vain and wait no more. */
  private readonly unlistedPids = new Set<number>();

  constructor(
    private readonly options: RouterOptions,
    private readonly source: RunSource,
  ) {}

  lastPositionOf(pid: number): number {
    return this.source.lastPositionOf(pid);
  }

  isListed(pid: number): boolean {
    return this.routes.streams.has(pid);
  }

  isVideoOrAudio(pid: number): boolean {
    return this.routes.videoAndAudioPids.has(pid);
  }

  /** The run that a scrambled packet belongs to. End the runs first if its parity or cipher has changed. */
  runOf(pid: number, odd: boolean, position: number, scheme: Scheme): Run {
    const open = this.openRuns.get(pid);
    if (open) return open;
    this.position = position;
    const run = new Run(pid, odd, position, this.options.onOutcome, scheme);
    this.record(run);
    this.openRuns.set(pid, run);
    run.nameCipher(this.routes.ciphers.get(pid));
    const route = this.routes.streams.get(pid);
    run.ecmPid =
      typeof route === 'number' ? route : this.unlistedPids.has(pid) ? this.guessEcmPid(run) : undefined;
    if (run.ecmPid !== undefined) this.timelines.get(run.ecmPid)?.feedRun(run);
    else if (this.unlistedPids.has(pid)) this.refuse(run);
    else this.unrouted.push(run);
    return run;
  }

  wantsProbe({ pid, probes }: Run): boolean {
    return probes.length < PROBES_A_RUN && !this.routes.sectionPids.has(pid);
  }

  /** No packet before `position` is in the same run as one from there on. */
  endRuns(position: number): void {
    this.position = position;
    for (const run of this.openRuns.values()) {
      run.end = position;
      this.source.onRunEnd(run.pid);
    }
    this.openRuns.clear();
  }

  feedEcm(pid: number, ecm: Ecm, afterLoss: boolean, position: number): void {
    this.endRuns(position);
    this.record({ type: 'ecm', position, pid, ecm, afterLoss });
    this.pidsWithEcms.add(pid);
    if (this.routes.ecmPids.has(pid)) this.timelines.get(pid)?.feedEcm(ecm, afterLoss, position);
  }

  /** Takes a repeat of the PID's last ECM the cheap way, if that is enough. If not, call `feedEcm`. */
  passRepeat(pid: number, position: number): boolean {
    const { ecmPids, namedPids } = this.routes;
    if (ecmPids.has(pid)) return this.timelines.get(pid)?.passRepeat(position) ?? false;
    return namedPids.has(pid);
  }

  /** Takes a jump at the stream's `packets`th packet. Returns false if it only repeats a cut that another PID has shown. */
  feedJump({ kind, from, lost }: Jump, position: number, packets: number): boolean {
    const jump = { kind, from, to: position, lost, isRepeatOfCut: kind === 'counter' && from < this.lastCut };
    this.packetLoss = this.packetLoss.after(jump, packets);
    if (this.packetLoss.isCut(jump)) {
      this.lastCut = position;
      this.endRuns(position);
    }
    if (!jump.isRepeatOfCut) this.formerEcmPids.clear();
    this.feedDiscontinuity(jump);
    return !jump.isRepeatOfCut;
  }

  /** The first packet of a PID is scrambled. If no table has announced it, it may start a joined recording. */
  feedNewPid(pid: number, position: number): void {
    if (this.routes === NO_ROUTES || this.routes.streams.has(pid)) return;
    if (this.lastCut >= 0) this.latePids.add(pid);
    this.feedDiscontinuity({
      kind: 'new-pid',
      from: -Infinity,
      to: position,
      lost: Infinity,
      isRepeatOfCut: false,
    });
  }

  feedJunkBehind(position: number): void {
    this.feedDiscontinuity({ kind: 'junk', from: position, to: position + 1, lost: 0, isRepeatOfCut: false });
  }

  feedRoutes(routes: Routes, position: number): void {
    this.endRuns(position);
    for (const [pid, route] of this.routes.streams)
      if (typeof route === 'number') this.formerEcmPids.set(pid, route);
    const changed = new Set([...routes.ecmPids].filter((pid) => !this.routes.ecmPids.has(pid)));
    const dropped = [...this.routes.ecmPids].filter((pid) => !routes.ecmPids.has(pid));
    this.routes = routes;
    this.unlistedPids.clear();
    const runs = this.log.filter((event) => event instanceof Run);
    // What came before an ECM on a PID that the new tables do not name was under the old ones.
    const lastDroppedEcms = new Map<number | undefined, number>();
    for (const event of this.log)
      if (!(event instanceof Run) && event.type === 'ecm' && !routes.ecmPids.has(event.pid))
        lastDroppedEcms.set(event.pid, event.position);
    for (const run of runs) {
      // The CAT, which may name the cipher, comes more seldom than an ECM.
      run.nameCipher(routes.ciphers.get(run.pid));
      if (!run.followsNewTables || run.position < (lastDroppedEcms.get(run.ecmPid) ?? -1)) continue;
      const route = routes.streams.get(run.pid);
      const keepsEcmPid = run.ecmPid !== undefined && routes.ecmPids.has(run.ecmPid);
      const ecmPid = typeof route === 'number' ? route : keepsEcmPid ? run.ecmPid : undefined;
      if (ecmPid === run.ecmPid) continue;
      for (const pid of [run.ecmPid, ecmPid]) if (pid !== undefined) changed.add(pid);
      run.ecmPid = ecmPid;
      run.needsProof = false;
    }
    this.unrouted = runs.filter((run) => !run.decided && run.ecmPid === undefined);
    for (const pid of changed) this.replay(pid);
    for (const pid of dropped) this.pidsWithEcms.delete(pid);
    if (dropped.length > 0) this.lastDrop = position;
    for (const [pid, timeline] of this.timelines) if (!routes.ecmPids.has(pid)) timeline.drop(position);
  }

  /** For a live source: decides what it can of the packets before `position`, without waiting for more. */
  hurry(position: number): void {
    this.endRuns(position);
    for (const timeline of this.timelines.values()) timeline.hurry();
  }

  /** With all before `position` scanned, decides the runs that start before `limit` without waiting any longer. */
  expire(limit: number, position: number): void {
    this.endRuns(position);
    this.expireCiphers(limit);
    this.expireUnrouted(limit);
    for (const [pid, timeline] of this.timelines) {
      const isOver = position > (timeline.droppedAt ?? Infinity) + DROPPED_PID_WAIT;
      timeline.expire(isOver ? Infinity : limit);
      if (isOver) this.timelines.delete(pid);
    }
  }

  /** Expires runs, and drops what happened, before `limit`. */
  forget(limit: number, position: number): void {
    this.expire(limit, position);
    const kept = this.log.findIndex((event) => event.position >= limit);
    this.log.splice(0, kept < 0 ? Infinity : kept);
  }

  private feedDiscontinuity(jump: Discontinuity): void {
    this.position = jump.to;
    this.record({ type: 'break', position: jump.to, jump });
    for (const timeline of this.timelines.values()) timeline.feedDiscontinuity(jump);
  }

  private record(event: StreamEvent): void {
    if (this.log.length >= LOG_LIMIT) this.forget(this.log[LOG_LIMIT / 2].position + 1, this.position);
    this.log.push(event);
  }

  private expireCiphers(position: number): void {
    for (const event of this.log) {
      if (event.position >= position) break;
      if (event instanceof Run) event.nameCipher(null);
    }
  }

  private expireUnrouted(position: number): void {
    if (this.unrouted.length === 0 || this.unrouted[0].position >= position) return;
    const overdue = new Set(this.unrouted.filter((run) => run.position < position).map((run) => run.pid));
    const changed = new Set<number>();
    this.unrouted = this.unrouted.filter((run) => {
      if (!overdue.has(run.pid)) return true;
      run.ecmPid = this.guessEcmPid(run);
      if (run.ecmPid !== undefined) changed.add(run.ecmPid);
      else if (run.position < position || this.options.live) this.refuse(run);
      else return true;
      return false;
    });
    if (this.options.live) for (const pid of overdue) this.unlistedPids.add(pid);
    for (const pid of changed) this.replay(pid);
  }

  /** For a PID that no PMT lists: the ECM that it had, or the only one that the whole stream can mean. */
  private guessEcmPid(run: Run): number | undefined {
    const { pid, position } = run;
    const { streams, ecmPids, namedPids, complete } = this.routes;
    if (streams.has(pid)) return undefined;
    const former = this.formerEcmPids.get(pid);
    if (former !== undefined) return ecmPids.has(former) ? former : undefined;
    run.needsProof = this.latePids.has(pid);
    const hasRival =
      position < this.lastDrop || [...this.pidsWithEcms].some((other) => !namedPids.has(other));
    return complete && ecmPids.size === 1 && !hasRival ? [...ecmPids][0] : undefined;
  }

  private refuse(run: Run): void {
    const route = this.routes.streams.get(run.pid);
    run.refuse(typeof route === 'object' ? route : Reasons.notListed);
  }

  /** Builds a timeline afresh, starting at the last ECM before the first run that still waits. */
  private replay(ecmPid: number): void {
    const firstWaiting = this.log.find(
      (event) => event instanceof Run && event.ecmPid === ecmPid && !event.decided,
    );
    const limit = firstWaiting?.position ?? Infinity;
    const lastEcm = this.log.findLast(
      (event) =>
        event.position < limit && !(event instanceof Run) && event.type === 'ecm' && event.pid === ecmPid,
    );
    const earlier = this.timelines.get(ecmPid);
    earlier?.close();
    const choices = earlier?.choices ?? new ChoiceQueue(this, this.options.mustHurry);
    const timeline = new KeyTimeline(this.options, this, choices);
    this.timelines.set(ecmPid, timeline);
    for (const event of this.log) {
      if (event.position < (lastEcm?.position ?? limit)) continue;
      if (event instanceof Run) {
        if (event.ecmPid === ecmPid) timeline.feedRun(event);
      } else if (event.type === 'break') timeline.feedDiscontinuity(event.jump);
      else if (event.pid === ecmPid) timeline.feedEcm(event.ecm, event.afterLoss, event.position);
    }
  }
}
