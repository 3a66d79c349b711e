/** AAC from a transport stream, in ADTS or LOAS, as the AudioMuxElements that MMT carries (ISO/IEC 14496-3 1.7). */
import { unlessShort } from '../../../src/util/cursor.js';
import { BitReader, packBits, type BitField } from '../../../src/codecs/bits.js';
import { unusualSound } from './refusals.js';
import type { SoundFormat } from './track.js';

export const SAMPLES_A_FRAME = 1024;
const SAMPLING_RATES = [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000];
const ADTS_HEADER_SIZE = 7;
const LOAS_HEADER_SIZE = 3;

export interface AacFrame {
  element: Buffer;
  /** Absent where the frame relies on the configuration of an earlier one. */
  format: SoundFormat | undefined;
}

/** How frames lie in a stream. */
export interface AacSyntax {
  headerSize: number;
  /** Zero if no frame starts here. */
  sizeAt(bytes: Buffer, at: number): number;
  read(frame: Buffer): AacFrame;
}

/** A program_config_element with two single channels in front (4.4.1.1). */
const dualMono = (profile: number, rateIndex: number): BitField[] => [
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

export const ADTS: AacSyntax = {
  headerSize: ADTS_HEADER_SIZE,
  sizeAt(bytes, at) {
    const isHeader =
      (bytes.readUInt16BE(at) & 0xfff6) === 0xfff0 && ((bytes[at + 2] >> 2) & 15) < SAMPLING_RATES.length;
    const size = isHeader ? (bytes.readUIntBE(at + 3, 3) >> 5) & 0x1fff : 0;
    return size > ADTS_HEADER_SIZE + 2 ? size : 0;
  },
  read(frame) {
    const profile = frame[2] >> 6;
    const rateIndex = (frame[2] >> 2) & 15;
    const channels = (frame.readUInt16BE(2) >> 6) & 7;
    const block = withoutDualMonoConfig(frame.subarray(ADTS_HEADER_SIZE + (frame[1] & 1 ? 0 : 2)));
    const hasOneBlock = (frame[6] & 3) === 0;
    const startsWithSingleChannel = block[0] >> 5 === 0;
    if (!hasOneBlock || (channels === 0 && !startsWithSingleChannel)) throw unusualSound();
    const fields: BitField[] = [
      // A StreamMuxConfig of version 0, with one subframe, programme and layer
      [0x2000, 16],
      [((profile + 1) << 11) | (rateIndex << 7) | (channels << 3), 16],
      ...(channels === 0 ? dualMono(profile, rateIndex) : []),
      // frameLengthType 0, latmBufferFullness 0xFF, no other data and no CRC
      [0xff << 2, 13],
      ...Array.from({ length: Math.floor(block.length / 255) }, (): BitField => [255, 8]),
      [block.length % 255, 8],
    ];
    return {
      element: packBits(fields, block),
      format: { samplingRate: SAMPLING_RATES[rateIndex], channels },
    };
  },
};

function readMuxConfig(bits: BitReader): SoundFormat | undefined {
  const skipValue = (): number => bits.take(8 * (bits.take(2) + 1));
  if (bits.take(1) === 1) return undefined;
  const version = bits.take(1);
  if (version === 1 && bits.take(1) === 0) skipValue();
  if ((bits.take(14) & 0x1fff) !== 0) throw unusualSound();
  if (version === 1) skipValue();
  if (bits.take(5) === 31) bits.take(6);
  const samplingRate = SAMPLING_RATES.at(bits.take(4));
  if (samplingRate === undefined) throw unusualSound();
  return { samplingRate, channels: bits.take(4) };
}

export const LOAS: AacSyntax = {
  headerSize: LOAS_HEADER_SIZE,
  sizeAt(bytes, at) {
    const header = bytes.readUIntBE(at, LOAS_HEADER_SIZE);
    return header >> 13 === 0x2b7 && header & 0x1fff ? LOAS_HEADER_SIZE + (header & 0x1fff) : 0;
  },
  read(frame) {
    const element = frame.subarray(LOAS_HEADER_SIZE);
    return { element, format: unlessShort(() => readMuxConfig(new BitReader(element))) };
  },
};

/** The whole frames in `bytes`, each with its place, and the head of the next. A PES need not begin or end with a frame. */
export function splitFrames(
  syntax: AacSyntax,
  bytes: Buffer,
): { frames: (AacFrame & { at: number })[]; rest: Buffer } {
  const frames: (AacFrame & { at: number })[] = [];
  const hasHeader = (at: number): boolean => at + syntax.headerSize <= bytes.length;
  let at = 0;
  let isInStep = true;
  while (hasHeader(at)) {
    const end = at + syntax.sizeAt(bytes, at);
    if (end > bytes.length && isInStep) break;
    // A lone header amid other bytes may be chance.
    isInStep =
      end > at && (hasHeader(end) ? syntax.sizeAt(bytes, end) > 0 : isInStep || end === bytes.length);
    if (isInStep) frames.push({ ...syntax.read(bytes.subarray(at, end)), at });
    at = isInStep ? end : at + 1;
  }
  return { frames, rest: bytes.subarray(at) };
}
