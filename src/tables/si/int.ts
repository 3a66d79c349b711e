/**
 * The IP/MAC notification table, which says what stream carries which IP addresses (MIC notice 233, table 20, and
 * annex 12 of table 21). The notice defines the location descriptor alone; the others are those of ETSI EN 301 192.
 */
import { sameBytes, toHex } from '../../util/bytes.js';
import { tryRead, type Cursor } from '../../util/cursor.js';
import { RecentMap } from '../../util/recent-map.js';
import { formatAddress } from '../../mmt/ip/packet.js';
import { TableId } from '../../mpegts/constants.js';
import type { Section } from '../../mpegts/section.js';
import { parseDescriptors, type Descriptor } from '../../mpegts/descriptors.js';
import { decodeAribText } from '../text/arib-text.js';
import { decodeLatinText, decodeUtf8Text } from '../text/plain-text.js';

const Tag = { name: 0x0c, provider: 0x0d, location: 0x13 } as const;
const UTF8_SELECTOR = 0x15;
const MAC_SIZE = 6;
/** Bounds what a damaged stream can make us keep. */
const SECTION_LIMIT = 64;

/** The component of a service that carries ULE packets. */
export interface StreamLocation {
  /** The network that delivers it. */
  networkId: number;
  /** The network that its stream comes from. */
  originalNetworkId: number;
  /** Its transport stream. */
  transportStreamId: number;
  /** Its service. */
  serviceId: number;
  /** The number by which the service's PMT refers to it. */
  componentTag: number;
}

/** Whom an entry is for. An address is followed by a slash and a prefix length or a mask. */
export type IntTarget =
  | { type: 'ip'; source?: string; destination: string }
  | { type: 'mac'; address: string }
  /** A descriptor that is unknown or malformed. Its data is in hex. */
  | { type: 'other'; tag: number; data: string };

/** A platform is one operator's set of IP streams. */
export interface IpPlatform {
  /** The number of the platform. */
  platformId: number;
  /** The code of what the table is for. 1 says where IP streams are. */
  actionType: number;
  /** The name of the platform. Null if the table gives none. */
  name: string | null;
  /** The name of its operator. Null if the table gives none. */
  provider: string | null;
  /** The streams that serve the whole platform. */
  locations: StreamLocation[];
  /** Which addresses are in which streams. An entry without targets is for every receiver. */
  entries: { targets: IntTarget[]; locations: StreamLocation[] }[];
}

const address = (cursor: Cursor, size: number): string =>
  size === MAC_SIZE ? toHex(cursor.take(size), ':').toLowerCase() : formatAddress(cursor.take(size));
const prefix = (cursor: Cursor, size: number): string => `${address(cursor, size)}/${cursor.uint8()}`;

function masked(cursor: Cursor, size: number): string[] {
  const mask = address(cursor, size);
  return cursor.each(() => `${address(cursor, size)}/${mask}`);
}

function readTargets(tag: number, cursor: Cursor): IntTarget[] | undefined {
  const size = tag === 0x09 || tag === 0x0f || tag === 0x10 ? 4 : 16;
  switch (tag) {
    case 0x07:
      return masked(cursor, MAC_SIZE).map((mac) => ({ type: 'mac', address: mac }));
    case 0x0e:
      return cursor.each(() => ({
        type: 'mac',
        address: cursor.times(2, () => address(cursor, MAC_SIZE)).join('-'),
      }));
    case 0x09:
    case 0x0a:
      return masked(cursor, size).map((destination) => ({ type: 'ip', destination }));
    case 0x0f:
    case 0x11:
      return cursor.each(() => ({ type: 'ip', destination: prefix(cursor, size) }));
    case 0x10:
    case 0x12:
      return cursor.each(() => ({
        type: 'ip',
        source: prefix(cursor, size),
        destination: prefix(cursor, size),
      }));
    default:
      return undefined;
  }
}

function targetsIn(descriptors: Descriptor[]): IntTarget[] {
  return descriptors.flatMap(
    ({ tag, data }) =>
      tryRead(data, (cursor) => readTargets(tag, cursor)) ?? [{ type: 'other', tag, data: toHex(data) }],
  );
}

function locationsIn(descriptors: Descriptor[]): StreamLocation[] {
  return descriptors
    .filter(({ tag, data }) => tag === Tag.location && data.length >= 9)
    .map(({ data }) => ({
      networkId: data.readUInt16BE(0),
      originalNetworkId: data.readUInt16BE(2),
      transportStreamId: data.readUInt16BE(4),
      serviceId: data.readUInt16BE(6),
      componentTag: data[8],
    }));
}

/** No source says how a Japanese name is coded. We take it to be as in the other tables. */
function nameIn(descriptors: Descriptor[], wanted: number): string | null {
  const data = descriptors.find(({ tag }) => tag === wanted)?.data;
  if (!data) return null;
  if (data[3] === UTF8_SELECTOR) return decodeUtf8Text(data.subarray(4));
  return (data.toString('latin1', 0, 3) === 'jpn' ? decodeAribText : decodeLatinText)(data.subarray(3));
}

/** One section. Undefined where a length runs past the end. */
export function parseIntSection({ tableIdExtension, body }: Section): IpPlatform | undefined {
  return tryRead(body, (cursor) => {
    const loop = (): Descriptor[] => parseDescriptors(cursor.take(cursor.uint16() & 0x0fff));
    const platformId = cursor.uint32() >>> 8;
    const descriptors = loop();
    return {
      platformId,
      actionType: tableIdExtension >> 8,
      name: nameIn(descriptors, Tag.name),
      provider: nameIn(descriptors, Tag.provider),
      locations: locationsIn(descriptors),
      entries: cursor.each(() => ({ targets: targetsIn(loop()), locations: locationsIn(loop()) })),
    };
  });
}

/** Follows the INTs of a stream as they change. */
export class IpPlatforms {
  /** By platform, action type and section number. */
  private readonly sections = new RecentMap<number, { body: Buffer; platform: IpPlatform }>(SECTION_LIMIT);

  /** Takes any section, and returns whether it changed a table. */
  accept(section: Section): boolean {
    const { tableId, tableIdExtension, sectionNumber, lastSectionNumber, body } = section;
    if (tableId !== TableId.int || !section.current || body.length < 3) return false;
    const first = (body.readUIntBE(0, 3) * 256 + (tableIdExtension >> 8)) * 256;
    let hasShrunk = false;
    for (const key of this.sections.keys())
      if (key > first + lastSectionNumber && key < first + 256) hasShrunk = this.sections.delete(key);
    const known = this.sections.get(first + sectionNumber);
    const platform = known && sameBytes(known.body, body) ? undefined : parseIntSection(section);
    if (platform) this.sections.set(first + sectionNumber, { body, platform });
    return hasShrunk || platform !== undefined;
  }

  /** Each with its sections joined. */
  get all(): IpPlatform[] {
    const platforms = new Map<number, IpPlatform>();
    for (const [key, { platform }] of [...this.sections].sort(([a], [b]) => a - b)) {
      const before = platforms.get(Math.floor(key / 256));
      // Every section may repeat the platform's own descriptors.
      const locations = [...(before?.locations ?? []), ...platform.locations];
      platforms.set(Math.floor(key / 256), {
        ...platform,
        name: before?.name ?? platform.name,
        provider: before?.provider ?? platform.provider,
        locations: [...new Map(locations.map((location) => [JSON.stringify(location), location])).values()],
        entries: [...(before?.entries ?? []), ...platform.entries],
      });
    }
    return [...platforms.values()];
  }
}
