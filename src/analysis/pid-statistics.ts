import type { PacketFormat } from '../mpegts/framing.js';
import { ContinuityMonitor } from '../mpegts/continuity.js';
import {
  CONTINUITY_COUNTER,
  HAS_ADAPTATION_FIELD,
  HAS_PAYLOAD,
  NULL_PID,
  PAYLOAD_UNIT_START,
  PID_COUNT,
  SCRAMBLED,
  TRANSPORT_ERROR,
} from '../mpegts/constants.js';
import { pcrOf, pidOf } from '../mpegts/packet.js';
import { SectionReader } from '../mpegts/section-reader.js';
import { isKnownTable } from '../tables/si/service-information.js';
import type { PidCounts } from './inspect/inspection.js';

/** The words that each PID has in the table. No header is 0, since that has no sync byte. */
const NEXT_HEADER = 0;
const PASSED = 1;
const LAST = 2;
const WORDS = 4;
const UNIT_START_BIT = PAYLOAD_UNIT_START << 16;

/** Hears of what is out of the ordinary, in the order of the stream. `at` is a sync byte. */
export interface PidListener {
  onError(pid: number): void;
  onScrambled(pid: number, packets: number): void;
  /** A break of the counter that the packet does not announce. Positions count packets. */
  onDrop(pid: number, previousPosition: number): void;
  /** Only for packets in the clear. */
  onUnitStart(bytes: Buffer, at: number, pid: number): void;
  onClock(pid: number, pcr: number): void;
}

/** Counts the packets of a transport stream, follows their counters and clocks, and picks out the sections. */
export class PidStatistics {
  packets = 0;
  readonly continuity = new ContinuityMonitor();
  private readonly sections: SectionReader;
  private readonly counts = new Map<number, Omit<PidCounts, 'drops'>>();
  /** Nearly every packet has the header of the one before on its PID, with the next counter, and is only counted. */
  private readonly lanes = new Int32Array(PID_COUNT * WORDS);
  private readonly passingPids: number[] = [];
  /** For an address in the run at hand. */
  private positionOf = (at: number): number => at;

  constructor(
    onSection: (pid: number, bytes: Buffer) => void,
    private readonly watcher?: PidListener,
  ) {
    this.sections = new SectionReader((_pid, tableId) => isKnownTable(tableId), onSection);
  }

  get seconds(): number {
    return this.continuity.seconds;
  }

  get pids(): PidCounts[] {
    return [...this.counts.values()]
      .sort((a, b) => a.pid - b.pid)
      .map(({ pid, packets, ...rest }) => ({ pid, packets, drops: this.continuity.drops[pid], ...rest }));
  }

  feedRun(bytes: Buffer, start: number, end: number, { size, prefix }: PacketFormat): void {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const firstPosition = this.packets;
    this.positionOf = (at) => firstPosition + Math.floor((at - start) / size) + 1;
    for (let at = start + prefix; (at = this.pass(view, at, end, size)) < end; at += size) {
      this.packets = this.positionOf(at);
      this.feedPacket(bytes, view, at);
    }
    this.packets = firstPosition + (end - start) / size;
    for (const pid of this.passingPids.splice(0)) this.settle(bytes, pid);
  }

  /** Returns the address of the first packet that brings news. */
  private pass(view: DataView, start: number, end: number, size: number): number {
    const { lanes } = this;
    let at = start;
    while (at < end) {
      const pid = (view.getInt32(at) >> 8) & NULL_PID;
      // The counter of a null packet means nothing.
      const counterBits = pid === NULL_PID ? 0 : CONTINUITY_COUNTER;
      const compared = ~CONTINUITY_COUNTER | counterBits;
      let expected = lanes[pid * WORDS + NEXT_HEADER];
      let passed = 0;
      for (; at < end && (view.getInt32(at) & compared) === expected; at += size, passed++)
        expected = (expected & ~CONTINUITY_COUNTER) | ((expected + 1) & counterBits);
      if (passed === 0) break;
      if (lanes[pid * WORDS + LAST] === 0) this.passingPids.push(pid);
      lanes[pid * WORDS + NEXT_HEADER] = expected;
      lanes[pid * WORDS + PASSED] += passed;
      lanes[pid * WORDS + LAST] = at - size;
    }
    return at;
  }

  /** Books the packets that have passed. */
  private settle(bytes: Buffer, pid: number): void {
    const { lanes } = this;
    const passed = lanes[pid * WORDS + PASSED];
    const last = lanes[pid * WORDS + LAST];
    lanes[pid * WORDS + PASSED] = lanes[pid * WORDS + LAST] = 0;
    if (passed === 0) return;
    this.count(bytes, last, pid, passed);
    this.continuity.remember(bytes, last, pid, this.positionOf(last));
  }

  private count(bytes: Buffer, at: number, pid: number, packets: number): void {
    let counts = this.counts.get(pid);
    if (!counts) this.counts.set(pid, (counts = { pid, packets: 0, transportErrors: 0, scrambled: 0 }));
    counts.packets += packets;
    if (bytes[at + 3] & SCRAMBLED) counts.scrambled += packets;
    if (bytes[at + 1] & TRANSPORT_ERROR) {
      counts.transportErrors += packets;
      this.watcher?.onError(pid);
    } else if (bytes[at + 3] & SCRAMBLED && bytes[at + 3] & HAS_PAYLOAD && pid !== NULL_PID)
      this.watcher?.onScrambled(pid, packets);
  }

  private watch(bytes: Buffer, at: number, pid: number, watcher: PidListener): void {
    const { continuity } = this;
    const drops = continuity.drops[pid];
    const previous = continuity.lastPositionOf(pid);
    const pcr = pcrOf(bytes, at);
    continuity.follows(bytes, at, pid, this.packets);
    if (continuity.drops[pid] > drops) watcher.onDrop(pid, previous);
    if (pcr !== undefined) watcher.onClock(pid, pcr);
    if (bytes[at + 1] & PAYLOAD_UNIT_START && !(bytes[at + 3] & SCRAMBLED))
      watcher.onUnitStart(bytes, at, pid);
  }

  private feedPacket(bytes: Buffer, view: DataView, at: number): void {
    const pid = pidOf(bytes, at);
    this.settle(bytes, pid);
    this.count(bytes, at, pid, 1);
    if (bytes[at + 1] & TRANSPORT_ERROR) return;
    if (pid !== NULL_PID) {
      if (this.watcher) this.watch(bytes, at, pid, this.watcher);
      else this.continuity.follows(bytes, at, pid, this.packets);
      if (!(bytes[at + 3] & SCRAMBLED)) this.sections.push(bytes, at, pid);
    }
    const header = view.getInt32(at) & ~(UNIT_START_BIT | HAS_ADAPTATION_FIELD | CONTINUITY_COUNTER);
    const counter = pid === NULL_PID ? 0 : (bytes[at + 3] + 1) & CONTINUITY_COUNTER;
    this.lanes[pid * WORDS + NEXT_HEADER] = this.sections.following[pid] ? 0 : header | HAS_PAYLOAD | counter;
  }
}
