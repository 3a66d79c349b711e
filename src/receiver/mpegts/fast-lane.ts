import type { Arena } from '../../descrambler/arena.js';
import { JOB_WORDS } from '../../descrambler/kernel.js';
import {
  CONTINUITY_COUNTER,
  HAS_ADAPTATION_FIELD,
  HAS_PAYLOAD,
  NULL_PID,
  PAYLOAD_UNIT_START,
  PID_COUNT,
} from '../../mpegts/constants.js';
import { pidOf } from '../../mpegts/packet.js';
import type { Batch } from '../batch.js';

export const NO_RUN = -1;
/** The words that each PID has in the table. A lane is closed while its header is 0, which has no sync byte. */
const HEADER = 0;
const RUN = 1;
const PASSED = 2;
const LAST = 3;
const WORDS = 4;
const NULL_LANE = NULL_PID * WORDS;

const UNIT_START_BIT = PAYLOAD_UNIT_START << 16;

export interface LaneWatcher {
  /** Asked about a packet that has an adaptation field or starts a PES. It takes note of one that it lets pass. */
  letsPass(at: number, runIndex: number): boolean;
  /** `last` is the address of the last of `count` packets. */
  onPassed(pid: number, count: number, last: number): void;
}

/**
 * Passes the packets that bring no news, which are nearly all: their header is that of the packet before on their PID,
 * with the next counter. One comparison shows that.
 */
export class FastLane {
  private readonly table = new Int32Array(PID_COUNT * WORDS);
  private readonly usedPids = new Set<number>();

  constructor(
    private readonly arena: Arena,
    private readonly watcher: LaneWatcher,
  ) {}

  /** Lets the successors of the packet at `at` pass. They become jobs of the batch's run `runIndex`, if it is one. */
  open(at: number, runIndex: number): void {
    const pid = pidOf(this.arena.bytes, at);
    const header =
      this.arena.view.getInt32(at) & ~(UNIT_START_BIT | HAS_ADAPTATION_FIELD | CONTINUITY_COUNTER);
    const counter = pid === NULL_PID ? 0 : (this.arena.bytes[at + 3] + 1) & CONTINUITY_COUNTER;
    this.table[pid * WORDS + HEADER] = header | HAS_PAYLOAD | counter;
    this.table[pid * WORDS + RUN] = runIndex;
    this.usedPids.add(pid);
  }

  close(pid: number): void {
    this.table[pid * WORDS + HEADER] = 0;
  }

  /** Returns the address of the first packet that does not pass, or that lies at `end` or behind. */
  pass(start: number, end: number, size: number, batch: Batch): number {
    const { table, watcher } = this;
    const { words, view } = this.arena;
    const firstJob = batch.jobsAt;
    let job = firstJob + batch.jobCount * JOB_WORDS;
    let at = start;
    while (at < end) {
      const lane = ((view.getInt32(at) >> 8) & NULL_PID) * WORDS;
      const runIndex = table[lane + RUN];
      const jobWords = runIndex === NO_RUN ? 0 : JOB_WORDS;
      // The counter of a null packet means nothing.
      const counterBits = lane === NULL_LANE ? 0 : CONTINUITY_COUNTER;
      const watched = HAS_ADAPTATION_FIELD | (runIndex === NO_RUN ? 0 : UNIT_START_BIT);
      const compared = ~(watched | CONTINUITY_COUNTER) | counterBits;
      let expected = table[lane + HEADER];
      let passed = 0;
      // While the PID stays the same its state stays in registers, and the processor can read ahead.
      for (; at < end; at += size, passed++) {
        const header = view.getInt32(at);
        if ((header & compared) !== expected) break;
        if (header & watched && !watcher.letsPass(at, runIndex)) break;
        expected = (expected & ~CONTINUITY_COUNTER) | ((expected + 1) & counterBits);
        words[job] = at;
        words[job + 1] = runIndex;
        job = (job + jobWords) | 0;
      }
      if (passed === 0) break;
      table[lane + HEADER] = expected;
      table[lane + PASSED] += passed;
      table[lane + LAST] = at - size;
    }
    batch.jobCount = (job - firstJob) / JOB_WORDS;
    return at;
  }

  /** Tells the watcher of the PID's packets that have passed since it was last told. */
  report(pid: number): void {
    const count = this.table[pid * WORDS + PASSED];
    if (count === 0) return;
    this.table[pid * WORDS + PASSED] = 0;
    this.watcher.onPassed(pid, count, this.table[pid * WORDS + LAST]);
  }

  reportAll(): void {
    for (const pid of this.usedPids) this.report(pid);
  }
}
