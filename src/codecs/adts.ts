/** AAC in ADTS frames, as transport streams carry it (ISO/IEC 13818-7 6.2). */
import { SAMPLING_RATES, STEREO_48K, type AacFormat } from './aac.js';

export const ADTS_HEADER_SIZE = 7;
export const ADTS_CRC_SIZE = 2;
const LOW_COMPLEXITY = 0x40;
/** The second byte of a header that has no CRC. Its ID bit tells the two standards apart. */
const SECOND_BYTES = { mpeg2: 0xf9, mpeg4: 0xf1 } as const;

/** A raw_data_block in which every band is zero, by channel_configuration. */
const SILENT_BLOCKS: Partial<Record<number, string>> = {
  1: '01182007',
  2: '211004608c1c',
  6: '011820010880230460231004608c0c230000e0',
};

/** A frame of the low complexity profile around one raw_data_block. */
export function buildAdtsFrame(
  { rateIndex, channels }: AacFormat,
  block: Buffer,
  standard: keyof typeof SECOND_BYTES = 'mpeg2',
): Buffer {
  const size = ADTS_HEADER_SIZE + block.length;
  const header = Buffer.of(
    0xff,
    SECOND_BYTES[standard],
    LOW_COMPLEXITY | (rateIndex << 2) | (channels >> 2),
    (channels << 6) | (size >> 11),
    size >> 3,
    (size << 5) | 0x1f,
    0xfc,
  );
  return Buffer.concat([header, block]);
}

/** A frame of silence. It is in stereo, unless the format is mono or 5.1. */
export function silentFrame(format: AacFormat): Buffer {
  const block = SILENT_BLOCKS[format.channels];
  return block === undefined
    ? silentFrame({ ...format, channels: STEREO_48K.channels })
    : buildAdtsFrame(format, Buffer.from(block, 'hex'));
}

const rateIndexAt = (bytes: Buffer, at: number): number => (bytes[at + 2] >> 2) & 15;

const formatAt = (bytes: Buffer, at: number): AacFormat => ({
  rateIndex: rateIndexAt(bytes, at),
  channels: (bytes.readUInt16BE(at + 2) >> 6) & 7,
});

/** The size of the frame whose header is at `at`, or 0 if none starts there. */
export function adtsFrameSize(bytes: Buffer, at: number): number {
  const isHeader =
    bytes[at] === 0xff && (bytes[at + 1] & 0xf6) === 0xf0 && rateIndexAt(bytes, at) < SAMPLING_RATES.length;
  const size = isHeader ? (bytes.readUIntBE(at + 3, 3) >> 5) & 0x1fff : 0;
  return size > ADTS_HEADER_SIZE ? size : 0;
}

/** `data` is what follows the header and its CRC: the frame's raw_data_blocks. */
export function parseAdtsFrame(frame: Buffer): {
  profile: number;
  format: AacFormat;
  blockCount: number;
  data: Buffer;
} {
  return {
    profile: frame[2] >> 6,
    format: formatAt(frame, 0),
    blockCount: (frame[6] & 3) + 1,
    data: frame.subarray(ADTS_HEADER_SIZE + (frame[1] & 1 ? 0 : ADTS_CRC_SIZE)),
  };
}

/** `count` whole frames lie from `start` to `end`. Behind them is the head of another, or nothing. */
export interface Frames {
  start: number;
  end: number;
  count: number;
  format: AacFormat;
}

/** Finds the first run of frames that lasts to the end of `bytes`. A PES need not begin or end with a frame. */
export function findFrames(bytes: Buffer): Frames | undefined {
  const lastStart = bytes.length - ADTS_HEADER_SIZE;
  for (
    let start = bytes.indexOf(0xff);
    start >= 0 && start <= lastStart;
    start = bytes.indexOf(0xff, start + 1)
  ) {
    let end = start;
    let count = 0;
    let size = 0;
    while (end <= lastStart && (size = adtsFrameSize(bytes, end)) > 0 && end + size <= bytes.length) {
      end += size;
      count++;
    }
    // A lone header amid other bytes may be chance.
    if (size === 0 || (count === 0 && start > 0)) continue;
    return { start, end, count, format: formatAt(bytes, start) };
  }
  return undefined;
}
