import type { Arena, Slab } from '../descrambler/arena.js';
import { JOB_WORDS, KEY_WORDS, writeKey } from '../descrambler/kernel.js';
import { Multi2 } from '../descrambler/multi2.js';
import type { Task } from '../descrambler/task-ring.cjs';
import { packetIdOf } from '../mmt/packet.js';
import type { KeyOutcome } from '../keys/outcome.js';
import { Reasons } from '../keys/reasons.js';
import type { PacketCounters } from './report.js';
import type { Run } from '../keys/run.js';

const TOO_LATE: KeyOutcome = { reason: Reasons.deadline };

/** Packets of one PID with one outcome. */
interface Group {
  pid: number;
  outcome: KeyOutcome;
}

function isOneKey(a: KeyOutcome['key'], b: KeyOutcome['key']): boolean {
  if (!a || !b || a instanceof Multi2 || b instanceof Multi2) return a === b;
  return a.key === b.key && a.cipher === b.cipher;
}

/** Turns each job's group index into its key index, and counts the jobs of each group. */
function assignKeys(words: Int32Array, jobsAt: number, jobCount: number, keyIndexes: Int32Array): Int32Array {
  const counts = new Int32Array(keyIndexes.length);
  for (let at = jobsAt + 1, end = jobsAt + jobCount * JOB_WORDS; at < end;) {
    // Most jobs are of the same group as the one before.
    const first = at;
    const group = words[at];
    for (const key = keyIndexes[group]; at < end && words[at] === group; at += JOB_WORDS) words[at] = key;
    counts[group] += (at - first) / JOB_WORDS;
  }
  return counts;
}

/** Packets of one slab that wait for their keys, are descrambled and leave together. */
export class Batch {
  state: 'open' | 'waiting' | 'working' | 'done' = 'open';
  /** The runs that its scrambled packets belong to. Until `toTask`, a job holds an index into this. */
  readonly runs: Run[] = [];
  jobCount = 0;
  /** The position in the input of its last packet. */
  lastPosition = 0;
  private readonly pieces: { start: number; end: number }[] = [];
  private firstRunWithoutOutcome = 0;

  constructor(
    private readonly arena: Arena,
    readonly slab: Slab,
    /** Counts the jobs of the slab's earlier batches. */
    readonly firstJob: number,
    /** Added to an address, gives the position in the input. */
    readonly origin: number,
    readonly arrival: number,
  ) {}

  get isEmpty(): boolean {
    return this.pieces.length === 0;
  }

  /** The bytes from its first packet to its last. */
  get size(): number {
    return (this.pieces.at(-1)?.end ?? 0) - (this.pieces.at(0)?.start ?? 0);
  }

  /** The index in `arena.words` of its first job. */
  get jobsAt(): number {
    return (this.slab.jobs >> 2) + this.firstJob * JOB_WORDS;
  }

  /** Adds the scrambled packet at address `at`, which belongs to `runs[runIndex]`. */
  addJob(at: number, runIndex: number): void {
    const job = this.jobsAt + this.jobCount++ * JOB_WORDS;
    this.arena.words[job] = at;
    this.arena.words[job + 1] = runIndex;
  }

  /** Adds the bytes between two addresses to the output. */
  keep(start: number, end: number): void {
    const last = this.pieces.at(-1);
    if (last?.end === start) last.end = end;
    else if (end > start) this.pieces.push({ start, end });
  }

  /** Whether some run needs more of the stream, and not just the card. */
  awaitsStream(): boolean {
    return this.runs.some((run) => !run.decided || run.awaitsCipher || run.awaitsPesStart);
  }

  hasAllOutcomes(): boolean {
    while (this.runs.at(this.firstRunWithoutOutcome)?.outcome) this.firstRunWithoutOutcome++;
    return this.firstRunWithoutOutcome === this.runs.length;
  }

  /** Lays out the keys for the kernel and counts the packets. A run with no outcome yet stays scrambled. */
  toTask(counters: PacketCounters): Task {
    const { words } = this.arena;
    const keysAt = this.slab.keys / 4 + this.firstJob * KEY_WORDS;
    const groups = this.groupJobs();
    // Groups that share a key share its index, so that the kernel can take their packets together.
    const keys: KeyOutcome['key'][] = [];
    const keyIndexes = new Int32Array(groups.length);
    groups.forEach(({ outcome }, index) => {
      if (!outcome.key && outcome.fatal) throw outcome.fatal;
      const known = keys.findLastIndex((key) => isOneKey(key, outcome.key));
      keyIndexes[index] = known < 0 ? keys.push(outcome.key) - 1 : known;
    });
    keys.forEach((key, index) => writeKey(words, keysAt + index * KEY_WORDS, key));
    const packets = assignKeys(words, this.jobsAt, this.jobCount, keyIndexes);
    groups.forEach(({ pid, outcome }, index) =>
      counters.countScrambled(packetIdOf(pid), packets[index], outcome.reason),
    );
    return {
      jobs: this.jobsAt * 4,
      count: keys.some(Boolean) ? this.jobCount : 0,
      keys: keysAt * 4,
      hasAesCamelliaKeys: keys.some((key) => key && !(key instanceof Multi2)),
    };
  }

  /** Takes the first byte off its output. No cipher changes that: it is a sync byte, or lies before one. */
  takeFirstByte(): Buffer {
    return Buffer.of(this.arena.bytes[this.pieces[0].start++]);
  }

  /** Views of the arena, valid until the slab is given back. */
  output(): Buffer[] {
    return this.pieces.map(({ start, end }) => this.arena.bytes.subarray(start, end));
  }

  /** A group for each run, or where a run has several outcomes, for each of those. Jobs then hold a group's index. */
  private groupJobs(): Group[] {
    const { runs } = this;
    if (runs.every(({ outcome }) => !outcome || outcome.length === 1))
      return runs.map(({ pid, outcome }) => ({ pid, outcome: outcome?.[0].value ?? TOO_LATE }));
    const { words } = this.arena;
    const groups: Group[] = [];
    const lastGroups: (number | undefined)[] = [];
    for (let job = this.jobsAt, end = job + this.jobCount * JOB_WORDS; job < end; job += JOB_WORDS) {
      const position = this.origin + words[job];
      const runIndex = words[job + 1];
      const { pid, outcome: parts } = runs[runIndex];
      const outcome = parts?.find(({ until }) => position < until)?.value ?? TOO_LATE;
      let group = lastGroups[runIndex];
      if (group === undefined || groups[group].outcome !== outcome) group = groups.push({ pid, outcome }) - 1;
      words[job + 1] = lastGroups[runIndex] = group;
    }
    return groups;
  }
}
