/** The descriptors of networks, broadcasters, services and time, in NIT, BIT, SDT, SIT and TOT (STD-B10 part 2, 6.2). */
import type { FieldReader } from '../field-reader.js';
import { decodeUtf8Text } from '../text/plain-text.js';

const DVB_UTF8 = 0x15;

export function readName(fields: FieldReader): { name: string } {
  return { name: fields.text(fields.rest()) };
}

export function readService(fields: FieldReader): { serviceType: number; provider: string; name: string } {
  const serviceType = fields.uint8();
  const provider = fields.counted();
  const name = fields.counted();
  // ffmpeg writes ASCII, or UTF-8 behind DVB's selector, into any TS. As STD-B24's code that would read as kanji.
  if (provider.toString() === 'FFmpeg')
    return {
      serviceType,
      provider: 'FFmpeg',
      name: decodeUtf8Text(name.subarray(name[0] === DVB_UTF8 ? 1 : 0)),
    };
  return { serviceType, provider: fields.text(provider), name: fields.text(name) };
}

export function readServiceList(fields: FieldReader): {
  services: { serviceId: number; serviceType: number }[];
} {
  return { services: fields.each(() => ({ serviceId: fields.uint16(), serviceType: fields.uint8() })) };
}

export function readPartialReception(fields: FieldReader): { serviceIds: number[] } {
  return { serviceIds: fields.each(() => fields.uint16()) };
}

export function readTransportStream(fields: FieldReader): {
  remoteControlKey: number;
  name: string;
  transmissionTypes: { info: number; serviceIds: number[] }[];
} {
  const [remoteControlKey, lengths] = fields.take(2);
  return {
    remoteControlKey,
    name: fields.text(fields.take(lengths >> 2)),
    transmissionTypes: fields.times(lengths & 3, () => ({
      info: fields.uint8(),
      serviceIds: fields.times(fields.uint8(), () => fields.uint16()),
    })),
  };
}

export function readSystemManagement(fields: FieldReader): {
  broadcastingFlag: number;
  broadcastingIdentifier: number;
  additionalIdentification: number;
  additionalInfo: string;
} {
  const [first, additionalIdentification] = fields.take(2);
  return {
    broadcastingFlag: first >> 6,
    broadcastingIdentifier: first & 0x3f,
    additionalIdentification,
    additionalInfo: fields.hex(),
  };
}

export function readTerrestrialDelivery(fields: FieldReader): {
  areaCode: number;
  guardInterval: string;
  /** Modes 1 to 3 have 2k, 4k and 8k carriers. */
  mode: number | null;
  frequenciesHz: number[];
} {
  const word = fields.uint16();
  return {
    areaCode: word >> 4,
    guardInterval: `1/${32 >> ((word >> 2) & 3)}`,
    mode: (word & 3) === 3 ? null : (word & 3) + 1,
    frequenciesHz: fields.each(() => Math.floor((fields.uint16() * 1e6) / 7)),
  };
}

const POLARISATIONS = ['horizontal', 'vertical', 'left', 'right'] as const;

export function readSatelliteDelivery(fields: FieldReader): {
  frequencyHz: number;
  /** West is negative. */
  degreesEast: number;
  polarisation: (typeof POLARISATIONS)[number];
  modulation: number;
  symbolsASecond: number;
  innerFec: number;
} {
  const [frequency, tenthsOfDegree] = [4, 2].map((size) => fields.decimal(fields.take(size)));
  const flags = fields.uint8();
  const rate = fields.take(3);
  const last = fields.uint8();
  return {
    frequencyHz: frequency * 1e4,
    degreesEast: (flags & 0x80 ? tenthsOfDegree : 0 - tenthsOfDegree) / 10,
    polarisation: POLARISATIONS[(flags >> 5) & 3],
    modulation: flags & 0x1f,
    symbolsASecond: fields.decimal(Uint8Array.of(...rate, last & 0xf0)) * 10,
    innerFec: last & 0x0f,
  };
}

export function readSiParameter(fields: FieldReader): {
  version: number;
  updated: string;
  tables: { tableId: number; description: string }[];
} {
  return {
    version: fields.uint8(),
    updated: fields.day(),
    tables: fields.each(() => ({ tableId: fields.uint8(), description: fields.hex(fields.counted()) })),
  };
}

interface ExtendedBroadcaster {
  broadcasterType: number;
  terrestrialBroadcasterId: number | null;
  affiliations: number[];
  broadcasters: { originalNetworkId: number; broadcasterId: number }[];
  privateData: string;
}

export function readExtendedBroadcaster(fields: FieldReader): ExtendedBroadcaster {
  const broadcasterType = fields.uint8() >> 4;
  // Terrestrial television, and terrestrial radio
  const hasId = broadcasterType === 1 || broadcasterType === 2;
  const [terrestrialBroadcasterId, counts] = hasId ? [fields.uint16(), fields.uint8()] : [null, 0];
  return {
    broadcasterType,
    terrestrialBroadcasterId,
    affiliations: [...fields.take(counts >> 4)],
    broadcasters: fields.times(counts & 0x0f, () => ({
      originalNetworkId: fields.uint16(),
      broadcasterId: fields.uint8(),
    })),
    privateData: fields.hex(),
  };
}

const LogoType = { direct: 1, indirect: 2, text: 3 } as const;

export function readLogoTransmission(fields: FieldReader): {
  logoType: number;
  logoId: number | null;
  logoVersion: number | null;
  downloadDataId: number | null;
  text: string | null;
} {
  const logoType = fields.uint8();
  const isDirect = logoType === LogoType.direct;
  return {
    logoType,
    logoId: isDirect || logoType === LogoType.indirect ? fields.uint16() & 0x1ff : null,
    logoVersion: isDirect ? fields.uint16() & 0xfff : null,
    downloadDataId: isDirect ? fields.uint16() : null,
    text: logoType === LogoType.text ? fields.text(fields.rest()) : null,
  };
}

interface TimeOffset {
  country: string;
  regionId: number;
  offsetMinutes: number;
  changesAt: string | null;
  nextOffsetMinutes: number;
}

export function readLocalTimeOffset(fields: FieldReader): { offsets: TimeOffset[] } {
  return {
    offsets: fields.each(() => {
      const country = fields.code();
      const flags = fields.uint8();
      const offset = (): number => {
        const minutes = fields.decimal(fields.take(1)) * 60 + fields.decimal(fields.take(1));
        return flags & 1 ? 0 - minutes : minutes;
      };
      return {
        country,
        regionId: flags >> 2,
        offsetMinutes: offset(),
        changesAt: fields.time(),
        nextOffsetMinutes: offset(),
      };
    }),
  };
}

export function readNetworkIdentification(fields: FieldReader): {
  country: string;
  /** TB is terrestrial, and BS and CS are the satellites. */
  medium: string;
  networkId: number;
  privateData: string;
} {
  return {
    country: fields.code(),
    medium: fields.code(2),
    networkId: fields.uint16(),
    privateData: fields.hex(),
  };
}

/** The rates are in units of 400 bit/s, and all ones where they are not given. */
export function readPartialStream(fields: FieldReader): {
  peakRate: number;
  minimumSmoothingRate: number;
  maximumSmoothingBuffer: number;
} {
  const [peakRate, minimumSmoothingRate] = fields.times(2, () => fields.take(3).readUIntBE(0, 3) & 0x3fffff);
  return { peakRate, minimumSmoothingRate, maximumSmoothingBuffer: fields.uint16() & 0x3fff };
}

export function readStuffing(fields: FieldReader): { length: number } {
  return { length: fields.remaining };
}
