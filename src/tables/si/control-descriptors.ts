/** The descriptors that say who may watch or copy what (STD-B25 4.7, STD-B10 part 2). */
import { Cursor } from '../../util/cursor.js';
import type { FieldReader } from '../field-reader.js';

export interface Pointer {
  caSystemId: number;
  pid: number;
  privateData: string;
}

export function readPointer(fields: FieldReader): Pointer {
  return { caSystemId: fields.uint16(), pid: fields.uint16() & 0x1fff, privateData: fields.hex() };
}

export function readAccessControl(fields: FieldReader): Pointer & { transmissionType: number } {
  const caSystemId = fields.uint16();
  const word = fields.uint16();
  return { caSystemId, transmissionType: word >> 13, pid: word & 0x1fff, privateData: fields.hex() };
}

interface CaEmmTs {
  caSystemId: number;
  transportStreamId: number;
  originalNetworkId: number;
  powerSupplyMinutes: number;
}

/** Table 4-76 */
export function readCaEmmTs(fields: FieldReader): CaEmmTs {
  return {
    caSystemId: fields.uint16(),
    transportStreamId: fields.uint16(),
    originalNetworkId: fields.uint16(),
    powerSupplyMinutes: fields.uint8(),
  };
}

interface CaContractInfo {
  caSystemId: number;
  caUnitId: number;
  componentTags: number[];
  contractInfo: string;
  feeName: string;
}

/** Table 4-77 */
export function readCaContractInfo(fields: FieldReader): CaContractInfo {
  const caSystemId = fields.uint16();
  const unit = fields.uint8();
  return {
    caSystemId,
    caUnitId: unit >> 4,
    componentTags: fields.times(unit & 0x0f, () => fields.componentTag()),
    contractInfo: fields.hex(fields.counted()),
    feeName: fields.text(),
  };
}

interface CaService {
  caSystemId: number;
  broadcaster: number;
  messageControl: number;
  serviceIds: number[];
}

/** Table 4-78 */
export function readCaService(fields: FieldReader): CaService {
  return {
    caSystemId: fields.uint16(),
    broadcaster: fields.uint8(),
    messageControl: fields.uint8(),
    serviceIds: fields.each(() => fields.uint16()),
  };
}

interface CopyRule {
  /** 0 free, 1 up to the operator, 2 one generation, 3 never. */
  recordingControl: number;
  userDefined: number;
  /** In units of 1/4 Mbit/s. */
  maximumBitrate: number | null;
}

function copyRule(flags: number, cursor: Cursor): CopyRule {
  return {
    recordingControl: flags >> 6,
    userDefined: flags & 0x0f,
    maximumBitrate: flags & 0x20 ? cursor.uint8() : null,
  };
}

export function readCopyControl(
  fields: FieldReader,
): CopyRule & { components: ({ componentTag: number } & CopyRule)[] } {
  const flags = fields.uint8();
  const own = copyRule(flags, fields);
  const loop = fields.part(flags & 0x10 ? fields.counted() : Buffer.of());
  // In MMT a reserved byte follows a component's flags.
  const flagsSize = fields.isMmt ? 2 : 1;
  return {
    ...own,
    components: loop.each(() => ({
      componentTag: loop.componentTag(),
      ...copyRule(loop.take(flagsSize)[0], loop),
    })),
  };
}

interface ContentAvailability {
  copyRestrictionMode: boolean;
  imageConstraintToken: boolean;
  retentionMode: boolean;
  retentionState: number;
  encryptionMode: boolean;
}

export function readContentAvailability(fields: FieldReader): ContentAvailability {
  const first = fields.uint8();
  // MMT's content usage control descriptor has the low five bits in a second byte.
  const flags = fields.isMmt ? (first & 0xe0) | (fields.uint8() & 0x1f) : first;
  const bit = (mask: number): boolean => (flags & mask) !== 0;
  return {
    copyRestrictionMode: bit(0x40),
    imageConstraintToken: bit(0x20),
    retentionMode: bit(0x10),
    retentionState: (flags >> 1) & 7,
    encryptionMode: bit(1),
  };
}

/** By the low four bits, in Brazil. The others say why. */
const BRAZILIAN_AGES = [null, null, 10, 12, 14, 16, 18];

function minimumAgeOf(country: string, rating: number): number | null {
  if (country.toUpperCase() === 'BRA') return BRAZILIAN_AGES.at(rating & 0x0f) ?? null;
  // Japanese broadcasters carry the rule on to 0x11, for 20 years.
  return rating >= 1 && rating <= 0x11 ? rating + 3 : null;
}

export function readParentalRating(fields: FieldReader): {
  ratings: { country: string; rating: number; minimumAge: number | null }[];
} {
  return {
    ratings: fields.each(() => {
      const country = fields.code();
      const rating = fields.uint8();
      return { country, rating, minimumAge: minimumAgeOf(country, rating) };
    }),
  };
}

export function readEmergency(fields: FieldReader): {
  warnings: { serviceId: number; started: boolean; signalLevel: number; areaCodes: number[] }[];
} {
  return {
    warnings: fields.each(() => {
      const serviceId = fields.uint16();
      const flags = fields.uint8();
      const areas = new Cursor(fields.counted());
      return {
        serviceId,
        started: (flags & 0x80) !== 0,
        signalLevel: (flags >> 6) & 1,
        areaCodes: areas.each(() => areas.uint16() >> 4),
      };
    }),
  };
}

interface Linkage {
  transportStreamId: number;
  originalNetworkId: number;
  serviceId: number;
  linkageType: number;
  privateData: string;
}

export function readLinkage(fields: FieldReader): Linkage {
  return {
    transportStreamId: fields.uint16(),
    originalNetworkId: fields.uint16(),
    serviceId: fields.uint16(),
    linkageType: fields.uint8(),
    privateData: fields.hex(),
  };
}

export interface Scrambling {
  mode: number;
  /** Only in MMT. */
  layer?: 'mmtp' | 'ip';
}

export function readScrambling(fields: FieldReader): Scrambling {
  return { mode: fields.uint8() };
}
