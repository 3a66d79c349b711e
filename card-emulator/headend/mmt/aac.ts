/** Cuts the AAC of a transport stream, in ADTS or LOAS, into the AudioMuxElements that MMT carries. */
import { ADTS_CRC_SIZE, ADTS_HEADER_SIZE, adtsFrameSize } from '../../../src/codecs/adts.js';
import {
  LOAS_HEADER_SIZE,
  adtsToLatm,
  loasFrameSize,
  parseLoasFrame,
  type LatmFrame,
} from '../../../src/codecs/latm.js';

/** How frames lie in a stream. */
export interface AacSyntax {
  headerSize: number;
  /** Zero if no frame starts here. */
  sizeAt(bytes: Buffer, at: number): number;
  read(frame: Buffer): LatmFrame;
}

export const ADTS: AacSyntax = {
  headerSize: ADTS_HEADER_SIZE,
  sizeAt(bytes, at) {
    const size = adtsFrameSize(bytes, at);
    return size > ADTS_HEADER_SIZE + ADTS_CRC_SIZE ? size : 0;
  },
  read: adtsToLatm,
};

export const LOAS: AacSyntax = { headerSize: LOAS_HEADER_SIZE, sizeAt: loasFrameSize, read: parseLoasFrame };

/** The whole frames in `bytes`, each with its place, and the head of the next. A PES need not begin or end with a frame. */
export function splitFrames(
  syntax: AacSyntax,
  bytes: Buffer,
): { frames: (LatmFrame & { at: number })[]; rest: Buffer } {
  const frames: (LatmFrame & { at: number })[] = [];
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
