import type { Ecm } from './ecm.js';
import type { Scanned } from './interval.js';
import { KeyChoice, isPlain, type Answers, type Evidence, type PlacedRun } from './key-choice.js';
import type { EcmAnswer } from './key-source.js';
import { KeyVerifier, type KeyUse } from './key-verifier.js';
import { chooseKey } from './outcome.js';
import type { SeenEcm } from './pes-starts.js';
import { Reasons } from './reasons.js';
import type { Part } from './run.js';

/** A packet waits for so much input, at most, for a PES start to test its key. This is 4 s of a broadcast. */
const PES_START_WAIT = 8 << 20;

export interface Question {
  evidence: Evidence;
  /** Those of its runs that are to get their outcome. */
  due: readonly PlacedRun[];
  before: SeenEcm | undefined;
  after: SeenEcm | undefined;
  /** Known to hold the same key as `before`, and serves until that has yielded one. */
  standIn?: Ecm;
}

interface Queued extends Question {
  /** See Scope. */
  horizon: number;
  /** Kept while its keys wait for a PES start. */
  choice?: Choice;
}

/** The answers that would open each of a question's due runs, and the keys in them that have to be verified. */
interface Choice {
  parts: Part<EcmAnswer>[][];
  uses: AnswerUse[];
}

interface AnswerUse extends KeyUse {
  answer: EcmAnswer;
  ecm: Ecm;
  isRefuted?: boolean;
}

const UNLISTED: EcmAnswer = { reason: Reasons.notListed };
const WRONG_KEY: EcmAnswer = { reason: Reasons.wrongKey };

const throughout = (value: EcmAnswer): Part<EcmAnswer>[] => [{ until: Infinity, value }];

/** Whether `answer` opens a part, or might have but for a doubt. */
const bearsOn = (answer: EcmAnswer, { value }: Part<EcmAnswer>): boolean =>
  value === answer || value.reason === Reasons.keyUncertain;

/** Chooses the keys of one ECM PID as the card answers. It keeps to stream order, so the card's speed cannot matter. */
export class ChoiceQueue {
  private readonly questions: Queued[] = [];
  private readonly provenPids = new Set<number>();
  private readonly verifier = new KeyVerifier();
  /** For an ECM whose keys have been refuted, the same ECM as it has been sent again. */
  private readonly retries = new WeakMap<Ecm, Ecm>();
  private awaitsCard = false;

  constructor(
    private readonly scanned: Scanned,
    private readonly mustHurry: () => boolean,
  ) {}

  add(question: Question): void {
    const horizon = Math.max(this.scanned.position, question.due[0].run.position + PES_START_WAIT);
    this.questions.push({ ...question, horizon });
    this.resume();
  }

  /** The runs that start before `position` wait for no more of the stream. */
  expire(position: number): void {
    for (const question of this.questions)
      if (question.due[0].run.position < position)
        question.horizon = Math.min(question.horizon, this.scanned.position);
    this.resume();
  }

  /** Call it when more of the stream has been scanned. */
  resume(): void {
    while (!this.awaitsCard && this.questions.length > 0) {
      const [question] = this.questions;
      question.choice ??= this.choose(question);
      if (!question.choice || !this.verify(question, question.choice)) return;
      if (this.retry(question.choice)) question.choice = undefined;
      else {
        this.questions.shift();
        conclude(question, question.choice);
      }
    }
  }

  private latest(ecm: Ecm | undefined): Ecm | undefined {
    const retry = ecm && this.retries.get(ecm);
    return retry ? this.latest(retry) : ecm;
  }

  /** Undefined until the card has answered. */
  private choose(question: Question): Choice | undefined {
    const { evidence, due } = question;
    const before = this.latest(question.before?.ecm);
    const after = this.latest(question.after?.ecm);
    const standIn = this.latest(question.standIn);
    const first = !before?.known?.keys && standIn?.known?.keys ? standIn : before;
    const awaited = before && !first?.known ? [before, standIn] : [after];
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
    const uses = usesOf(first, question.before, due, parts);
    if (after !== first) uses.push(...usesOf(after, question.after, due, parts));
    return { parts, uses };
  }

  /** Returns whether every key has its verdict. */
  private verify({ evidence: { runs }, due, horizon }: Queued, { uses }: Choice): boolean {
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
  private retry({ uses }: Choice): boolean {
    let hasRetried = false;
    for (const { ecm, isRefuted } of uses) {
      const retry = isRefuted && !this.retries.has(ecm) ? ecm.retried() : undefined;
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

function conclude({ due }: Question, { parts, uses }: Choice): void {
  const refuted = uses.filter(({ isRefuted }) => isRefuted);
  due.forEach(({ run }, index) => {
    const isWrong = (part: Part<EcmAnswer>): boolean =>
      refuted.some(({ answer, odd }) => odd === run.odd && bearsOn(answer, part));
    run.take(parts[index].map((part) => (isWrong(part) ? { ...part, value: WRONG_KEY } : part)));
  });
}
