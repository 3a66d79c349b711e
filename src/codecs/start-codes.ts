/** Finds the headers of MPEG-2, H.264 and HEVC video by their start codes (ISO/IEC 13818-2 6.2.1; H.264 annex B). */
import { StreamType } from '../mpegts/constants.js';
import { NalType, START_CODE } from './hevc.js';

const MPEG2_SEQUENCE_HEADER = Buffer.of(...START_CODE, 0xb3);
const MPEG2_PICTURE_HEADER = Buffer.of(...START_CODE, 0x00);
const H264_SPS = 7;

function isSequenceHeader(streamType: number, code: number): boolean {
  if (streamType === StreamType.h264) return (code & 0x9f) === H264_SPS;
  if (streamType === StreamType.hevc) return code >> 1 === NalType.vps || code >> 1 === NalType.sps;
  return streamType <= StreamType.mpeg2Video && code === MPEG2_SEQUENCE_HEADER[3];
}

/** Whether a picture's first bytes hold the sequence header or parameter sets with which a decoder can begin. */
export function startsSequence(streamType: number, data: Buffer): boolean {
  for (let at = data.indexOf(START_CODE); at >= 0; at = data.indexOf(START_CODE, at + 3))
    if (isSequenceHeader(streamType, data[at + 3])) return true;
  return false;
}

/** Whether MPEG-2 video starts with the header of a picture, and so has no sequence header in front of that. */
export const startsWithMpeg2Picture = (data: Buffer): boolean =>
  data.subarray(0, MPEG2_PICTURE_HEADER.length).equals(MPEG2_PICTURE_HEADER);

/** Each picture of MPEG-2 video, with the headers that lead it. */
export function splitMpeg2Pictures(bytes: Buffer): Buffer[] {
  const starts = [0];
  let last = bytes.indexOf(MPEG2_PICTURE_HEADER);
  for (let next; (next = bytes.indexOf(MPEG2_PICTURE_HEADER, last + 1)) >= 0; last = next) {
    const sequence = bytes.subarray(last, next).indexOf(MPEG2_SEQUENCE_HEADER);
    starts.push(sequence < 0 ? next : last + sequence);
  }
  return starts.map((start, index) => bytes.subarray(start, starts.at(index + 1)));
}
