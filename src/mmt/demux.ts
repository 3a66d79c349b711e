/**
 * The one way into an MMT/TLV stream, and the twin of mpegts/demux.ts. A feature subscribes by giving callbacks, and
 * feeds whole TLV packets:
 *
 *     const demux = new MmtDemux({
 *       onSection: (stream, section) => console.log(packetIdOf(stream), section.tableId),
 *       onTables: () => console.log(demux.tables.packages),
 *     });
 *     for (let at = start; at < end; at = demux.packet.end) demux.feed(bytes, at);
 *
 * A `stream` is a number that joins a packet_id with its IP flow. Callbacks run within `feed`, while `packet` describes
 * the packet at hand. No work is done for a callback that is left out. The caller may reuse its packets' memory.
 * Messages, tables and sections are copies, which a subscriber may keep and must not change.
 */
import { RecentMap } from '../util/recent-map.js';
import type { Descriptor } from '../mpegts/descriptors.js';
import { parseSection, type Section } from '../mpegts/section.js';
import { MessageId, PayloadType, TLV_HEADER_SIZE, TlvType } from './constants.js';
import { MmtpContinuityMonitor } from './continuity.js';
import { parseMessage, type Location, type MpTable } from './messages.js';
import { ntpTimeOf } from './ntp.js';
import { PackageTables } from './package-tables.js';
import { TlvPacket, flowOf } from './packet.js';
import { MmtpStreams } from './streams.js';

/** The last PA or CA message is remembered for so many streams. */
const REMEMBERED_STREAMS = 256;

export interface MmtSubscriber {
  /** Whether a signalling packet that repeats the sequence number of the one before is left out. */
  readonly skipsDuplicates?: boolean;
  /** Replaces the check of a section's CRC, as with `rememberingCrcCheck()`. */
  readonly checkCrc?: (bytes: Buffer) => boolean;
  /** Drops a message before it is parsed. */
  ignoresMessage?(bytes: Buffer): boolean;
  /** A section of TLV-SI with a good CRC: the TLV-NIT or the AMT. */
  onTlvSection?(section: Section): void;
  /** An NTP packet, with its time in ticks of 90 kHz since 1900. */
  onNtp?(ticks: number): void;
  /** A whole signalling message, before it is parsed. */
  onMessage?(stream: number, bytes: Buffer): void;
  /** The section of an M2 section message, with a good CRC. */
  onSection?(stream: number, section: Section): void;
  /** A damaged section. One of TLV-SI has no stream. */
  onBadSection?(stream: number | undefined): void;
  /** An MH-TOT. */
  onTime?(time: Date, descriptors: Descriptor[]): void;
  /** Each table of each PA or CA message, repeats included, before it goes into `tables`. */
  onTable?(stream: number, table: Buffer, message: 'pa' | 'ca'): void;
  /** A table has gone into `tables`. `parsed` is given for an MP table, and `isNew` if that was not in force. */
  onTableAccepted?(stream: number, table: Buffer, parsed: MpTable | undefined, isNew: boolean): void;
  /** A PA or CA message that is no repeat has gone into `tables`. Only this makes the demux keep `tables`. */
  onTables?(stream: number, message: 'pa' | 'ca'): void;
  /** A scrambled packet. */
  onScrambled?(stream: number, bytes: Buffer, at: number): void;
  /** A clear packet of media. */
  onMpu?(stream: number, bytes: Buffer, at: number): void;
  /** The packet at `position` does not follow on from the last one of its stream. `continuity.jumps` says how. */
  onDiscontinuity?(stream: number, position: number): void;
}

export class MmtDemux {
  /** The packet that was read last. */
  readonly packet = new TlvPacket();
  /** The PLT, MP tables and CA table in force. */
  readonly tables = new PackageTables();
  /** It follows signalling, and so tells the time. It follows media too for a subscriber that has `onDiscontinuity`. */
  readonly continuity = new MmtpContinuityMonitor();
  private readonly streams = new MmtpStreams();
  private readonly lastMessages = new RecentMap<number, Buffer>(REMEMBERED_STREAMS);
  /** The stream that each table last came on, by table_id and service. */
  private readonly sources = new RecentMap<number, number>(REMEMBERED_STREAMS);

  constructor(private readonly subscriber: MmtSubscriber) {}

  /** Takes the TLV packet at `at`, and returns its stream if it is MMTP. `position` is the caller's name for its place. */
  feed(bytes: Buffer, at: number, position = 0): number | undefined {
    const stream = this.read(bytes, at);
    if (stream !== undefined) this.feedMmtp(bytes, at, this.packet, stream, position);
    else if (bytes[at + 1] === TlvType.signalling) this.feedTlvSection(bytes, at);
    else if (this.subscriber.onNtp) {
      const ticks = ntpTimeOf(bytes, this.packet);
      if (ticks !== undefined) this.subscriber.onNtp(ticks);
    }
    return stream;
  }

  /** Reads a packet's headers into `packet` without passing it on, and returns its stream if it is MMTP. */
  read(bytes: Buffer, at: number): number | undefined {
    return this.packet.read(bytes, at) ? this.streams.streamOf(bytes, this.packet) : undefined;
  }

  /** Takes an MMTP packet whose headers this demux or another has read. */
  feedMmtp(bytes: Buffer, at: number, packet: TlvPacket, stream: number, position = 0): void {
    const { subscriber, continuity } = this;
    const hasMessages = packet.payloadType === PayloadType.messages;
    const isDuplicate = hasMessages && subscriber.skipsDuplicates && continuity.isDuplicate(packet, stream);
    if ((hasMessages || subscriber.onDiscontinuity) && !continuity.follows(bytes, packet, stream, position)) {
      this.streams.dropUnfinished(stream);
      subscriber.onDiscontinuity?.(stream, position);
    }
    if (packet.isScrambled) subscriber.onScrambled?.(stream, bytes, at);
    else if (packet.payloadType === PayloadType.mpu) subscriber.onMpu?.(stream, bytes, at);
    else if (hasMessages && !isDuplicate)
      for (const message of this.streams.messagesIn(stream, bytes.subarray(packet.payloadAt, packet.end)))
        this.feedMessage(stream, message);
  }

  /** The stream that a table in the IP flow `flow` points to. */
  streamAt(location: Location, flow: number): number {
    return this.streams.streamAt(location, flow);
  }

  private feedTlvSection(bytes: Buffer, at: number): void {
    const { subscriber } = this;
    if (!subscriber.onTlvSection) return;
    const copy = Buffer.from(bytes.subarray(at + TLV_HEADER_SIZE, this.packet.end));
    const section = parseSection(copy, subscriber.checkCrc);
    if (section) subscriber.onTlvSection(section);
    else subscriber.onBadSection?.(undefined);
  }

  private feedMessage(stream: number, bytes: Buffer): void {
    const { subscriber } = this;
    if (subscriber.ignoresMessage?.(bytes)) return;
    subscriber.onMessage?.(stream, bytes);
    const id = (bytes[0] << 8) | bytes[1];
    const isWanted =
      id === MessageId.pa || id === MessageId.ca
        ? subscriber.onTable !== undefined || subscriber.onTables !== undefined
        : subscriber.onSection !== undefined ||
          subscriber.onTime !== undefined ||
          subscriber.onBadSection !== undefined;
    const message = isWanted && parseMessage(bytes, subscriber.checkCrc);
    if (!message) return;
    if (message.type === 'time') subscriber.onTime?.(message.time, message.descriptors);
    else if (message.type !== 'section') this.feedTables(stream, bytes, message.tables, message.type);
    else if (message.section) subscriber.onSection?.(stream, message.section);
    else subscriber.onBadSection?.(stream);
  }

  private feedTables(stream: number, bytes: Buffer, tables: Buffer[], message: 'pa' | 'ca'): void {
    const { subscriber } = this;
    for (const table of tables) subscriber.onTable?.(stream, table, message);
    if (!subscriber.onTables || this.lastMessages.get(stream)?.equals(bytes)) return;
    for (const table of tables) {
      const { size } = this.tables;
      const parsed = this.tables.accept(flowOf(stream), table);
      // A service that has left the PLT may come back with the same MP table.
      if (this.tables.size < size) this.lastMessages.clear();
      // So may a table that one on another stream has replaced.
      const key = (table[0] << 16) | (parsed?.serviceId ?? 0);
      const source = this.sources.get(key);
      if (source !== undefined && source !== stream) this.lastMessages.delete(source);
      this.sources.set(key, stream);
      subscriber.onTableAccepted?.(stream, table, parsed, this.tables.size > size);
    }
    this.lastMessages.set(stream, bytes);
    subscriber.onTables(stream, message);
  }
}
