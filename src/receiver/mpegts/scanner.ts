import type { Arena } from '../../descrambler/arena.js';
import { FIRST_BLOCK_SIZE } from '../../descrambler/first-block.js';
import { JOB_WORDS } from '../../descrambler/kernel.js';
import type { KeySource } from '../../keys/key-source.js';
import type { Scheme } from '../../keys/outcome.js';
import { Probe, startsPes } from '../../keys/probe.js';
import { Reasons } from '../../keys/reasons.js';
import type { Run } from '../../keys/run.js';
import { FastPath, NO_RUN, type FastPathListener, type JobList } from '../../mpegts/fast-path.js';
import {
  HAS_PAYLOAD,
  NULL_PID,
  ODD_KEY,
  PACKET_SIZE,
  PAYLOAD_UNIT_START,
  PID_COUNT,
  SCRAMBLED,
  TRANSPORT_ERROR,
} from '../../mpegts/constants.js';
import { payloadOffset, pidOf } from '../../mpegts/packet.js';
import type { Batch } from '../batch.js';
import type { Span } from '../intake.js';
import type { PacketCounters } from '../report.js';
import { Scanner, type ScannerOptions } from '../scanner.js';
import { TsSignalling } from './signalling.js';

const SCHEME: Scheme = { container: 'ts', mode: undefined };

/** Scans a TS. Packets that bring no news take the fast path, and the demux gets all others. */
export class TsScanner extends Scanner implements FastPathListener {
  readonly signalling: TsSignalling;
  private readonly fastPath: FastPath;
  private readonly jobs: JobList;
  /** For each PID, its run's index in the current batch. */
  private readonly runIndex = new Int32Array(PID_COUNT).fill(NO_RUN);
  /** For each PID, the scrambling bits of its last packet with a payload. */
  private readonly keyBits = new Uint8Array(PID_COUNT);
  /** The runs of the current batch. */
  private runs: Run[] = [];
  private origin = 0;

  constructor(arena: Arena, keys: KeySource, counters: PacketCounters, options: ScannerOptions) {
    super(arena, counters, options);
    this.signalling = new TsSignalling(keys, this.router, counters, options, (pid, position) =>
      this.feedJumps(pid, position, position / PACKET_SIZE),
    );
    this.jobs = { words: arena.words, next: 0, step: JOB_WORDS };
    this.fastPath = new FastPath(this, this.jobs);
  }

  letsPass(at: number, runIndex: number): boolean {
    const { bytes } = this.arena;
    const position = this.origin + at;
    if (!this.signalling.demux.continuity.keepsTime(bytes, at, position)) return false;
    if (bytes[at + 1] & PAYLOAD_UNIT_START) this.probe(at, position, this.runs[runIndex]);
    return true;
  }

  onPassed(pid: number, count: number, last: number): void {
    this.counters.packets[pid] += count;
    this.signalling.demux.continuity.remember(this.arena.bytes, last, pid, this.origin + last);
  }

  protected scanPackets(span: Span, end: number, batch: Batch): number {
    if (batch.runs !== this.runs) for (const { pid } of this.runs) this.leaveRun(pid);
    this.runs = batch.runs;
    this.origin = span.origin;
    const { jobs } = this;
    const { size, prefix } = span.format;
    let keptFrom = span.start;
    let start = span.start;
    while (start < end) {
      const fastEnd = Math.min(end + prefix, Math.max(0, this.nextExpiry - span.origin)) | 0;
      jobs.next = batch.jobsAt + batch.jobCount * JOB_WORDS;
      start = this.fastPath.pass(this.arena.view, start + prefix, fastEnd, size) - prefix;
      batch.jobCount = (jobs.next - batch.jobsAt) / JOB_WORDS;
      if (start >= end) break;
      if (!this.scanOne(start + prefix, batch)) {
        batch.keep(keptFrom, start);
        keptFrom = start + size;
      }
      start += size;
      if (this.signalling.needsIdentity) break;
    }
    this.fastPath.reportAll();
    batch.keep(keptFrom, start);
    batch.lastPosition = span.origin + start - size + prefix;
    return start;
  }

  protected leaveRun(pid: number): void {
    this.runIndex[pid] = NO_RUN;
    this.fastPath.close(pid);
  }

  protected override lastPositionOf(pid: number): number {
    this.fastPath.report(pid);
    return super.lastPositionOf(pid);
  }

  /** Returns whether the packet goes into the output. */
  private scanOne(at: number, batch: Batch): boolean {
    const { bytes } = this.arena;
    const pid = pidOf(bytes, at);
    const position = this.origin + at;
    this.fastPath.report(pid);
    this.fastPath.close(pid);
    this.counters.countPacket(pid);
    if (position >= this.nextExpiry) this.expireHeld(position);
    if (bytes[at + 1] & TRANSPORT_ERROR) {
      // Nothing in its header can be trusted, so it passes untouched.
      this.counters.transportErrors[pid]++;
      if (bytes[at + 3] & SCRAMBLED) this.counters.countScrambled(pid, 1, Reasons.transportError);
      return true;
    }
    if (pid === NULL_PID) {
      if (!this.options.stripNull) this.fastPath.open(this.arena.view, at);
      return !this.options.stripNull;
    }
    const { demux } = this.signalling;
    this.signalling.position = position;
    demux.feed(bytes, at, position);
    if (bytes[at + 3] & SCRAMBLED) this.feedScrambled(at, pid, position, batch);
    else if (!demux.isReading(pid)) this.fastPath.open(this.arena.view, at);
    return true;
  }

  private feedScrambled(at: number, pid: number, position: number, batch: Batch): void {
    const { keyBits, runIndex } = this;
    const { bytes } = this.arena;
    const flags = bytes[at + 3];
    // Without a payload the key bit means nothing (STD-B25 table 4-79).
    const bits = flags & HAS_PAYLOAD || keyBits[pid] === 0 ? flags & (SCRAMBLED | ODD_KEY) : keyBits[pid];
    if (bits !== keyBits[pid] || runIndex[pid] === NO_RUN) this.enterRun(pid, bits, position, batch);
    batch.addJob(at, runIndex[pid]);
    if (flags & HAS_PAYLOAD) this.fastPath.open(this.arena.view, at, runIndex[pid]);
    if (bytes[at + 1] & PAYLOAD_UNIT_START) this.probe(at, position, batch.runs[runIndex[pid]]);
  }

  private enterRun(pid: number, bits: number, position: number, batch: Batch): void {
    const { router } = this;
    if (bits !== this.keyBits[pid]) router.endRuns(position);
    this.keyBits[pid] = bits;
    if (this.counters.packets[pid] === 1) router.feedNewPid(pid, position);
    this.runIndex[pid] = batch.runs.push(router.runOf(pid, (bits & ODD_KEY) !== 0, position, SCHEME)) - 1;
  }

  private probe(at: number, position: number, run: Run): void {
    const { bytes, view } = this.arena;
    const offset = payloadOffset(bytes, at);
    if (offset + FIRST_BLOCK_SIZE <= PACKET_SIZE && this.router.wantsProbe(run))
      run.addProbe(new Probe(position, view, at + offset, startsPes));
  }
}
