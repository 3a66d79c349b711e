import { SECONDS_FROM_1900_TO_1970 } from '../mmt/ntp.js';
import { RecentMap } from '../util/recent-map.js';
import { MPU_HEADER_SIZE, MmtTableId, MpuFlags, PACKET_ID_COUNT, TlvType } from '../mmt/constants.js';
import { MmtDemux } from '../mmt/demux.js';
import { parseAmt, type AddressMapEntry } from '../mmt/messages.js';
import { flowOf, packetIdOf, type TlvPacket } from '../mmt/packet.js';
import { ClockFollower } from '../mpegts/clock.js';
import { PCR_HZ, PCR_MODULUS } from '../mpegts/constants.js';
import { rememberingCrcCheck, type Section } from '../mpegts/section.js';
import { isScheduleMessage } from '../tables/mmt/sections.js';
import type { ServiceInformation } from '../tables/si/service-information.js';
import type { PidCounts } from './inspect/inspection.js';
import type { AnalysisListener } from './listener.js';
import { PackageChanges } from './package-changes.js';

/** The header of a timed MFU, and where in it the offset in the sample lies (MIC notice 233, table 9, annex 1). */
const MFU_HEADER_SIZE = 14;
const MFU_OFFSET_AT = 8;
const LENGTH_SIZE = 2;
/** NTP is one clock for all services. This number stands where a PCR has its PID. */
const NTP_CLOCK = 0;
const ADDRESS_LIMIT = 1024;

/** The cipher starts behind the MPU header. A wrong key gives lengths that do not add up, or an offset past 16 MB. */
function hasGarbage(bytes: Buffer, { payloadAt, end }: TlvPacket): boolean {
  const flags = bytes[payloadAt + 2];
  let at = payloadAt + MPU_HEADER_SIZE;
  if (at + MFU_HEADER_SIZE > end || (flags & MpuFlags.kind) !== MpuFlags.timedMfu) return false;
  if (!(flags & MpuFlags.aggregate)) return bytes[at + MFU_OFFSET_AT] !== 0;
  const payloadEnd = Math.min(end, payloadAt + LENGTH_SIZE + bytes.readUInt16BE(payloadAt));
  while (at + LENGTH_SIZE <= payloadEnd) at += LENGTH_SIZE + bytes.readUInt16BE(at);
  return at !== payloadEnd;
}

/** Counts the packets of an MMT/TLV stream, and hands its tables to the service information. */
export class MmtpStatistics {
  packets = 0;
  badSections = 0;
  /** When the first packet was sent, by NTP. */
  start: Date | undefined;
  readonly demux: MmtDemux;
  private nullPackets = 0;
  private readonly clock = new ClockFollower();
  private readonly counts = new Float64Array(PACKET_ID_COUNT);
  private readonly scrambled = new Float64Array(PACKET_ID_COUNT);
  private readonly addresses = new RecentMap<string, AddressMapEntry>(ADDRESS_LIMIT);
  private readonly changes = new PackageChanges();

  constructor(
    private readonly information: ServiceInformation,
    private readonly listener: AnalysisListener,
    onTime: (time: Date) => void,
  ) {
    this.demux = new MmtDemux({
      checkCrc: rememberingCrcCheck(),
      ignoresMessage: listener.skipsSchedule ? isScheduleMessage : undefined,
      onTlvSection: (section) => this.feedTlvSection(section),
      onSection: (_stream, section) => information.acceptMmt(section),
      onBadSection: (stream) => {
        this.badSections++;
        listener.onBadSection?.(stream === undefined ? undefined : packetIdOf(stream));
      },
      onTime: (time, descriptors) => {
        information.feedTime({ time, descriptors });
        onTime(time);
      },
      onNtp: (ticks) => this.feedNtp(ticks),
      onTableAccepted: (stream, ...table) => this.changes.feedTable(flowOf(stream), ...table),
      onTables: listener.onPackages && ((stream, message) => this.feedTables(stream, message)),
      onDiscontinuity: (stream) => listener.onDrop?.(packetIdOf(stream), this.demux.continuity.jumps[0].from),
      onScrambled: () => {
        const { packetId } = this.demux.packet;
        this.scrambled[packetId]++;
        listener.onScrambled?.(packetId, 1);
      },
      onMpu: (stream, bytes) => {
        if (listener.onGarbage && hasGarbage(bytes, this.demux.packet))
          listener.onGarbage(packetIdOf(stream));
      },
    });
  }

  /** By NTP, or by the times of the PA messages where a recorder has left that out. */
  get seconds(): number {
    return Math.max(this.clock.seconds, this.demux.continuity.seconds);
  }

  /** A packet_id stands where a TS has a PID. */
  get pids(): PidCounts[] {
    const { counts, scrambled } = this;
    const { drops } = this.demux.continuity;
    const pids: PidCounts[] = [];
    counts.forEach((packets, pid) => {
      if (packets > 0)
        pids.push({ pid, packets, drops: drops[pid], transportErrors: 0, scrambled: scrambled[pid] });
    });
    return pids;
  }

  /** Whether there has been nothing but null packets. */
  get isEmpty(): boolean {
    return this.nullPackets === this.packets;
  }

  /** Every entry that an AMT has had. */
  get addressMap(): AddressMapEntry[] {
    return [...this.addresses.values()];
  }

  feedRun(bytes: Buffer, start: number, end: number): void {
    const { demux } = this;
    for (let at = start; at < end; at = demux.packet.end) {
      if (demux.feed(bytes, at, ++this.packets) !== undefined) this.counts[demux.packet.packetId]++;
      else if (bytes[at + 1] === TlvType.null) this.nullPackets++;
    }
  }

  private feedTlvSection(section: Section): void {
    if (section.tableId !== MmtTableId.amt) this.information.acceptMmt(section);
    else if (section.tableIdExtension === 0)
      for (const entry of parseAmt(section.body) ?? []) this.addresses.set(JSON.stringify(entry), entry);
  }

  private feedTables(stream: number, message: 'pa' | 'ca'): void {
    const news = this.changes.takeNews();
    if (message === 'ca') this.listener.onCaTable?.();
    if (news) this.listener.onPackages?.(packetIdOf(stream), news === 'changed');
  }

  private feedNtp(ticks: number): void {
    this.start ??= new Date(Math.round(ticks / PCR_HZ - this.seconds - SECONDS_FROM_1900_TO_1970) * 1000);
    this.clock.feed(ticks % PCR_MODULUS);
    this.listener.onClock?.(NTP_CLOCK, ticks % PCR_MODULUS);
  }
}
