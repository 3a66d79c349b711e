/** AAC frames as broadcasts carry them (ISO/IEC 13818-7 6.2). */
import { PCR_HZ } from '../mpegts/constants.js';

const HEADER_SIZE = 7;
const SAMPLES_A_FRAME = 1024;
const SAMPLING_RATES = [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000];

export interface AacFormat {
  rateIndex: number;
  /** channel_configuration: 0 for dual mono, 1, 2, or 6 for 5.1. */
  channels: number;
}

export const STEREO_48K: AacFormat = { rateIndex: 3, channels: 2 };

/** A raw_data_block in which every band is zero, by channel_configuration. */
const SILENT_BLOCKS: Partial<Record<number, string>> = {
  1: '01182007',
  2: '211004608c1c',
  6: '011820010880230460231004608c0c230000e0',
};

export const frameTicks = ({ rateIndex }: AacFormat): number =>
  (SAMPLES_A_FRAME * PCR_HZ) / SAMPLING_RATES[rateIndex];

/** In stereo, unless the format is mono or 5.1. */
export function silentFrame({ rateIndex, channels }: AacFormat): Buffer {
  const block = SILENT_BLOCKS[channels];
  if (block === undefined) return silentFrame({ rateIndex, channels: STEREO_48K.channels });
  const size = HEADER_SIZE + block.length / 2;
  const lowComplexity = 0x40;
  const header = [
    0xff,
    0xf9,
    lowComplexity | (rateIndex << 2) | (channels >> 2),
    channels << 6,
    size >> 3,
    (size << 5) | 0x1f,
    0xfc,
  ];
  return Buffer.concat([Buffer.from(header), Buffer.from(block, 'hex')]);
}

/** Zero if no frame starts here. */
function frameSizeAt(bytes: Buffer, at: number): number {
  const isHeader =
    bytes[at] === 0xff &&
    (bytes[at + 1] & 0xf6) === 0xf0 &&
    ((bytes[at + 2] >> 2) & 15) < SAMPLING_RATES.length;
  const size = isHeader ? (bytes.readUIntBE(at + 3, 3) >> 5) & 0x1fff : 0;
  return size > HEADER_SIZE ? size : 0;
}

/** `count` whole frames lie from `start` to `end`. Behind them is the head of another, or nothing. */
export interface Frames {
  start: number;
  end: number;
  count: number;
  format: AacFormat;
}

/** Finds the first row of frames that runs to the end of `bytes`. A PES need not begin or end with a frame. */
export function findFrames(bytes: Buffer): Frames | undefined {
  const lastStart = bytes.length - HEADER_SIZE;
  for (
    let start = bytes.indexOf(0xff);
    start >= 0 && start <= lastStart;
    start = bytes.indexOf(0xff, start + 1)
  ) {
    let end = start;
    let count = 0;
    let size = 0;
    while (end <= lastStart && (size = frameSizeAt(bytes, end)) > 0 && end + size <= bytes.length) {
      end += size;
      count++;
    }
    // A lone header amid other bytes may be chance.
    if (size === 0 || (count === 0 && start > 0)) continue;
    const format = {
      rateIndex: (bytes[start + 2] >> 2) & 15,
      channels: (bytes.readUInt16BE(start + 2) >> 6) & 7,
    };
    return { start, end, count, format };
  }
  return undefined;
}
