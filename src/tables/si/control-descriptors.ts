/** The descriptors that say who may watch or copy what (STD-B25 4.7, STD-B10 part 2). */
import { PID_MASK } from '../../mpegts/constants.js';
import { Cursor } from '../../util/cursor.js';
import type { FieldReader } from '../field-reader.js';

/** A descriptor that says who may watch or copy what. `type` tells the kinds apart. */
export type ControlDescriptor =
  | ({ type: 'ca' } & CaDescriptor)
  | ({ type: 'conditionalPlayback' } & CaDescriptor)
  | ({ type: 'accessControl' } & AccessControl)
  | ({ type: 'caEmmTs' } & CaEmmTs)
  | ({ type: 'caContractInfo' } & CaContractInfo)
  | ({ type: 'caService' } & CaService)
  | ({ type: 'copyControl' } & CopyControl)
  | ({ type: 'contentAvailability' } & ContentAvailability)
  | ({ type: 'parentalRating' } & ParentalRating)
  | ({ type: 'emergency' } & EmergencyInformation)
  | ({ type: 'linkage' } & Linkage)
  | ({ type: 'scrambling' } & ScramblingMethod);

/** Says where the ECMs (in a PMT) or the EMMs (in the CAT) of one conditional access system are. */
export interface CaDescriptor {
  /** The system. That of B-CAS is 5. */
  caSystemId: number;
  /** Their PID, or in MMT their packet_id. */
  pid: number;
  /** The rest of the descriptor, in hex. */
  privateData: string;
}

export function readCaDescriptor(fields: FieldReader): CaDescriptor {
  return { caSystemId: fields.uint16(), pid: fields.uint16() & PID_MASK, privateData: fields.hex() };
}

/** The access control descriptor, which a CA descriptor may give way to. */
interface AccessControl extends CaDescriptor {
  /** The path by which the ECMs or EMMs come. 7 is the broadcast itself. */
  transmissionType: number;
}

export function readAccessControl(fields: FieldReader): AccessControl {
  const caSystemId = fields.uint16();
  const word = fields.uint16();
  return { caSystemId, transmissionType: word >> 13, pid: word & PID_MASK, privateData: fields.hex() };
}

/** Says that the EMMs of a system are sent on one particular stream. */
interface CaEmmTs {
  /** The conditional access system that it belongs to. */
  caSystemId: number;
  /** The stream that has the EMMs. */
  transportStreamId: number;
  /** The network of that stream. */
  originalNetworkId: number;
  /** How long a receiver on standby should listen to it. */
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

/** What a card needs in order to say whether a service or a programme may be watched. */
interface CaContractInfo {
  /** The conditional access system that it belongs to. */
  caSystemId: number;
  /** The unit of billing. */
  caUnitId: number;
  /** The streams that belong to that unit. */
  componentTags: number[];
  /** The data for the card, in hex. */
  contractInfo: string;
  /** The name of the fee. */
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

/** Says on which services a broadcaster's automatic messages appear. */
interface CaService {
  /** The conditional access system that it belongs to. */
  caSystemId: number;
  /** The broadcaster's number in that system. */
  broadcaster: number;
  /** The days of grace before the messages start. 255 says that they do not start yet. */
  messageControl: number;
  /** The services that show them. */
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

/** What may be copied of a programme, or of one of its streams. */
interface CopyRule {
  /** 0 allows any copy, 1 leaves it to the operator, 2 allows one generation, and 3 allows none. */
  recordingControl: number;
  /** Four bits that the operator defines. */
  userDefined: number;
  /** The highest bit rate, in units of 1/4 Mbit/s. Null if it is not given. */
  maximumBitrate: number | null;
}

function copyRule(flags: number, cursor: Cursor): CopyRule {
  return {
    recordingControl: flags >> 6,
    userDefined: flags & 0x0f,
    maximumBitrate: flags & 0x20 ? cursor.uint8() : null,
  };
}

/** The digital copy control descriptor. */
interface CopyControl extends CopyRule {
  /** The streams that have rules of their own, each by its component tag. */
  components: ({ componentTag: number } & CopyRule)[];
}

export function readCopyControl(fields: FieldReader): CopyControl {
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

/** Limits on recording and output, beside those of copy control. A true stands for a bit that is 1. */
interface ContentAvailability {
  /** copy_restriction_mode, which chooses how the number of copies is limited. */
  copyRestrictionMode: boolean;
  /** True if the resolution of the video output need not be limited. */
  imageConstraintToken: boolean;
  /** False if a programme that may not be copied may still be kept for a while. */
  retentionMode: boolean;
  /** The code of how long that is, from 0 for no limit to 7 for an hour and a half. */
  retentionState: number;
  /** True if digital output need not be protected. */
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

/** In Brazil the low four bits of a rating give the age, and the high four give the reason for it. */
const BRAZILIAN_AGES = [null, null, 10, 12, 14, 16, 18];

function minimumAgeOf(country: string, rating: number): number | null {
  if (country.toUpperCase() === 'BRA') return BRAZILIAN_AGES.at(rating & 0x0f) ?? null;
  // Japanese broadcasters carry the rule on to 0x11, for 20 years.
  return rating >= 1 && rating <= 0x11 ? rating + 3 : null;
}

/** The age from which a programme is suitable. */
interface ParentalRating {
  /** For each country, by its three letters: the rating as it is sent, and the age that this means, if any. */
  ratings: { country: string; rating: number; minimumAge: number | null }[];
}

export function readParentalRating(fields: FieldReader): ParentalRating {
  return {
    ratings: fields.each(() => {
      const country = fields.code();
      const rating = fields.uint8();
      return { country, rating, minimumAge: minimumAgeOf(country, rating) };
    }),
  };
}

/** The emergency information descriptor. */
interface EmergencyInformation {
  /** For each service: whether its warning is on air, its class (0 for the first, 1 for the second), and its areas. */
  warnings: { serviceId: number; started: boolean; signalLevel: number; areaCodes: number[] }[];
}

export function readEmergency(fields: FieldReader): EmergencyInformation {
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

/** Points to another service that has more to offer. */
interface Linkage {
  /** The stream of that service. */
  transportStreamId: number;
  /** The network of that stream. */
  originalNetworkId: number;
  /** The service. */
  serviceId: number;
  /** The code of what it offers (STD-B10 part 2, 6.2.8). */
  linkageType: number;
  /** The rest of the descriptor, in hex. */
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

/** Names the cipher of a stream that does not use MULTI2. */
export interface ScramblingMethod {
  /** 1 is AES, and 2 is Camellia. */
  mode: number;
  /** Only in MMT: the layer that is scrambled. */
  layer?: 'mmtp' | 'ip';
}

export function readScrambling(fields: FieldReader): ScramblingMethod {
  return { mode: fields.uint8() };
}
