import { RecentMap } from '../../../util/recent-map.js';
import { buildMmtp, inFlowOf, messagePayloads, withUdpChecksum } from '../../../mmt/mux.js';
import type { TlvPacket } from '../../../mmt/packet.js';

/** Of an MMTP header's flags, the reserved bit and RAP_flag stay. There is no packet counter, FEC or extension. */
const PLAIN_FLAGS = 0x05;
/** In the first byte of a signalling payload. */
const RESERVED_BITS = 0x3c;

/** Sends messages in packets of their own, numbered with no gap (MIC notice 233, table 9, annex 2). */
export class MessageWriter {
  private readonly sequences = new RecentMap<number, number>(4096);

  /** The packets take their flow, packet_id and time from `model`, which has been read at `start`. */
  packetsOf(message: Buffer, bytes: Buffer, start: number, model: TlvPacket, stream: number): Buffer[] {
    const { mmtpAt, packetId } = model;
    const flags = bytes[mmtpAt] & PLAIN_FLAGS;
    const timestamp = bytes.readUInt32BE(mmtpAt + 4);
    return messagePayloads(message, bytes[model.payloadAt] & RESERVED_BITS).map((payload) => {
      const sequence = this.sequences.get(stream) ?? model.sequence;
      this.sequences.set(stream, (sequence + 1) >>> 0);
      const mmtp = buildMmtp({ flags, type: bytes[mmtpAt + 1], packetId, timestamp, sequence }, payload);
      return withUdpChecksum(inFlowOf(bytes, start, model, mmtp));
    });
  }
}
