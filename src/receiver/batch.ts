import type { Arena, Slab } from '../descrambler/arena.js';
import { JOB_WORDS, KEY_WORDS, writeKey } from '../descrambler/kernel.js';
import type { Multi2 } from '../descrambler/multi2.js';
import type { Task } from '../descrambler/pool.js';
import { Reasons } from './reasons.js';
import type { Tally } from './report.js';
import type { Run } from './run.js';

/** Turns each job's run index into its key index, and counts the jobs of each run. */
function assignKeys(words: Int32Array, jobsAt: number, jobCount: number, keyIndexes: Int32Array): Int32Array {
  const counts = new Int32Array(keyIndexes.length);
  for (let at = jobsAt + 1, end = jobsAt + jobCount * JOB_WORDS; at < end; at += JOB_WORDS) {
    counts[words[at]]++;
    words[at] = keyIndexes[words[at]];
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
    /** As in Span. */
    readonly origin: number,
    readonly arrival: number,
  ) {}

  get isEmpty(): boolean {
    return this.pieces.length === 0;
  }

  /** The index in `arena.words` of its first job. */
  get jobsAt(): number {
    return this.slab.jobs / 4 + this.firstJob * JOB_WORDS;
  }

  /** Adds the bytes between two addresses to the output. */
  keep(start: number, end: number): void {
    const last = this.pieces.at(-1);
    if (last?.end === start) last.end = end;
    else if (end > start) this.pieces.push({ start, end });
  }

  /** Whether some run needs more of the stream, and not just the card. */
  awaitsStream(): boolean {
    return this.runs.some((run) => !run.decided);
  }

  hasAllOutcomes(): boolean {
    while (this.runs.at(this.firstRunWithoutOutcome)?.outcome) this.firstRunWithoutOutcome++;
    return this.firstRunWithoutOutcome === this.runs.length;
  }

  /** Lays out the keys for the kernel and counts the packets. A run with no outcome yet stays scrambled. */
  toTask(tally: Tally): Task {
    const { words } = this.arena;
    const keysAt = this.slab.keys / 4 + this.firstJob * KEY_WORDS;
    // Runs that share a key share its index, so that the kernel can take their packets together.
    const keys = new Map<Multi2 | undefined, number>();
    const keyIndexes = this.runs.map(({ outcome }) => {
      if (!outcome?.key && outcome?.fatal) throw outcome.fatal;
      if (!keys.has(outcome?.key)) keys.set(outcome?.key, keys.size);
      return keys.get(outcome?.key) ?? 0;
    });
    for (const [key, index] of keys) writeKey(words, keysAt + index * KEY_WORDS, key);
    const packets = assignKeys(words, this.jobsAt, this.jobCount, Int32Array.from(keyIndexes));
    this.runs.forEach(({ pid, outcome }, index) =>
      tally.countScrambled(pid, packets[index], outcome ? outcome.reason : Reasons.deadline),
    );
    const hasKeys = this.runs.some(({ outcome }) => outcome?.key);
    return { jobs: this.jobsAt * 4, count: hasKeys ? this.jobCount : 0, keys: keysAt * 4 };
  }

  /** Views of the arena, valid until the slab is given back. */
  output(): Buffer[] {
    return this.pieces.map(({ start, end }) => this.arena.bytes.subarray(start, end));
  }
}
