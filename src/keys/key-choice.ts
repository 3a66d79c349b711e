/** Chooses the key for each packet between two ECMs. docs/internals/keys.md draws the cases. */
import {
  isJump,
  locateJoin,
  overlap,
  type Discontinuity,
  type PositionRange,
  type PacketLossEstimator,
} from './discontinuities.js';
import type { EcmAnswer, ScrambleKey } from './key-source.js';
import { isSameKey } from './probe.js';
import { Reasons } from './reasons.js';
import type { Segment, Run } from './run.js';

export interface PlacedRun {
  run: Run;
  /** Its key period, counted by changes of parity. */
  period: number;
  /** Whether the tables list its PID as video or audio, which carries a PES for certain. */
  isVideoOrAudio: boolean;
}

/** What the stream has shown of the packets between two ECMs of one PID. Either ECM may be missing. */
export interface Evidence extends PositionRange {
  /** Where the first ECM was last repeated, if it was. */
  lastRepeatAt: number;
  runs: readonly PlacedRun[];
  /** Runs behind the second ECM, which show what PIDs carry a PES. */
  laterRuns: readonly Run[];
  /** The key period in which the first ECM was seen, and the last that it holds. */
  firstPeriod: number;
  lastPeriodBefore: number;
  /** The first key period that the second ECM holds. */
  firstPeriodAfter: number;
  /** Whether the second ECM may also hold the period before `firstPeriodAfter`. */
  mayBeginEarlier: boolean;
  /** Whether the range ends where the tables change, which may be at a join. */
  endsWithTables: boolean;
  discontinuities: readonly Discontinuity[];
  packetLoss: PacketLossEstimator;
  /** Whether a PID has ended within `range`: the tables list it no more, and it has been silent for longer than that lasts. */
  hasEnded: (pid: number, range: PositionRange) => boolean;
}

/** The card's answers to the two ECMs: the same object where the ECM is repeated. */
export interface Answers {
  before: EcmAnswer | undefined;
  after: EcmAnswer | undefined;
}

/** Which ECM's keys are in use at a point: those of the first, of the second, provably of neither, or nothing shows it. */
type Side = 'before' | 'after' | 'neither' | 'unknown';

/** A point at which the side is known: an ECM, or a probe that has been tried. */
interface Mark {
  position: number;
  side: Side;
  period?: number;
}

/** A range of packets whose key is chosen by one rule. */
type Zone = Segment<(placed: PlacedRun) => EcmAnswer | undefined>;

const UNCERTAIN: EcmAnswer = { reason: Reasons.keyUncertain };
const MISSING: EcmAnswer = { reason: Reasons.ecmMissing };

const hasKeys = (side: Side): side is 'before' | 'after' => side === 'before' || side === 'after';
const keyIn = (answer: EcmAnswer | undefined, odd: boolean): ScrambleKey | undefined =>
  odd ? answer?.keys?.odd : answer?.keys?.even;

function opens(answer: EcmAnswer | undefined, { odd }: Run, probe: Run['probes'][number]): boolean {
  const key = keyIn(answer, odd);
  return key !== undefined && probe.opensWith(key);
}

/**
 * Whether it is the common case, which needs no KeyChoice: no discontinuity, no other ECM, and the first one opens every probe.
 * It adds to `provenPids` as that does.
 */
export function isPlain(evidence: Evidence, { before, after }: Answers, provenPids: Set<number>): boolean {
  if (evidence.discontinuities.length > 0 || (after ?? before) !== before) return false;
  for (const { run, period } of evidence.runs) {
    if (period > evidence.lastPeriodBefore || !run.probes.every((probe) => opens(before, run, probe)))
      return false;
    if (run.probes.length > 0) provenPids.add(run.pid);
  }
  return before?.keys !== undefined;
}

export class KeyChoice {
  private lastPeriodBefore: number;
  private firstPeriodAfter: number;
  private readonly provenPeriods = { before: new Set<number>(), after: new Set<number>() };
  private readonly zones: Zone[] = [];
  /** Whether both ECMs hold the same even key, and the same odd key. */
  private readonly sharesKey: boolean[];
  private readonly isUnbroken: boolean;

  /** `provenPids` have had a probe that opened. On others a failure proves nothing, as they may not carry a PES. */
  constructor(
    private readonly evidence: Evidence,
    private readonly answers: Answers,
    private readonly provenPids: Set<number>,
  ) {
    const { before, after } = answers;
    this.lastPeriodBefore = before === after ? Infinity : evidence.lastPeriodBefore;
    this.firstPeriodAfter = evidence.firstPeriodAfter;
    this.isUnbroken = !this.has(isJump, evidence);
    this.sharesKey = [false, true].map((odd) => {
      const first = keyIn(before, odd);
      const second = keyIn(after, odd);
      return first !== undefined && second !== undefined && isSameKey(first, second);
    });
    if (before !== after) this.alignNeighbours();
    const marks = this.marks();
    for (let index = 1; index < marks.length; index++)
      if (marks[index].side !== marks[index - 1].side) this.changeSides(marks[index - 1], marks[index]);
    this.zones.push(this.zoneOf(marks[marks.length - 1].side, Infinity));
  }

  answersFor(placed: PlacedRun): Segment<EcmAnswer>[] {
    const { before } = this.answers;
    // The card's refusal holds until the next ECM, even if that one has the key.
    if (before?.reason && this.isUnbroken && this.holds('before', placed.period))
      return [{ until: Infinity, value: before }];
    const parts: Segment<EcmAnswer>[] = [];
    for (const { until, value: rule } of this.zones) {
      if (until <= placed.run.position) continue;
      const value = rule(placed) ?? this.refusal(placed.period);
      if (parts.at(-1)?.value === value) parts.pop();
      parts.push({ until: until < placed.run.end ? until : Infinity, value });
      if (until >= placed.run.end) break;
    }
    return this.evidence.discontinuities.reduce(
      (list, junk) => this.withoutSplice(list, junk, placed.run),
      parts,
    );
  }

  private has(test: (jump: Discontinuity) => boolean, range: PositionRange): boolean {
    return this.evidence.discontinuities.some((jump) => overlap(jump, range) && test(jump));
  }

  private hasCut(range: PositionRange): boolean {
    return this.has((jump) => this.evidence.packetLoss.isCut(jump), range);
  }

  private holds(side: 'before' | 'after', period: number): boolean {
    const isCounted = side === 'before' ? period <= this.lastPeriodBefore : period >= this.firstPeriodAfter;
    return isCounted || this.provenPeriods[side].has(period);
  }

  /** Two ECMs that share a key follow each other in one broadcast, and meet in that key's period. */
  private alignNeighbours(): void {
    const { runs, firstPeriod } = this.evidence;
    if (this.sharesKey[0] === this.sharesKey[1] || this.hasCut(this.evidence)) return;
    const [{ run, period }] = runs;
    const isFirstOdd = run.odd !== ((period - firstPeriod) % 2 !== 0);
    this.lastPeriodBefore = this.firstPeriodAfter = firstPeriod + Number(!this.sharesKey[Number(isFirstOdd)]);
  }

  private marks(): Mark[] {
    const { from, lastRepeatAt, to } = this.evidence;
    const { before, after } = this.answers;
    const side = before?.keys ? 'before' : 'unknown';
    const inner = this.tryProbes();
    if (lastRepeatAt > from) inner.push({ position: lastRepeatAt, side });
    const marks: Mark[] = [
      { position: from, side },
      ...inner.sort((a, b) => a.position - b.position),
      { position: to, side: !after?.keys ? 'unknown' : after === before ? 'before' : 'after' },
    ];
    // One failure in an unbroken stream is a damaged packet.
    return marks.filter(
      ({ side }, index) =>
        side !== 'neither' ||
        !hasKeys(marks[index - 1].side) ||
        !hasKeys(marks[index + 1].side) ||
        this.has(isJump, { from: marks[index - 1].position, to: marks[index + 1].position }),
    );
  }

  private tryProbes(): Mark[] {
    const { before, after } = this.answers;
    const { provenPids } = this;
    const { discontinuities, packetLoss } = this.evidence;
    const cut = before === after ? undefined : discontinuities.find((jump) => packetLoss.isCut(jump));
    const tried: (Mark & { pid: number })[] = [];
    for (const run of this.evidence.laterRuns)
      if (!provenPids.has(run.pid) && run.probes.some((probe) => opens(after, run, probe)))
        provenPids.add(run.pid);
    for (const { run, period } of this.evidence.runs) {
      for (const probe of run.probes) {
        // A key that both ECMs hold does not say which recording this is, so a cut does.
        const isAfter = cut && probe.position > cut.from && this.sharesKey[Number(run.odd)];
        if (isAfter && probe.position < cut.to) continue;
        const side =
          !isAfter && opens(before, run, probe) ? 'before' : opens(after, run, probe) ? 'after' : 'neither';
        tried.push({ position: probe.position, side, period, pid: run.pid });
        if (side === 'neither') continue;
        provenPids.add(run.pid);
        this.provenPeriods[side].add(period);
      }
    }
    return tried.filter(({ pid }) => provenPids.has(pid));
  }

  private answerOf(side: Side, { run, period }: PlacedRun): EcmAnswer | undefined {
    if (!hasKeys(side)) return undefined;
    return this.holds(side, period) || this.sharesKey[Number(run.odd)] ? this.answers[side] : undefined;
  }

  private zoneOf(side: Side, until: number): Zone {
    return { until, value: (placed) => this.answerOf(side, placed) };
  }

  /** Adds the zones up to `second`. Where a join may lie, only a key that both sides share is safe. */
  private changeSides(first: Mark, second: Mark): void {
    const { discontinuities, packetLoss, hasEnded } = this.evidence;
    const window = { from: first.position, to: second.position };
    const isJoin = this.mayBeJoined(first, second, window);
    const join = isJoin ? locateJoin(window, discontinuities, packetLoss) : window;
    const areBothKnown = hasKeys(first.side) && hasKeys(second.side);
    this.zones.push(this.zoneOf(first.side, join.from + 1), {
      until: join.to,
      value: (placed) => {
        if (!isJoin) return this.answerOf(first.side, placed) ?? this.answerOf(second.side, placed);
        const isShared = areBothKnown && this.sharesKey[Number(placed.run.odd)];
        return isShared || hasEnded(placed.run.pid, join) ? this.answerOf(first.side, placed) : undefined;
      },
    });
  }

  private mayBeJoined(first: Mark, second: Mark, window: PositionRange): boolean {
    const { before, after } = this.answers;
    if (first.side === 'unknown' || second.side === 'unknown') {
      // A new ECM that the card refuses, or new tables, may be another recording's. The input's ends are no sign.
      const isChange = first.side === 'unknown' ? before : (after ?? this.evidence.endsWithTables);
      return isChange ? this.has(isJump, window) : this.hasCut(window);
    }
    if (!hasKeys(first.side) || !hasKeys(second.side)) {
      const [known, { period = NaN }] = hasKeys(first.side) ? [first, second] : [second, first];
      return this.has(isJump, window) || (hasKeys(known.side) && this.holds(known.side, period));
    }
    const areNeighbours = this.sharesKey.includes(true);
    if (areNeighbours ? this.hasCut(window) : this.has(isJump, window)) return true;
    // A key period has one key, so two ECMs that give different keys for it are of two recordings.
    return this.evidence.runs.some(
      ({ run, period }) =>
        overlap({ from: run.position - 1, to: run.end }, window) &&
        !this.sharesKey[Number(run.odd)] &&
        this.holds('before', period) &&
        this.holds('after', period + Number(this.evidence.mayBeginEarlier && !areNeighbours)),
    );
  }

  private refusal(period: number): EcmAnswer {
    const { before, after } = this.answers;
    if (before?.reason && (this.holds('before', period) || !after?.reason)) return before;
    return after?.reason ? after : (before ?? after) ? UNCERTAIN : MISSING;
  }

  /** Junk where packets are missing too is what remains of a cut, and the packet before it may be made of two. */
  private withoutSplice(parts: Segment<EcmAnswer>[], junk: Discontinuity, run: Run): Segment<EcmAnswer>[] {
    const { kind, from } = junk;
    if (kind !== 'junk' || from < run.position || from >= run.end) return parts;
    const index = parts.findIndex(({ until }) => until > from);
    const { value } = parts[index];
    const isCut = this.zones.length > 1 || this.has((jump) => jump.kind !== 'junk', junk);
    if (!value.keys || !isCut) return parts;
    return parts.toSpliced(index, 0, { until: from, value }, { until: from + 1, value: UNCERTAIN });
  }
}
