import type { PacketFormat } from '../../mpegts/framing.js';
import type { PacketHandler } from '../../io/packet-reader.js';
import type { Section } from '../../mpegts/section.js';
import { pidOf } from '../../mpegts/packet.js';
import { pidsNamedIn } from '../../tables/psi/ca-descriptors.js';
import { parsePmt } from '../../mpegts/psi.js';
import { Backlog } from '../backlog.js';
import { AiredEvents } from './aired-events.js';
import {
  CAT_PID,
  CONTINUITY_COUNTER,
  ECM_TABLE_IDS,
  EIT_PIDS,
  HAS_PAYLOAD,
  PAT_PID,
  PID_COUNT,
  SDT_PID,
  TableId,
} from '../../mpegts/constants.js';
import { Demux } from '../../mpegts/demux.js';
import { Packetizer, relabel } from '../../mpegts/mux.js';
import { storedLike, type Stage } from './stage.js';

const OPENING_TABLES: readonly number[] = [
  TableId.pat,
  TableId.cat,
  TableId.pmt,
  ...ECM_TABLE_IDS,
  TableId.sdt,
];

interface Table {
  pid: number;
  bytes: Buffer;
}

/** Passes a stream of one service for as long as its EIT names the wanted event as the present one. */
export class EventCutter implements Stage {
  /** Whether the event has ended for good. One that a news flash interrupts is still the following event, and has not. */
  isOver = false;
  private readonly demux = new Demux({
    wantsSections: (pid, tableId) => OPENING_TABLES.includes(tableId) || EIT_PIDS.includes(pid),
    onSection: (pid, section, bytes) => this.feedSection(pid, section, bytes),
  });
  private readonly presentFollowing = new AiredEvents();
  /** The packets before the first EIT, which are taken to belong to the event that it names as present. */
  private readonly backlog = new Backlog();
  /** The last section of each PID that a cut may have to start with. */
  private readonly latest = new Map<number, Buffer>();
  private readonly counters = new Uint8Array(PID_COUNT);
  private pmt: { pid: number; body: Buffer } | undefined;
  private firstPat: Table | undefined;
  private firstPmt: Table | undefined;
  private isOnAir: boolean | undefined;
  private hasBeenOnAir = false;

  constructor(
    private readonly serviceId: number,
    private readonly eventId: number,
    private readonly output: PacketHandler,
    /** Whether to pass nothing once it is over, though a repeat or a joined recording might bring it again. */
    private readonly isFinal: boolean,
  ) {}

  readonly feedPacket: PacketHandler = (bytes, start, format) => {
    if (this.isOver && this.isFinal) return;
    const wasOnAir = this.isOnAir;
    const at = start + format.prefix;
    const pid = this.demux.feed(bytes, at);
    if (bytes[at + 3] & HAS_PAYLOAD) this.counters[pid] = bytes[at + 3] & CONTINUITY_COUNTER;
    if (wasOnAir === undefined) {
      this.backlog.add(bytes, start, format);
      if (this.isOnAir === true) this.startWithBacklog();
      else if (this.isOnAir === false) this.backlog.release(() => undefined);
    } else if (this.isOnAir && wasOnAir) this.output(bytes, start, format);
    else if (this.isOnAir)
      for (const table of this.openingTables(pid))
        this.repeat(table, this.counters[table.pid], bytes, start, format);
  };

  end(): void {
    if (!this.hasBeenOnAir) throw this.presentFollowing.absenceOf(this.eventId);
  }

  private feedSection(pid: number, section: Section, bytes: Buffer): void {
    const { tableId, tableIdExtension, current, body } = section;
    if (this.presentFollowing.feedSection(pid, section)) {
      if (section.sectionNumber === 0) this.latest.set(pid, bytes);
      return this.updateOnAir();
    }
    if (!current || !OPENING_TABLES.includes(tableId)) return;
    if (tableId === TableId.pmt) {
      if (tableIdExtension !== this.serviceId) return;
      this.pmt = { pid, body };
      this.firstPmt ??= { pid, bytes };
    }
    if (pid === PAT_PID) this.firstPat ??= { pid, bytes };
    this.latest.set(pid, bytes);
  }

  private updateOnAir(): void {
    const { present, following } = this.presentFollowing.services.get(this.serviceId) ?? {};
    if (!present) return;
    this.isOnAir = present.event?.eventId === this.eventId;
    this.hasBeenOnAir ||= this.isOnAir;
    const isNotNext =
      present.isAlone ||
      (following?.version === present.version && following.event?.eventId !== this.eventId);
    this.isOver = this.hasBeenOnAir && !this.isOnAir && isNotNext;
  }

  /** PAT, PMT and ECMs come first, so that the packet behind them opens. The EIT that began the cut is last. */
  private openingTables(eitPid: number): Table[] {
    const pmt = this.pmt && parsePmt(this.pmt.body);
    const ecmPids = pidsNamedIn((pmt ? [pmt, ...pmt.streams] : []).flatMap(({ descriptors }) => descriptors));
    return [...new Set([PAT_PID, this.pmt?.pid ?? PAT_PID, ...ecmPids, CAT_PID, SDT_PID, eitPid])].flatMap(
      (pid) => {
        const bytes = this.latest.get(pid);
        return bytes ? [{ pid, bytes }] : [];
      },
    );
  }

  /** The ECMs stay where they are: one that is moved ahead may not hold the keys of what it passes. */
  private startWithBacklog(): void {
    const held: Parameters<PacketHandler>[] = [];
    this.backlog.release((...packet) => held.push(packet));
    for (const table of [this.firstPat, this.firstPmt]) {
      const next = held.find(([bytes, start, { prefix }]) => pidOf(bytes, start + prefix) === table?.pid);
      if (table && next) this.repeat(table, next[0][next[1] + next[2].prefix + 3] - 1, ...held[0]);
    }
    for (const packet of held) this.output(...packet);
  }

  /** Sends a table with counters that end in `lastCounter`, so that its PID goes on with no drop. */
  private repeat(
    table: Table,
    lastCounter: number,
    bytes: Buffer,
    start: number,
    format: PacketFormat,
  ): void {
    new Packetizer().packetize(table.pid, table.bytes).forEach((packet, index, { length }) => {
      relabel(packet, 0, table.pid, lastCounter + index + 1 - length);
      this.output(storedLike(packet, bytes, start, format), 0, format);
    });
  }
}
