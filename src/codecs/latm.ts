/** AAC as the AudioMuxElements that MMT carries, and the LOAS header that frames them in a TS (ISO/IEC 14496-3 1.7). */
import { message } from '../messages/message.js';
import { unlessShort } from '../util/cursor.js';
import { DirdError } from '../util/errors.js';
import { SAMPLING_RATES, type AacFormat } from './aac.js';
import { parseAdtsFrame } from './adts.js';
import { BitReader, packBits, type BitField } from './bits.js';

export const LOAS_HEADER_SIZE = 3;
/** The length in a LOAS header has 13 bits. */
export const LOAS_ELEMENT_LIMIT = 0x1fff;
const LOAS_SYNC = 0x2b7;

export interface LatmFrame {
  element: Buffer;
  /** It is absent where the frame relies on the configuration of an earlier one. */
  format: AacFormat | undefined;
}

const unusualLayout = (): DirdError => new DirdError(message('unusualAacLayout'));

/** The size of the LOAS frame whose header is at `at`, or 0 if none starts there. */
export function loasFrameSize(bytes: Buffer, at: number): number {
  const header = bytes.readUIntBE(at, LOAS_HEADER_SIZE);
  const size = header & LOAS_ELEMENT_LIMIT;
  return header >> 13 === LOAS_SYNC && size > 0 ? LOAS_HEADER_SIZE + size : 0;
}

/** Writes the header of an element of `size` bytes at the start of `bytes`. */
export function writeLoasHeader(bytes: Buffer, size: number): void {
  bytes.writeUIntBE((LOAS_SYNC << 13) | size, 0, LOAS_HEADER_SIZE);
}

/** Throws a DirdError if the frame has several programmes or layers, or a sampling rate that is not in the table. */
export function parseLoasFrame(frame: Buffer): LatmFrame {
  const element = frame.subarray(LOAS_HEADER_SIZE);
  return { element, format: unlessShort(() => readMuxConfig(new BitReader(element))) };
}

function readMuxConfig(bits: BitReader): AacFormat | undefined {
  const skipValue = (): number => bits.take(8 * (bits.take(2) + 1));
  if (bits.take(1) === 1) return undefined;
  const version = bits.take(1);
  if (version === 1 && bits.take(1) === 0) skipValue();
  if ((bits.take(14) & 0x1fff) !== 0) throw unusualLayout();
  if (version === 1) skipValue();
  if (bits.take(5) === 31) bits.take(6);
  const rateIndex = bits.take(4);
  if (rateIndex >= SAMPLING_RATES.length) throw unusualLayout();
  return { rateIndex, channels: bits.take(4) };
}

/** A program_config_element with two single channels in front (4.4.1.1). */
const dualMonoConfig = (profile: number, rateIndex: number): BitField[] => [
  [(profile << 4) | rateIndex, 10],
  [2, 4],
  [0, 10],
  [0, 10],
  [1, 10],
  [0, 12],
];

/** A frame may start with that same element, which moves to the configuration. Its seventh byte counts a comment. */
function withoutDualMonoConfig(block: Buffer): Buffer {
  const hasIt =
    block.length > 7 && block[0] >> 5 === 5 && (block[1] & 7) === 1 && block.readUInt32BE(2) >>> 1 === 1;
  return hasIt ? block.subarray(7 + block[6]) : block;
}

/** Throws a DirdError if the frame has several blocks, or a channel_configuration of 0 that is not dual mono. */
export function adtsToLatm(frame: Buffer): LatmFrame {
  const { profile, format, blockCount, data } = parseAdtsFrame(frame);
  const { rateIndex, channels } = format;
  const block = withoutDualMonoConfig(data);
  const startsWithSingleChannel = block[0] >> 5 === 0;
  if (blockCount > 1 || (channels === 0 && !startsWithSingleChannel)) throw unusualLayout();
  const fields: BitField[] = [
    // A StreamMuxConfig of version 0, with one subframe, programme and layer.
    [0x2000, 16],
    [((profile + 1) << 11) | (rateIndex << 7) | (channels << 3), 16],
    ...(channels === 0 ? dualMonoConfig(profile, rateIndex) : []),
    // frameLengthType 0, latmBufferFullness 0xFF, no other data and no CRC.
    [0xff << 2, 13],
    ...Array.from({ length: Math.floor(block.length / 255) }, (): BitField => [255, 8]),
    [block.length % 255, 8],
  ];
  return { element: packBits(fields, block), format };
}
