import { HAS_PAYLOAD, NULL_PID, SCRAMBLED, TRANSPORT_ERROR, TableId } from '../mpegts/constants.js';
import { Demux } from '../mpegts/demux.js';
import { FastPath } from '../mpegts/fast-path.js';
import type { PacketFormat } from '../mpegts/framing.js';
import { pidOf } from '../mpegts/packet.js';
import { isLongForm, rememberingCrcCheck, type Section } from '../mpegts/section.js';
import { isDit, parseTimeTable } from '../tables/si/sections.js';
import { isKnownTable, type ServiceInformation } from '../tables/si/service-information.js';
import type { PidCounts } from './inspect/inspection.js';
import type { AnalysisListener } from './listener.js';

/** Any EIT but the present/following of the stream's own services. */
const isOtherEit = (tableId: number): boolean =>
  tableId > TableId.presentFollowing && tableId <= TableId.lastEit;

/** Counts the packets of a transport stream, and hands its tables to the service information. */
export class PidStatistics {
  packets = 0;
  badSections = 0;
  /** How many DITs have come. */
  discontinuities = 0;
  readonly demux: Demux;
  private readonly counts = new Map<number, Omit<PidCounts, 'drops'>>();
  private readonly fastPath = new FastPath({
    letsPass: () => false,
    onPassed: (pid, count, last) => this.countPassed(pid, count, last),
  });
  /** The packets at hand. `before` is how many came before them. */
  private run = { bytes: Buffer.alloc(0) as Buffer, start: 0, size: 0, before: 0 };

  constructor(
    private readonly information: ServiceInformation,
    private readonly listener: AnalysisListener,
    private readonly onTime: (time: Date) => void,
  ) {
    this.demux = new Demux({
      checkCrc: rememberingCrcCheck(),
      wantsSections: (_pid, tableId) => isKnownTable(tableId),
      ignoresSection: listener.skipsSchedule ? (_pid, tableId) => isOtherEit(tableId) : undefined,
      onSection: (pid, section) => this.feedSection(pid, section),
      onShortSection: (pid, bytes) => this.feedUnparsed(pid, bytes),
      onBadSection: (pid, bytes) => this.feedUnparsed(pid, bytes),
      onDiscontinuity: listener.skipsContinuity ? undefined : (pid) => this.feedDiscontinuity(pid),
      onTables: listener.onTables?.bind(listener),
      onPcr: listener.onClock?.bind(listener),
      onUnitStart: listener.onUnitStart?.bind(listener),
    });
  }

  get seconds(): number {
    return this.demux.continuity.seconds;
  }

  get pids(): PidCounts[] {
    const { drops } = this.demux.continuity;
    return [...this.counts.values()]
      .sort((a, b) => a.pid - b.pid)
      .map(({ pid, packets, ...rest }) => ({ pid, packets, drops: drops[pid], ...rest }));
  }

  /** Whether there has been nothing but null packets. */
  get isEmpty(): boolean {
    return [...this.counts.keys()].every((pid) => pid === NULL_PID);
  }

  feedRun(bytes: Buffer, start: number, end: number, { size, prefix }: PacketFormat): void {
    const { fastPath } = this;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.run = { bytes, start, size, before: this.packets };
    for (let at = start + prefix; (at = fastPath.pass(view, at, end, size)) < end; at += size) {
      this.packets = this.positionOf(at);
      this.feedPacket(bytes, view, at);
    }
    this.packets = this.run.before + (end - start) / size;
    fastPath.reportAll();
  }

  /** The number of the packet at `at`, counted from 1. */
  private positionOf(at: number): number {
    const { start, size, before } = this.run;
    return before + Math.floor((at - start) / size) + 1;
  }

  private feedPacket(bytes: Buffer, view: DataView, at: number): void {
    const { fastPath, demux } = this;
    const pid = pidOf(bytes, at);
    fastPath.report(pid);
    this.count(bytes, at, pid, 1);
    if (bytes[at + 1] & TRANSPORT_ERROR) return;
    demux.feed(bytes, at, this.packets);
    if (demux.isReading(pid)) fastPath.close(pid);
    else fastPath.open(view, at);
  }

  private countPassed(pid: number, packets: number, last: number): void {
    const { bytes } = this.run;
    this.count(bytes, last, pid, packets);
    if (!this.listener.skipsContinuity)
      this.demux.continuity.remember(bytes, last, pid, this.positionOf(last));
  }

  /** Counts `packets` that have the same flags as the one at `at`. */
  private count(bytes: Buffer, at: number, pid: number, packets: number): void {
    let counts = this.counts.get(pid);
    if (!counts) this.counts.set(pid, (counts = { pid, packets: 0, transportErrors: 0, scrambled: 0 }));
    counts.packets += packets;
    if (bytes[at + 3] & SCRAMBLED) counts.scrambled += packets;
    if (bytes[at + 1] & TRANSPORT_ERROR) {
      counts.transportErrors += packets;
      this.listener.onError?.(pid);
    } else if (bytes[at + 3] & SCRAMBLED && bytes[at + 3] & HAS_PAYLOAD && pid !== NULL_PID)
      this.listener.onScrambled?.(pid, packets);
  }

  /** A jump of the clock, or one that the stream announces, is no drop. */
  private feedDiscontinuity(pid: number): void {
    const [{ from, lost }] = this.demux.continuity.jumps;
    if (lost < Infinity) this.listener.onDrop?.(pid, from);
  }

  /** A SIT may tell the time too. */
  private feedSection(pid: number, section: Section): void {
    const { information } = this;
    const before = information.now;
    information.accept(pid, section);
    if (information.now && information.now !== before) this.onTime(information.now);
    this.listener.onSection?.(pid, section);
  }

  private feedUnparsed(pid: number, bytes: Buffer): void {
    const told = parseTimeTable(bytes);
    if (told) {
      this.information.feedTime(told);
      this.onTime(told.time);
    } else if (isDit(pid, bytes)) {
      this.discontinuities++;
      this.listener.onPause?.();
    } else if (isLongForm(bytes) && bytes[0] !== TableId.stuffing) {
      // A stuffing table is a section that has been struck out, and has no CRC in either form.
      this.badSections++;
      this.listener.onBadSection?.(pid);
    }
  }
}
