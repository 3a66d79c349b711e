/** As much of H.265 as it takes to carry it: NAL units (annex B), their kinds (table 7-1), and the picture's size. */
import { unlessShort } from '../util/cursor.js';
import { BitReader } from './bits.js';
import type { PictureFormat } from '../../card-emulator/headend/mmt/track.js';

const NalType = { firstKey: 16, lastKey: 23, lastSlice: 31, sps: 33, delimiter: 35 } as const;
const START_CODE = Buffer.of(0, 0, 1);
const DELIMITER = Buffer.of(NalType.delimiter << 1, 1, 0x50);
/** The size comes before this byte of any SPS. */
const SPS_HEAD_SIZE = 200;

const typeOf = (nal: Buffer): number => (nal[0] >> 1) & 0x3f;

export const isKeySlice = (nal: Buffer): boolean =>
  typeOf(nal) >= NalType.firstKey && typeOf(nal) <= NalType.lastKey;

/** Whether it is the first slice of a picture of the base layer. */
export const startsPicture = (nal: Buffer): boolean =>
  typeOf(nal) <= NalType.lastSlice && (nal.readUInt16BE() & 0x1f8) === 0 && nal[2] >= 0x80;

/** The NAL units of one access unit. A delimiter comes first, since receivers tell pictures apart by it. */
export function nalUnitsOf(bytes: Buffer): Buffer[] {
  const units: Buffer[] = [];
  for (let at = bytes.indexOf(START_CODE); at >= 0;) {
    const start = at + START_CODE.length;
    at = bytes.indexOf(START_CODE, start);
    let end = at < 0 ? bytes.length : at;
    while (end > start && bytes[end - 1] === 0) end--;
    if (end - start >= 2) units.push(bytes.subarray(start, end));
  }
  return units.length === 0 || typeOf(units[0]) === NalType.delimiter ? units : [DELIMITER, ...units];
}

/** From the sequence parameter set among `units`, if there is one (7.3.2.2 and 7.3.3). */
export function pictureFormatOf(units: readonly Buffer[]): PictureFormat | undefined {
  const sps = units.find((nal) => typeOf(nal) === NalType.sps)?.subarray(2, SPS_HEAD_SIZE);
  if (!sps) return undefined;
  const bits = new BitReader(sps.filter((byte, at) => byte !== 3 || sps[at - 1] !== 0 || sps[at - 2] !== 0));
  return unlessShort(() => {
    const subLayers = (bits.take(8) >> 1) & 7;
    bits.take(41);
    const isProgressive = bits.take(1) === 0;
    bits.take(54);
    const present = Array.from({ length: subLayers > 0 ? 8 : 0 }, () => bits.take(2)).slice(0, subLayers);
    for (const flags of present) bits.take((flags & 2 ? 88 : 0) + (flags & 1 ? 8 : 0));
    bits.expGolomb();
    if (bits.expGolomb() === 3) bits.take(1);
    return { width: bits.expGolomb(), height: bits.expGolomb(), isProgressive };
  });
}

/** Filler data (7.3.2.8) of `size` bytes, for the temporal layer of the picture in `units`. Decoders skip it. */
export function fillerFor(units: readonly Buffer[], size: number): Buffer {
  const filler = Buffer.alloc(Math.max(3, size), 0xff);
  filler.set([38 << 1, units.find(startsPicture)?.[1] ?? 1]);
  return filler.fill(0x80, filler.length - 1);
}
