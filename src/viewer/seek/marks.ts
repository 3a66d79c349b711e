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

export interface Mark {
  offset: number;
  /** Whose clock it is. On MMT/TLV, the context of compressed IP. */
  pid: number;
  ticks: number;
  scale: typeof PCR;
}

/** In seconds. */
export function stepOf(from: Mark, to: Mark): number {
  const { hz, modulus } = to.scale;
  return from.pid === to.pid ? ((to.ticks - from.ticks + modulus) % modulus) / hz : Infinity;
}

function tsMark(bytes: Buffer, at: number): Omit<Mark, 'offset'> | undefined {
  const ticks = bytes[at + 1] & TRANSPORT_ERROR ? undefined : pcrOf(bytes, at);
  return ticks === undefined ? undefined : { pid: pidOf(bytes, at), ticks, scale: PCR };
}

/** As in the viewer's clock, the PA message on packet_id 0 counts. */
function tlvMark(bytes: Buffer, at: number, packet: TlvPacket): Omit<Mark, 'offset'> | undefined {
  return packet.read(bytes, at) && packet.payloadType === PayloadType.messages && packet.packetId === 0
    ? { pid: packet.contextId, ticks: bytes.readUInt32BE(packet.mmtpAt + 4), scale: NTP_SHORT }
    : undefined;
}

/** `bytes` lie at `offset` of the recording. */
export function marksIn(bytes: Buffer, offset: number): Mark[] {
  const marks = [] as Mark[];
  const packet = new TlvPacket();
  new AnyFramer().frame(bytes, 0, bytes.length, 'end', (start, end, format) => {
    for (let at = start; at < end; at += storedSize(bytes, at, format)) {
      const mark = format === TLV_FORMAT ? tlvMark(bytes, at, packet) : tsMark(bytes, at + format.prefix);
      if (mark) marks.push({ ...mark, offset: offset + at });
    }
  });
  return marks;
}
