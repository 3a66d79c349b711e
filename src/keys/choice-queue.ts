import type { Ecm } from './ecm.js';
import type { ScanState } from './interval.js';
import { KeyChoice, isPlain, type Answers, type Evidence, type PlacedRun } from './key-choice.js';
import type { EcmAnswer } from './key-source.js';
import { KeyVerifier, type KeyUse } from './key-verifier.js';
import { chooseKey } from './outcome.js';
import type { SeenEcm } from './pes-starts.js';
import { Reasons } from './reasons.js';
import type { Segment } from './run.js';

/** A packet waits for so much input, at most, for a PES start to test its key. This is 4 s of a broadcast. */
const PES_START_WAIT = 8 << 20;

export interface KeyRequest {
  evidence: Evidence;
  /** Those of its runs that are to get their outcome. */
  due: readonly PlacedRun[];
  before: SeenEcm | undefined;
  after: SeenEcm | undefined;
  /** Known to hold the same key as `before`, and serves until that has yielded one. */
  fallback?: Ecm;
}

interface QueuedRequest extends KeyRequest {
  /** See Scope. */
  horizon: number;
  /** Kept while its keys wait for a PES start. */
  choice?: Choice;
}

/** The answers that would open each of a request's due runs, and the keys in them that have to be verified. */
interface Choice {
  parts: Segment<EcmAnswer>[][];
  uses: AnswerUse[];
}

interface AnswerUse extends KeyUse {
  answer: EcmAnswer;
  ecm: Ecm;
  isRefuted?: boolean;
}

const UNLISTED: EcmAnswer = { reason: Reasons.notListed };
const WRONG_KEY: EcmAnswer = { reason: Reasons.wrongKey };

const throughout = (value: EcmAnswer): Segment<EcmAnswer>[] => [{ until: Infinity, value }];

/** Whether `answer` opens a part, or might have but for a doubt. */
const bearsOn = (answer: EcmAnswer, { value }: Segment<EcmAnswer>): boolean =>
  value === answer || value.reason === Reasons.keyUncertain;

/** Chooses the keys of one ECM PID as the card answers. It keeps to stream order, so the card's speed cannot matter. */
export class ChoiceQueue {
  private readonly requests: QueuedRequest[] = [];
  private readonly provenPids = new Set<number>();
  private readonly verifier = new KeyVerifier();
  /** For an ECM whose keys have been refuted, the same ECM as it has been sent again. */
  private readonly retries = new WeakMap<Ecm, Ecm>();
  private awaitsCard = false;

  constructor(
    private readonly scanned: ScanState,
    private readonly mustHurry: () => boolean,
  ) {}

  add({ evidence, due, before, after, fallback }: KeyRequest): void {
    const horizon = Math.max(this.scanned.position, due[0].run.position + PES_START_WAIT);
    this.requests.push({ evidence, due, before, after, fallback, horizon, choice: undefined });
    this.resume();
  }

  /** The runs that start before `position` wait for no more of the stream. */
  expire(position: number): void {
    for (const request of this.requests)
      if (request.due[0].run.position < position)
        request.horizon = Math.min(request.horizon, this.scanned.position);
    this.resume();
  }

  /** Call it when more of the stream has been scanned. */
  resume(): void {
    while (!this.awaitsCard && this.requests.length > 0) {
      const [request] = this.requests;
      const choice = (request.choice ??= this.choose(request));
      if (!choice || (choice.uses.length > 0 && !this.verify(request, choice))) return;
      const refuted = choice.uses.filter(({ isRefuted }) => isRefuted);
      if (refuted.length > 0 && this.retry(refuted)) request.choice = undefined;
      else {
        this.requests.shift();
        request.due.forEach(({ run }, index) => run.take(without(refuted, run.odd, choice.parts[index])));
      }
    }
  }

  private latest(ecm: Ecm | undefined): Ecm | undefined {
    const retry = ecm && this.retries.get(ecm);
    return retry ? this.latest(retry) : ecm;
  }

  /** Undefined until the card has answered. */
  private choose(request: KeyRequest): Choice | undefined {
    const { evidence, due } = request;
    const before = this.latest(request.before?.ecm);
    const after = this.latest(request.after?.ecm);
    const fallback = this.latest(request.fallback);
    const first = !before?.known?.keys && fallback?.known?.keys ? fallback : before;
    const awaited = before && !first?.known ? [before, fallback] : [after];
    const unanswered = awaited.flatMap((ecm) => (ecm && !ecm.known ? [ecm.answer] : []));
    if (unanswered.length > 0) {
      this.awaitsCard = true;
      void Promise.race(unanswered).then(() => {
        this.awaitsCard = false;
        this.resume();
      });
      return undefined;
    }
    const answers: Answers = { before: first?.known, after: after?.known };
    const isSimple = isPlain(evidence, answers, this.provenPids);
    const choice = isSimple ? undefined : new KeyChoice(evidence, answers, this.provenPids);
    const parts = due.map((placed) =>
      placed.run.needsProof && !this.provenPids.has(placed.run.pid)
        ? throughout(UNLISTED)
        : (choice?.answersFor(placed) ?? throughout(answers.before ?? UNLISTED)),
    );
    // Live input comes here thirty times a second, nearly always with a key that has been proved.
    const keys = isSimple ? answers.before?.keys : undefined;
    if (keys && due.every(({ run, period }) => this.verifier.hasProven(keys, run.odd, period)))
      return { parts, uses: [] };
    const uses = usesOf(first, request.before, due, parts);
    if (after !== first) uses.push(...usesOf(after, request.after, due, parts));
    return { parts, uses };
  }

  /** Returns whether every key has its verdict. */
  private verify({ evidence: { runs }, due, horizon }: QueuedRequest, { uses }: Choice): boolean {
    const scope = { runs, horizon, isScanned: this.scanned.position >= horizon, mustHurry: this.mustHurry() };
    for (const use of uses) {
      if (use.isRefuted !== undefined) continue;
      const verdict = this.verifier.judge(use, scope);
      if (verdict === 'pending') {
        for (const { run } of due) run.awaitsPesStart = true;
        return false;
      }
      use.isRefuted = verdict === 'refuted';
    }
    for (const { run } of due) run.awaitsPesStart = false;
    return true;
  }

  /** Sends again the ECMs whose keys are refuted, where that may give others. Returns whether there is one. */
  private retry(refuted: readonly AnswerUse[]): boolean {
    let hasRetried = false;
    for (const { ecm } of refuted) {
      const retry = this.retries.has(ecm) ? undefined : ecm.retried();
      if (retry) this.retries.set(ecm, retry);
      hasRetried ||= retry !== undefined;
    }
    return hasRetried;
  }
}

/** The keys of one ECM that bear on the due runs: none, one or both. */
function usesOf(
  ecm: Ecm | undefined,
  seen: SeenEcm | undefined,
  due: readonly PlacedRun[],
  parts: Choice['parts'],
): AnswerUse[] {
  const answer = ecm?.known;
  if (!ecm || !seen || !answer?.keys) return [];
  const uses = new Map<boolean, AnswerUse>();
  due.forEach(({ run, period, isVideoOrAudio }, index) => {
    const { odd } = run;
    // A key of another cipher than the packets' has a reason of its own.
    if (!parts[index].some((part) => bearsOn(answer, part)) || chooseKey(answer, odd, run.scheme)?.reason)
      return;
    const use = uses.get(odd) ?? {
      answer,
      ecm,
      keys: answer.keys,
      odd,
      period,
      pesStarts: seen.pesStarts,
      probes: [],
    };
    uses.set(odd, use);
    for (const probe of isVideoOrAudio ? run.probes : [])
      if (parts[index].find(({ until }) => probe.position < until)?.value === answer) use.probes.push(probe);
  });
  return [...uses.values()];
}

/** The answers for a run, with a refusal wherever a refuted key would have been used. */
function without(
  refuted: readonly AnswerUse[],
  odd: boolean,
  parts: Segment<EcmAnswer>[],
): Segment<EcmAnswer>[] {
  if (refuted.length === 0) return parts;
  return parts.map((part) =>
    refuted.some((use) => use.odd === odd && bearsOn(use.answer, part))
      ? { ...part, value: WRONG_KEY }
      : part,
  );
}
