import { RecentMap } from '../util/recent-map.js';
import { Clocks, MMTP_SCALE } from '../mpegts/clock.js';
import type { Continuity, Jump } from '../mpegts/discontinuity.js';
import { PACKET_ID_COUNT, PacketId, PayloadType } from './constants.js';
import { type TlvPacket, packetIdOf } from './packet.js';

/** Bounds what a damaged stream can make us keep. */
const STREAM_LIMIT = 4096;

/** Notices lost packets and joins, from the sequence numbers of MMTP streams. */
export class MmtpContinuityMonitor implements Continuity {
  readonly drops = new Float64Array(PACKET_ID_COUNT);
  jumps: Jump[] = [];
  private readonly clocks = new Clocks(MMTP_SCALE);
  private readonly last = new RecentMap<number, { sequence: number; position: number }>(STREAM_LIMIT);

  get seconds(): number {
    return this.clocks.seconds;
  }

  lastPositionOf(stream: number): number {
    return this.last.get(stream)?.position ?? -1;
  }

  /** Whether the packet has the sequence number of the last one of its stream. Ask before `follows`. */
  isDuplicate({ sequence }: TlvPacket, stream: number): boolean {
    return this.last.get(stream)?.sequence === sequence;
  }

  /** Whether the packet follows on from the last one of its stream. A repeat does. */
  follows(bytes: Buffer, packet: TlvPacket, stream: number, position: number): boolean {
    const { sequence } = packet;
    // Sequence numbers show a jump better than this clock could.
    if (packet.payloadType === PayloadType.messages && packet.packetId === PacketId.pa)
      this.clocks.feed(stream, bytes.readUInt32BE(packet.mmtpAt + 4), position);
    const last = this.last.get(stream);
    if (!last) {
      this.last.set(stream, { sequence, position });
      return true;
    }
    const step = (sequence - last.sequence) >>> 0;
    if (step > 1) {
      this.jumps = [{ kind: 'counter', from: last.position, lost: step - 1 }];
      this.drops[packetIdOf(stream)]++;
    }
    last.sequence = sequence;
    last.position = position;
    return step <= 1;
  }
}
