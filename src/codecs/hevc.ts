/** As much of H.265 as it takes to carry it: NAL units (annex B), their kinds (table 7-1), and the picture's size. */
import { unlessShort } from '../util/cursor.js';
import { BitReader } from './bits.js';

/** nal_unit_type (table 7-1). The types below `vps` are slices. */
export const NalType = {
  raslN: 8,
  raslR: 9,
  bla: 16,
  cra: 21,
  lastIrap: 23,
  vps: 32,
  sps: 33,
  delimiter: 35,
  filler: 38,
  prefixSei: 39,
} as const;
export const NAL_HEADER_SIZE = 2;
export const START_CODE = Buffer.of(0, 0, 1);
const FIRST_SLICE = 0x80;
/** Only so much of an SPS is read, since the picture's size always lies within it. */
const SPS_HEAD_SIZE = 200;

export interface VideoFormat {
  width: number;
  height: number;
  isProgressive: boolean;
}

/** The type of the NAL unit whose header is at `at`. */
export const nalTypeOf = (bytes: Buffer, at = 0): number => (bytes[at] >> 1) & 0x3f;

export const isSlice = (type: number): boolean => type < NalType.vps;

/** Whether the type is that of an intra random access point, where decoding can start. */
export const isIrap = (type: number): boolean => type >= NalType.bla && type <= NalType.lastIrap;

/** Whether a unit of this type starts the next access unit when it follows a picture's last slice (7.4.2.4.4). */
export const mayStartAccessUnit = (type: number): boolean =>
  type <= NalType.delimiter ||
  type === NalType.prefixSei ||
  (type >= 41 && type <= 44) ||
  (type >= 48 && type <= 55);

/** Whether the NAL unit at `at` is the first slice of a picture. */
export const isFirstSlice = (bytes: Buffer, at = 0): boolean =>
  isSlice(nalTypeOf(bytes, at)) && (bytes[at + NAL_HEADER_SIZE] & FIRST_SLICE) !== 0;

/** Whether it is the first slice of a picture of the base layer. */
export const startsPicture = (nal: Buffer): boolean =>
  isFirstSlice(nal) && (nal.readUInt16BE() & 0x1f8) === 0;

/** An access unit delimiter (7.3.2.5). `layer` is nuh_temporal_id_plus1. */
export const delimiterOf = (layer: number): Buffer => Buffer.of(NalType.delimiter << 1, layer, 0x50);

/** The NAL units of one access unit. A delimiter comes first, since receivers tell pictures apart by it. */
export function nalUnitsOf(bytes: Buffer): Buffer[] {
  const units: Buffer[] = [];
  for (let at = bytes.indexOf(START_CODE); at >= 0;) {
    const start = at + START_CODE.length;
    at = bytes.indexOf(START_CODE, start);
    let end = at < 0 ? bytes.length : at;
    while (end > start && bytes[end - 1] === 0) end--;
    if (end - start >= NAL_HEADER_SIZE) units.push(bytes.subarray(start, end));
  }
  return units.length === 0 || nalTypeOf(units[0]) === NalType.delimiter ? units : [delimiterOf(1), ...units];
}

/** From the sequence parameter set among `units`, if there is one (7.3.2.2 and 7.3.3). */
export function videoFormatOf(units: readonly Buffer[]): VideoFormat | undefined {
  const sps = units.find((nal) => nalTypeOf(nal) === NalType.sps)?.subarray(NAL_HEADER_SIZE, SPS_HEAD_SIZE);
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
  filler.set([NalType.filler << 1, units.find(startsPicture)?.[1] ?? 1]);
  return filler.fill(0x80, filler.length - 1);
}
