import type { Arena, Slab } from '../descrambler/arena.js';
import { JOB_WORDS, KEY_WORDS, writeKey } from '../descrambler/kernel.js';
import type { Task } from '../descrambler/pool.js';
import { Reasons } from './reasons.js';
import type { Tally } from './report.js';
import type { Run } from './run.js';

/** Packets of one slab that wait for their keys, are descrambled and leave together. */
export class Batch {
  state: 'open' | 'waiting' | 'working' | 'done' = 'open';
  /** The runs that its scrambled packets belong to. A job's key index is an index into this. */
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

  hasAllOutcomes(): boolean {
    while (this.runs.at(this.firstRunWithoutOutcome)?.outcome) this.firstRunWithoutOutcome++;
    return this.firstRunWithoutOutcome === this.runs.length;
  }

  /** Lays out the keys for the kernel and counts the packets. A run with no outcome yet stays scrambled. */
  toTask(tally: Tally): Task {
    const { words } = this.arena;
    const keysAt = this.slab.keys / 4 + this.firstJob * KEY_WORDS;
    const packets = new Int32Array(this.runs.length);
    for (let job = 0, at = this.jobsAt + 1; job < this.jobCount; job++, at += JOB_WORDS) packets[words[at]]++;
    this.runs.forEach(({ pid, outcome = { reason: Reasons.deadline } }, index) => {
      if (!outcome.key && outcome.fatal) throw outcome.fatal;
      writeKey(words, keysAt + index * KEY_WORDS, outcome.key);
      tally.countScrambled(pid, packets[index], outcome.reason);
    });
    const hasKeys = this.runs.some(({ outcome }) => outcome?.key);
    return { jobs: this.jobsAt * 4, count: hasKeys ? this.jobCount : 0, keys: keysAt * 4 };
  }

  /** Views of the arena, valid until the slab is given back. */
  output(): Buffer[] {
    return this.pieces.map(({ start, end }) => this.arena.bytes.subarray(start, end));
  }
}
