/** The packets of a recording that tell the time. */
import { AnyFramer } from '../../io/any-framer.js';
import { storedSize } from '../../io/packet-reader.js';
import { PayloadType, PacketId } from '../../mmt/constants.js';
import { TLV_FORMAT, TlvPacket } from '../../mmt/packet.js';
import { TRANSPORT_ERROR } from '../../mpegts/constants.js';
import { pcrOf, pidOf } from '../../mpegts/packet.js';
import { MMTP_SCALE, PCR_SCALE, secondsBetween, type ClockScale } from '../../mpegts/clock.js';

export interface ClockSample {
  offset: number;
  /** Whose clock it is. On MMT/TLV, the context of compressed IP. */
  pid: number;
  ticks: number;
  scale: ClockScale;
}

/** The seconds between two samples, or Infinity if they are of different clocks. */
export function stepOf(from: ClockSample, to: ClockSample): number {
  return from.pid === to.pid ? secondsBetween(from.ticks, to.ticks, to.scale) : Infinity;
}

function tsSample(bytes: Buffer, at: number): Omit<ClockSample, 'offset'> | undefined {
  const ticks = bytes[at + 1] & TRANSPORT_ERROR ? undefined : pcrOf(bytes, at);
  return ticks === undefined ? undefined : { pid: pidOf(bytes, at), ticks, scale: PCR_SCALE };
}

/** As in the viewer's clock, the PA message on packet_id 0 counts. */
function tlvSample(bytes: Buffer, at: number, packet: TlvPacket): Omit<ClockSample, 'offset'> | undefined {
  return packet.read(bytes, at) &&
    packet.payloadType === PayloadType.messages &&
    packet.packetId === PacketId.pa
    ? { pid: packet.contextId, ticks: bytes.readUInt32BE(packet.mmtpAt + 4), scale: MMTP_SCALE }
    : undefined;
}

/** `bytes` lie at `offset` of the recording. */
export function clockSamplesIn(bytes: Buffer, offset: number): ClockSample[] {
  const samples = [] as ClockSample[];
  const packet = new TlvPacket();
  new AnyFramer().frame(bytes, 0, bytes.length, 'end', (start, end, format) => {
    for (let at = start; at < end; at += storedSize(bytes, at, format)) {
      const sample =
        format === TLV_FORMAT ? tlvSample(bytes, at, packet) : tsSample(bytes, at + format.prefix);
      if (sample) samples.push({ ...sample, offset: offset + at });
    }
  });
  return samples;
}
