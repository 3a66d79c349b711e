import { Clocks } from '../mpegts/clock.js';
import { ContinuityMonitor } from '../mmt/continuity.js';
import { ntpTimeOf } from '../mmt/ntp.js';
import {
  MPU_HEADER_SIZE,
  MpuFlags,
  PACKET_ID_COUNT,
  PayloadType,
  TLV_HEADER_SIZE,
  TlvType,
} from '../mmt/constants.js';
import { TlvPacket, flowOf } from '../mmt/packet.js';
import { MmtpStreams } from '../mmt/streams.js';
import { PCR_HZ, PCR_MODULUS } from '../mpegts/constants.js';
import type { PidCounts } from './inspect/inspection.js';
import type { PidListener } from './pid-statistics.js';

/** The header of a timed MFU, and where in it the offset in the sample lies (MIC notice 233, table 9, annex 1). */
const MFU_HEADER_SIZE = 14;
const MFU_OFFSET_AT = 8;
const LENGTH_SIZE = 2;
/** There is one clock for all services. */
const NTP_CLOCK = 0;
const SECONDS_BEFORE_1970 = 2_208_988_800;

/** Takes the signalling of an MMT/TLV stream. The bytes are copies. */
export interface SignallingHandler {
  onTlvSection(bytes: Buffer): void;
  onMessage(flow: number, bytes: Buffer, packetId: number): void;
}

export interface MmtpListener extends Pick<PidListener, 'onDrop' | 'onScrambled' | 'onClock'> {
  /** A packet is marked as clear, and its MFU headers are none. */
  onGarbage(packetId: number): void;
}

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

/** Counts the packets of an MMT/TLV stream, follows their numbers and clock, and picks out the signalling. */
export class MmtpStatistics {
  packets = 0;
  nullPackets = 0;
  /** When the first packet was sent, by NTP. */
  start: Date | undefined;
  private readonly packet = new TlvPacket();
  private readonly streams = new MmtpStreams();
  private readonly continuity = new ContinuityMonitor();
  private readonly clock = new Clocks();
  private readonly counts = new Float64Array(PACKET_ID_COUNT);
  private readonly scrambled = new Float64Array(PACKET_ID_COUNT);

  constructor(
    private readonly handler: SignallingHandler,
    private readonly watcher?: MmtpListener,
  ) {}

  /** By NTP, or by the times of the PA messages where a recorder has left that out. */
  get seconds(): number {
    return Math.max(this.clock.seconds, this.continuity.seconds);
  }

  /** A packet_id stands where a TS has a PID. */
  get pids(): PidCounts[] {
    const { counts, scrambled, continuity } = this;
    const pids: PidCounts[] = [];
    counts.forEach((packets, pid) => {
      if (packets > 0)
        pids.push({
          pid,
          packets,
          drops: continuity.drops[pid],
          transportErrors: 0,
          scrambled: scrambled[pid],
        });
    });
    return pids;
  }

  feedRun(bytes: Buffer, start: number, end: number): void {
    const { packet } = this;
    for (let at = start; at < end; at = packet.end) {
      this.packets++;
      if (packet.read(bytes, at)) this.feedMmtp(bytes);
      else if (bytes[at + 1] === TlvType.null) this.nullPackets++;
      else if (bytes[at + 1] === TlvType.signalling)
        this.handler.onTlvSection(Buffer.from(bytes.subarray(at + TLV_HEADER_SIZE, packet.end)));
      else this.feedNtp(ntpTimeOf(bytes, packet));
    }
  }

  private feedMmtp(bytes: Buffer): void {
    const { packet, streams, continuity, watcher } = this;
    const { packetId, payloadType } = packet;
    const stream = streams.streamOf(bytes, packet);
    this.counts[packetId]++;
    if (!continuity.follows(bytes, packet, stream, this.packets)) {
      streams.dropUnfinished(stream);
      watcher?.onDrop(packetId, continuity.jumps[0].from);
    }
    if (packet.isScrambled) {
      this.scrambled[packetId]++;
      watcher?.onScrambled(packetId, 1);
    } else if (payloadType === PayloadType.messages) {
      for (const message of streams.messagesIn(stream, bytes.subarray(packet.payloadAt, packet.end)))
        this.handler.onMessage(flowOf(stream), message, packetId);
    } else if (watcher && payloadType === PayloadType.mpu && hasGarbage(bytes, packet))
      watcher.onGarbage(packetId);
  }

  private feedNtp(ticks: number | undefined): void {
    if (ticks === undefined) return;
    this.start ??= new Date(Math.round(ticks / PCR_HZ - this.seconds - SECONDS_BEFORE_1970) * 1000);
    this.clock.feed(NTP_CLOCK, ticks % PCR_MODULUS, this.packets);
    this.watcher?.onClock(NTP_CLOCK, ticks % PCR_MODULUS);
  }
}
