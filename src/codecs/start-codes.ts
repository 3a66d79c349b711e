import { StreamType } from '../mpegts/constants.js';

const H264 = 0x1b;
const HEVC = 0x24;
const START_CODE = Buffer.of(0, 0, 1);

function isHeader(streamType: number, code: number): boolean {
  if (streamType === H264) return (code & 0x9f) === 7;
  if (streamType === HEVC) return code >> 1 === 32 || code >> 1 === 33;
  return streamType <= StreamType.mpeg2Video && code === 0xb3;
}

/** Whether a picture's first bytes hold the sequence header or parameter sets with which a decoder can begin. */
export function startsSequence(streamType: number, data: Buffer): boolean {
  for (let at = data.indexOf(START_CODE); at >= 0; at = data.indexOf(START_CODE, at + 3))
    if (isHeader(streamType, data[at + 3])) return true;
  return false;
}
