/**
 * The one fast loop over packet headers. Nearly every packet has the header of the one before on its PID, with the next
 * counter, and one comparison shows that. Such packets are only counted, and the caller gives all others to the demux:
 *
 *     for (let at = start; (at = fastPath.pass(view, at, end, size)) < end; at += size) {
 *       fastPath.report(pidOf(bytes, at));
 *       if (!demux.isReading(demux.feed(bytes, at))) fastPath.open(view, at);
 *     }
 *     fastPath.reportAll();
 */
import {
  CONTINUITY_COUNTER,
  HAS_ADAPTATION_FIELD,
  HAS_PAYLOAD,
  NULL_PID,
  PAYLOAD_UNIT_START,
  PID_COUNT,
} from './constants.js';

/** Stands for the run of packets that are not to be descrambled. */
export const NO_RUN = -1;
/** The words that each PID has in the table. A PID is closed while its header is 0, which has no sync byte. */
const HEADER = 0;
const RUN = 1;
const PASSED = 2;
const LAST = 3;
const WORDS = 4;
const NULL_ENTRY = NULL_PID * WORDS;

const UNIT_START_BIT = PAYLOAD_UNIT_START << 16;

export interface FastPathListener {
  /** Asked about a packet that has an adaptation field, or starts a PES in a run. It takes note of one that may pass. */
  letsPass(at: number, runIndex: number): boolean;
  /** `last` is the address of the last of `count` packets. */
  onPassed(pid: number, count: number, last: number): void;
}

/** For each packet of a run, its address and the run's index are written to `words` at `next`, which moves by `step`. */
export interface JobList {
  words: Int32Array;
  next: number;
  step: number;
}

export class FastPath {
  private readonly table = new Int32Array(PID_COUNT * WORDS);
  /** The PIDs of which packets have passed since `reportAll`, in that order. */
  private readonly passedPids: number[] = [];

  /** Packets outside a run are written to `jobs` too, and then written over, since that is faster than a branch. */
  constructor(
    private readonly listener: FastPathListener,
    private readonly jobs: JobList = { words: new Int32Array(2), next: 0, step: 0 },
  ) {}

  /** Lets the successors of the packet at `at` pass. They become jobs of the run `runIndex`, if it is one. */
  open(view: DataView, at: number, runIndex = NO_RUN): void {
    const header = view.getInt32(at);
    const pid = (header >> 8) & NULL_PID;
    const counter = pid === NULL_PID ? 0 : (header + 1) & CONTINUITY_COUNTER;
    const lastingBits = header & ~(UNIT_START_BIT | HAS_ADAPTATION_FIELD | CONTINUITY_COUNTER);
    this.table[pid * WORDS + HEADER] = lastingBits | HAS_PAYLOAD | counter;
    this.table[pid * WORDS + RUN] = runIndex;
  }

  close(pid: number): void {
    this.table[pid * WORDS + HEADER] = 0;
  }

  /** Returns the address of the first packet that does not pass, or that lies at `end` or behind. */
  pass(view: DataView, start: number, end: number, size: number): number {
    const { table, listener, jobs } = this;
    const { words, step } = jobs;
    let job = jobs.next;
    let at = start;
    while (at < end) {
      const entry = ((view.getInt32(at) >> 8) & NULL_PID) * WORDS;
      const runIndex = table[entry + RUN];
      const jobWords = runIndex === NO_RUN ? 0 : step;
      // The counter of a null packet means nothing.
      const counterBits = entry === NULL_ENTRY ? 0 : CONTINUITY_COUNTER;
      const watched = HAS_ADAPTATION_FIELD | (runIndex === NO_RUN ? 0 : UNIT_START_BIT);
      const compared = ~(watched | CONTINUITY_COUNTER) | counterBits;
      let expected = table[entry + HEADER];
      let passed = 0;
      // While the PID stays the same its state stays in registers, and the processor can read ahead.
      for (; at < end; at += size, passed++) {
        const header = view.getInt32(at);
        if ((header & compared) !== expected) break;
        if (header & watched && !listener.letsPass(at, runIndex)) break;
        expected = (expected & ~CONTINUITY_COUNTER) | ((expected + 1) & counterBits);
        words[job] = at;
        words[job + 1] = runIndex;
        job = (job + jobWords) | 0;
      }
      if (passed === 0) break;
      if (table[entry + PASSED] === 0) this.passedPids.push(entry / WORDS);
      table[entry + HEADER] = expected;
      table[entry + PASSED] += passed;
      table[entry + LAST] = at - size;
    }
    jobs.next = job;
    return at;
  }

  /** Tells the listener of the PID's packets that have passed since it was last told. */
  report(pid: number): void {
    const count = this.table[pid * WORDS + PASSED];
    if (count === 0) return;
    this.table[pid * WORDS + PASSED] = 0;
    this.listener.onPassed(pid, count, this.table[pid * WORDS + LAST]);
  }

  /** Call it before the packets' memory is reused. */
  reportAll(): void {
    for (const pid of this.passedPids.splice(0)) this.report(pid);
  }
}
