/** Every descriptor that dird decodes, by its tag. */
import { toHex } from '../util/bytes.js';
import { unlessShort } from '../util/cursor.js';
import { CUT_OFF, type Descriptor } from '../mpegts/descriptors.js';
import { FieldReader } from './field-reader.js';
import * as mmt from './mmt/descriptors.js';
import { MMT_REGION, REGIONS, type Region } from './region.js';
import * as control from './si/control-descriptors.js';
import * as network from './si/network-descriptors.js';
import * as programme from './si/programme-descriptors.js';
import * as stream from './si/stream-descriptors.js';

/** `isControl` marks those that say who may watch or copy what. */
const KINDS = {
  0x09: { type: 'ca', read: control.readCaDescriptor, isControl: true },
  0x0a: { type: 'languages', read: stream.readLanguages },
  0x40: { type: 'networkName', read: network.readName },
  0x41: { type: 'serviceList', read: network.readServiceList },
  0x42: { type: 'stuffing', read: network.readStuffing },
  0x43: { type: 'satelliteDelivery', read: network.readSatelliteDelivery },
  0x48: { type: 'service', read: network.readService },
  0x4a: { type: 'linkage', read: control.readLinkage, isControl: true },
  0x4d: { type: 'shortEvent', read: programme.readShortEvent },
  0x4e: { type: 'extendedEvent', read: programme.readExtendedEvent },
  0x50: { type: 'component', read: programme.readComponent },
  0x52: { type: 'streamIdentifier', read: stream.readStreamIdentifier },
  0x54: { type: 'content', read: programme.readContent },
  0x55: { type: 'parentalRating', read: control.readParentalRating, isControl: true },
  0x58: { type: 'localTimeOffset', read: network.readLocalTimeOffset },
  0x63: { type: 'partialStream', read: network.readPartialStream },
  0xc0: { type: 'hierarchicalTransmission', read: stream.readHierarchicalTransmission },
  0xc1: { type: 'copyControl', read: control.readCopyControl, isControl: true },
  0xc2: { type: 'networkIdentification', read: network.readNetworkIdentification },
  0xc3: { type: 'partialStreamTime', read: programme.readPartialStreamTime },
  0xc4: { type: 'audioComponent', read: programme.readAudioComponent },
  0xc7: { type: 'dataContent', read: programme.readDataContent },
  0xc8: { type: 'videoDecodeControl', read: stream.readVideoDecodeControl },
  0xca: { type: 'caEmmTs', read: control.readCaEmmTs, isControl: true },
  0xcb: { type: 'caContractInfo', read: control.readCaContractInfo, isControl: true },
  0xcc: { type: 'caService', read: control.readCaService, isControl: true },
  0xcd: { type: 'transportStream', read: network.readTransportStream },
  0xce: { type: 'extendedBroadcaster', read: network.readExtendedBroadcaster },
  0xcf: { type: 'logoTransmission', read: network.readLogoTransmission },
  0xd5: { type: 'series', read: programme.readSeries },
  0xd6: { type: 'eventGroup', read: programme.readEventGroup },
  0xd7: { type: 'siParameter', read: network.readSiParameter },
  0xd8: { type: 'broadcasterName', read: network.readName },
  0xd9: { type: 'componentGroup', read: programme.readComponentGroup },
  0xde: { type: 'contentAvailability', read: control.readContentAvailability, isControl: true },
  0xf5: { type: 'scrambling', read: control.readScrambling, isControl: true },
  0xf6: { type: 'accessControl', read: control.readAccessControl, isControl: true },
  0xf8: { type: 'conditionalPlayback', read: control.readCaDescriptor, isControl: true },
  0xfa: { type: 'terrestrialDelivery', read: network.readTerrestrialDelivery },
  0xfb: { type: 'partialReception', read: network.readPartialReception },
  0xfc: { type: 'emergency', read: control.readEmergency, isControl: true },
  0xfd: { type: 'dataComponent', read: stream.readDataComponent },
  0xfe: { type: 'systemManagement', read: network.readSystemManagement },
  // MMT-SI (STD-B60 table 4-10)
  0x8004: { type: 'ca', read: mmt.readAccessControl, isControl: true },
  0x8005: { type: 'scrambling', read: mmt.readScrambler, isControl: true },
  0x8007: { type: 'emergency', read: control.readEmergency, isControl: true },
  0x800c: { type: 'eventGroup', read: programme.readEventGroup },
  0x800d: { type: 'serviceList', read: network.readServiceList },
  0x8010: { type: 'component', read: mmt.readVideoComponent },
  0x8011: { type: 'streamIdentifier', read: stream.readStreamIdentifier },
  0x8012: { type: 'content', read: programme.readContent },
  0x8013: { type: 'parentalRating', read: control.readParentalRating, isControl: true },
  0x8014: { type: 'audioComponent', read: programme.readAudioComponent },
  0x8016: { type: 'series', read: programme.readSeries },
  0x8017: { type: 'siParameter', read: network.readSiParameter },
  0x8018: { type: 'broadcasterName', read: network.readName },
  0x8019: { type: 'service', read: network.readService },
  0x8020: { type: 'dataComponent', read: stream.readDataComponent },
  0x8023: { type: 'localTimeOffset', read: network.readLocalTimeOffset },
  0x8024: { type: 'componentGroup', read: programme.readComponentGroup },
  0x8025: { type: 'logoTransmission', read: network.readLogoTransmission },
  0x8038: { type: 'copyControl', read: control.readCopyControl, isControl: true },
  0x8039: { type: 'contentAvailability', read: control.readContentAvailability, isControl: true },
  0x803f: { type: 'dataContent', read: mmt.readMultimediaService },
  0x8041: { type: 'caContractInfo', read: control.readCaContractInfo, isControl: true },
  0x8042: { type: 'caService', read: control.readCaService, isControl: true },
  0xf000: { type: 'linkage', read: control.readLinkage, isControl: true },
  0xf001: { type: 'shortEvent', read: programme.readShortEvent },
  0xf002: { type: 'extendedEvent', read: programme.readExtendedEvent },
} as const;

/** The one tag that means something else in a TLV-NIT. */
const TLV_KIND = { tag: 0xcd, type: 'remoteControlKeys', read: mmt.readRemoteControlKeys } as const;

type Kind = (typeof KINDS)[keyof typeof KINDS] | typeof TLV_KIND;
type ControlKind = Extract<Kind, { isControl: true }>;
type ValueOf<Row> = Row extends Kind ? { type: Row['type'] } & ReturnType<Row['read']> : never;

export type { ControlDescriptor } from './si/control-descriptors.js';
export type DescriptorType = Kind['type'];
export type Decoded<Type extends DescriptorType> = ValueOf<Extract<Kind, { type: Type }>>;

/** A descriptor as `dird inspect --json` shows it. */
export interface DecodedDescriptor {
  /** Its kind, such as 'shortEvent'. One that is 'unknown' or 'damaged' has a `tag`, and its `bytes` in hex. */
  type: string;
  /** Its fields, which depend on `type`. */
  [field: string]: unknown;
}

function kindOf({ tag, isTlv }: Omit<Descriptor, 'data'>): Kind | undefined {
  return isTlv && tag === TLV_KIND.tag ? TLV_KIND : (KINDS as Partial<Record<number, Kind>>)[tag];
}

/** A descriptor of MMT/TLV is read as such in any region, so that one guide can hold both kinds. */
export function fieldsOf({ tag, data, isTlv }: Descriptor, region: Region): FieldReader {
  return new FieldReader(data, isTlv || tag > 0xff ? MMT_REGION : region);
}

export const KNOWN_TAGS = Object.keys(KINDS).map(Number);

/** In a TS. */
export function tagOf(type: DescriptorType): number {
  return Math.min(...KNOWN_TAGS.filter((tag) => kindOf({ tag })?.type === type));
}

export function typeOf(descriptor: Descriptor): DescriptorType | undefined {
  return kindOf(descriptor)?.type;
}

export function isControlDescriptor(descriptor: Descriptor): boolean {
  return 'isControl' in (kindOf(descriptor) ?? {});
}

function decodeKnown(descriptor: Descriptor, region: Region): ValueOf<Kind> | undefined {
  const kind = kindOf(descriptor);
  return (
    kind &&
    (unlessShort(() => Object.assign({ type: kind.type }, kind.read(fieldsOf(descriptor, region)))) as
      ValueOf<Kind> | undefined)
  );
}

/** One that is unknown or damaged is kept as bytes. */
export function decodeDescriptors(descriptors: readonly Descriptor[], region: Region): DecodedDescriptor[] {
  return descriptors.map((descriptor) => {
    const { tag, data } = descriptor;
    if (tag === CUT_OFF) return { type: 'damaged', tag: data[0], bytes: toHex(data.subarray(2)) };
    return (
      (decodeKnown(descriptor, region) as DecodedDescriptor | undefined) ?? {
        type: kindOf(descriptor) ? 'damaged' : 'unknown',
        tag,
        bytes: toHex(data),
      }
    );
  });
}

/** The descriptors of one type, without those that are damaged. */
export function descriptorsIn<Type extends DescriptorType>(
  type: Type,
  descriptors: readonly Descriptor[],
  region = REGIONS.japan,
): Decoded<Type>[] {
  const found: Decoded<Type>[] = [];
  for (const descriptor of descriptors) {
    const value = typeOf(descriptor) === type && decodeKnown(descriptor, region);
    if (value) found.push(value as Decoded<Type>);
  }
  return found;
}

export function firstIn<Type extends DescriptorType>(
  type: Type,
  descriptors: readonly Descriptor[],
  region?: Region,
): Decoded<Type> | undefined {
  return descriptorsIn(type, descriptors, region).at(0);
}

export function controlDescriptors(
  descriptors: readonly Descriptor[],
  region = REGIONS.japan,
): control.ControlDescriptor[] {
  return descriptors
    .filter(isControlDescriptor)
    .flatMap((descriptor) => (decodeKnown(descriptor, region) as ValueOf<ControlKind> | undefined) ?? []);
}
