import { PacketReader } from '../io/packet-reader.js';
import { payloadOffset } from '../mpegts/packet.js';
import type { PacketFormat } from '../mpegts/framing.js';
import { type Section } from '../mpegts/section.js';
import {
  EcmKind,
  pidsNamedIn,
  playbackPidsIn,
  playbackPointers,
  systemsNamedIn,
  usefulSystems,
} from '../tables/psi/ca-descriptors.js';
import { TABLE_WAIT_PACKETS } from '../mpegts/program-tables.js';
import {
  ECM_TABLE_IDS,
  NULL_PID,
  PACKET_SIZE,
  PAYLOAD_UNIT_START,
  SCRAMBLED,
  TRANSPORT_ERROR,
  TableId,
} from '../mpegts/constants.js';
import { Demux } from '../mpegts/demux.js';
import { relabel } from '../mpegts/mux.js';

const WANTED_TABLES: readonly number[] = [
  TableId.pat,
  TableId.cat,
  TableId.pmt,
  ...ECM_TABLE_IDS,
  TableId.emm,
  TableId.emmMessage,
];

export interface StoreListener {
  onSystems(caSystemIds: readonly number[]): void;
  onEmms(body: Buffer): void;
  onKeyEcm(body: Buffer): void;
  onContentEcm(body: Buffer): void;
}

/**
 * Passes a stream on for storing. Where it has an ECM-Kc, the other ECMs are taken out, since with them any
 * subscriber could open it (STD-B25 Part 2, figure 2-1 and 2.4).
 */
export class StoreFilter {
  private readonly reader = new PacketReader((bytes, start, format) =>
    this.feedPacket(bytes.subarray(start, start + format.size), format),
  );
  hasSimpleScheme = false;
  private readonly demux = new Demux({
    wantsSections: (_pid, tableId) => WANTED_TABLES.includes(tableId),
    onTables: () => this.updatePids(),
    onSection: (pid, section) => this.feedSection(pid, section),
  });
  /** The start of the stream, until its tables are known. */
  private held: [Buffer, PacketFormat][] | undefined = [];
  private readonly output: Buffer[] = [];
  private emmPids = new Set<number>();
  private playbackPids = new Set<number>();
  private filteredPids = new Set<number>();
  private readonly filtering = new Map<number, { isKept: boolean; dropped: number }>();

  constructor(private readonly listener: StoreListener) {}

  push(chunk: Buffer): Buffer {
    this.reader.push(chunk);
    return this.takeOutput();
  }

  end(): Buffer {
    this.reader.end();
    this.release();
    return this.takeOutput();
  }

  private takeOutput(): Buffer {
    return Buffer.concat(this.output.splice(0));
  }

  private feedPacket(stored: Buffer, format: PacketFormat): void {
    const at = format.prefix;
    const pid = this.demux.feed(stored, at);
    const isReadable = !(stored[at + 1] & TRANSPORT_ERROR) && !(stored[at + 3] & SCRAMBLED);
    if (this.held) {
      if (this.held.push([stored, format]) >= TABLE_WAIT_PACKETS || this.demux.tables.complete)
        this.release();
    } else if (
      !isReadable ||
      !this.filteredPids.has(pid) ||
      this.keeps(stored.subarray(at, at + PACKET_SIZE), pid)
    )
      this.output.push(stored);
  }

  private release(): void {
    const { held = [] } = this;
    this.held = undefined;
    this.demux.restart();
    for (const [stored, format] of held) this.feedPacket(stored, format);
  }

  /** A packet has one ECM section (2.3.2.3.1). Counters are renumbered, so that only real losses show as drops. */
  private keeps(packet: Buffer, pid: number): boolean {
    const state = this.filtering.get(pid) ?? { isKept: false, dropped: 0 };
    this.filtering.set(pid, state);
    if (packet[1] & PAYLOAD_UNIT_START) {
      const payload = packet.subarray(payloadOffset(packet, 0));
      const section = payload.subarray(1 + payload[0]);
      state.isKept = section.length >= 5 && section.readUInt16BE(3) === EcmKind.underContentKey;
    }
    if (state.isKept) relabel(packet, 0, pid, packet[3] - state.dropped);
    else state.dropped++;
    return state.isKept;
  }

  private feedSection(pid: number, { tableId, tableIdExtension, body }: Section): void {
    if (tableId === TableId.emm && this.emmPids.has(pid)) this.listener.onEmms(body);
    if (!ECM_TABLE_IDS.includes(tableId) || !this.playbackPids.has(pid)) return;
    if (tableIdExtension === EcmKind.withContentKey) this.listener.onKeyEcm(body);
    if (tableIdExtension === EcmKind.underContentKey) this.listener.onContentEcm(body);
  }

  private updatePids(): void {
    const { services, catDescriptors, pmtDescriptors } = this.demux.tables;
    const loops = services
      .flatMap(({ pmt }) => (pmt ? [pmt, ...pmt.streams] : []))
      .map(({ descriptors }) => descriptors);
    const pidsWhere = (hasPlayback: boolean): number[] =>
      loops.filter((loop) => playbackPointers(loop).length > 0 === hasPlayback).flatMap(pidsNamedIn);
    const stillNeeded = new Set(pidsWhere(false));
    this.filteredPids = new Set(pidsWhere(true).filter((pid) => !stillNeeded.has(pid) && pid !== NULL_PID));
    this.playbackPids = new Set(playbackPidsIn(pmtDescriptors));
    this.emmPids = new Set(playbackPidsIn(catDescriptors));
    this.listener.onSystems(usefulSystems(systemsNamedIn(pmtDescriptors), systemsNamedIn(catDescriptors)));
    this.hasSimpleScheme ||=
      stillNeeded.size > 0 ||
      services.some(({ pmt }) => pmt && playbackPointers(pmt.descriptors).length === 0);
  }
}
