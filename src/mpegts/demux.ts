/**
 * The one way into a transport stream. A feature subscribes by giving callbacks, and feeds whole packets:
 *
 *     const demux = new Demux({
 *       wantsSections: (pid) => EIT_PIDS.includes(pid),
 *       onSection: (pid, section) => console.log(pid, section.tableId),
 *       onTables: () => console.log(demux.tables.services),
 *     });
 *     const pid = demux.feed(bytes, at);
 *
 * Callbacks run within `feed`, in the order of the stream. No work is done for a callback that is left out. The caller
 * may reuse its packets' memory. Sections are copies, which a subscriber may keep and must not change. Packets with a
 * transport error are ignored, since nothing in them can be trusted.
 */
import { sameBytes } from '../util/bytes.js';
import { NULL_PID, PAYLOAD_UNIT_START, SCRAMBLED, TRANSPORT_ERROR } from './constants.js';
import { ContinuityMonitor } from './continuity.js';
import { pcrOf, pidOf } from './packet.js';
import type { PesAssembler } from './pes.js';
import { ProgramTables, isProgramTable } from './program-tables.js';
import { SectionReader } from './section-reader.js';
import { hasGoodCrc, isLongForm, parseSection, type Section } from './section.js';

export interface Subscriber {
  /**
   * Asked where a section starts on a PID that is not being read. After a yes, all sections of that PID are read. So a
   * PMT or an ECM counts even when it comes before the table that points to it.
   */
  wantsSections?(pid: number, tableId: number): boolean;
  /** Drops sections of a PID that is being read before their CRC is checked. */
  ignoresSection?(pid: number, tableId: number): boolean;
  /** Replaces the check of the CRC, as with `rememberingCrcCheck()`. */
  readonly checkCrc?: (bytes: Buffer) => boolean;
  /** A section of the long form with a good CRC. An immediate repeat comes again as the same object. */
  onSection?(pid: number, section: Section, bytes: Buffer): void;
  /** A section of the short form, such as a TOT or a DIT. It has not been checked. */
  onShortSection?(pid: number, bytes: Buffer): void;
  /** A section of the long form that is damaged. */
  onBadSection?(pid: number, bytes: Buffer): void;
  /** `section` has changed `tables`, and goes to `onSection` next. This makes the demux read the PAT, PMTs and CAT. */
  onTables?(pid: number, section: Section): void;
  /**
   * Subscribes to the PES packets of a PID: its clear packets go to these assemblers, and are not read as sections.
   * The subscriber flushes them at the end of the input.
   */
  pesAssemblersOf?(pid: number): readonly PesAssembler[] | undefined;
  /** The 90 kHz base of a PCR. */
  onPcr?(pid: number, pcr: number): void;
  /** A clear packet, whose sync byte is at `at`, starts a PES or a section. */
  onUnitStart?(pid: number, bytes: Buffer, at: number): void;
  /** A scrambled packet, whose sync byte is at `at`. */
  onScrambled?(pid: number, bytes: Buffer, at: number): void;
  /** The packet at `position` does not follow on from the last one of its PID. `continuity.jumps` says how. */
  onDiscontinuity?(pid: number, position: number): void;
}

export class Demux {
  /** The PAT, PMTs and CAT in force, as far as their PIDs are read. */
  readonly tables = new ProgramTables();
  private sections = this.newSectionReader();
  private monitor: ContinuityMonitor | undefined;
  private readonly lastSections = new Map<number, { bytes: Buffer; section: Section }>();

  constructor(private readonly subscriber: Subscriber) {}

  /** It is kept up to date only for a subscriber that has `onDiscontinuity`. */
  get continuity(): ContinuityMonitor {
    return (this.monitor ??= new ContinuityMonitor());
  }

  /** Takes the packet whose sync byte is at `at`, and returns its PID. `position` is the caller's name for its place. */
  feed(bytes: Buffer, at: number, position = 0): number {
    const { subscriber } = this;
    const pid = pidOf(bytes, at);
    if (bytes[at + 1] & TRANSPORT_ERROR || pid === NULL_PID) return pid;
    if (subscriber.onDiscontinuity && !this.continuity.follows(bytes, at, pid, position))
      subscriber.onDiscontinuity(pid, position);
    const pcr = subscriber.onPcr && pcrOf(bytes, at);
    if (pcr !== undefined) subscriber.onPcr?.(pid, pcr);
    if (bytes[at + 3] & SCRAMBLED) subscriber.onScrambled?.(pid, bytes, at);
    else this.feedClear(bytes, at, pid);
    return pid;
  }

  /** Whether the PID is being read. Of other PIDs, sections need only the packets that start a payload unit. */
  isReading(pid: number): boolean {
    return this.sections.reading[pid] !== 0;
  }

  /** Forgets unfinished sections, for input that goes on at another place. The tables stay. */
  restart(): void {
    this.sections = this.newSectionReader();
  }

  private feedClear(bytes: Buffer, at: number, pid: number): void {
    const { subscriber } = this;
    if (bytes[at + 1] & PAYLOAD_UNIT_START) subscriber.onUnitStart?.(pid, bytes, at);
    const assemblers = subscriber.pesAssemblersOf?.(pid);
    if (assemblers) for (const assembler of assemblers) assembler.feed(bytes, at);
    else this.sections.feed(bytes, at, pid);
  }

  private newSectionReader(): SectionReader {
    return new SectionReader(
      (pid, tableId) =>
        (this.subscriber.onTables !== undefined && isProgramTable(pid, tableId)) ||
        (this.subscriber.wantsSections?.(pid, tableId) ?? false),
      (pid, bytes) => this.feedSection(pid, bytes),
    );
  }

  private feedSection(pid: number, bytes: Buffer): void {
    const { subscriber } = this;
    if (subscriber.ignoresSection?.(pid, bytes[0])) return;
    if (!isLongForm(bytes)) return subscriber.onShortSection?.(pid, bytes);
    const section = this.parse(pid, bytes);
    if (!section) return subscriber.onBadSection?.(pid, bytes);
    if (this.tables.accept(pid, section)) subscriber.onTables?.(pid, section);
    subscriber.onSection?.(pid, section, bytes);
  }

  /** Most sections repeat the one before on their PID, and comparing is cheaper than the CRC. */
  private parse(pid: number, bytes: Buffer): Section | undefined {
    const last = this.lastSections.get(pid);
    // The last byte of the CRC tells most sections apart, without a call into Node.
    const end = bytes.length - 1;
    if (last?.bytes[end] === bytes[end] && sameBytes(last.bytes, bytes)) return last.section;
    const section = parseSection(bytes, this.subscriber.checkCrc ?? hasGoodCrc);
    if (section) this.lastSections.set(pid, { bytes, section });
    return section;
  }
}
