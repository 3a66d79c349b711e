/** The packets of a recording that tell the time. */
import { AnyFramer } from '../../io/any-framer.js';
import { storedSize } from '../../io/packet-reader.js';
import { PayloadType } from '../../mmt/constants.js';
import { TLV_FORMAT, TlvPacket } from '../../mmt/packet.js';
import { PCR_HZ, PCR_MODULUS, TRANSPORT_ERROR } from '../../mpegts/constants.js';
import { pcrOf, pidOf } from '../../mpegts/packet.js';

const PCR = { hz: PCR_HZ, modulus: PCR_MODULUS };
/** The time stamp of an MMTP packet. */
const NTP_SHORT = { hz: 2 ** 16, modulus: 2 ** 32 };

export interface ClockSample {
  offset: number;
  /** Whose clock it is. On MMT/TLV, the context of compressed IP. */
  pid: number;
  ticks: number;
  scale: typeof PCR;
}

/** In seconds. */
export function stepOf(from: ClockSample, to: ClockSample): number {
  const { hz, modulus } = to.scale;
  return from.pid === to.pid ? ((to.ticks - from.ticks + modulus) % modulus) / hz : Infinity;
}

function tsSample(bytes: Buffer, at: number): Omit<ClockSample, 'offset'> | undefined {
  const ticks = bytes[at + 1] & TRANSPORT_ERROR ? undefined : pcrOf(bytes, at);
  return ticks === undefined ? undefined : { pid: pidOf(bytes, at), ticks, scale: PCR };
}

/** As in the viewer's clock, the PA message on packet_id 0 counts. */
function tlvSample(bytes: Buffer, at: number, packet: TlvPacket): Omit<ClockSample, 'offset'> | undefined {
  return packet.read(bytes, at) && packet.payloadType === PayloadType.messages && packet.packetId === 0
    ? { pid: packet.contextId, ticks: bytes.readUInt32BE(packet.mmtpAt + 4), scale: NTP_SHORT }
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
