/** MMT-SI and the AMT (MIC notice 233, tables 19 and 27 to 30). Undefined or left out where malformed. */
import { MessageId, MmtTableId, MmtTag } from './constants.js';
import { decodeTime } from '../util/broadcast-time.js';
import { Cursor, LayoutError, tryRead } from '../util/cursor.js';
import { hasGoodCrc, parseSection, sectionSize, type Section } from '../mpegts/section.js';
import { readLoop, type Descriptor } from '../mpegts/descriptors.js';

/** MMTP packets, in the table's own IP flow unless there is a destination `address`, in hex. */
export interface Location {
  packetId: number;
  address?: string;
}

export interface Asset {
  assetType: string;
  locations: Location[];
  descriptors: Descriptor[];
}

export interface MpTable {
  /** The low 16 bits of the package ID. */
  serviceId: number;
  descriptors: Descriptor[];
  assets: Asset[];
  /** Where MPT_descriptors_length lies in the table. */
  descriptorsAt: number;
}

/** A damaged section, of either form, is undefined. */
export type MmtMessage =
  | { type: 'pa' | 'ca'; tables: Buffer[] }
  | { type: 'section'; section: Section | undefined }
  | { type: 'time'; time: Date; descriptors: Descriptor[] };

const uint = (cursor: Cursor, size: number): number => cursor.take(size).readUIntBE(0, size);

/** The tag's range gives the size of the length field. */
function lengthSizeOf(tag: number): number {
  if (tag >= 0x7000 && tag < 0x8000) return 4;
  return tag === 0x0002 || (tag >= 0x4000 && tag < 0x7000) || tag >= 0xf000 ? 2 : 1;
}

export function parseMmtDescriptors(bytes: Buffer): Descriptor[] {
  const descriptors: Descriptor[] = [];
  tryRead(bytes, (cursor) =>
    cursor.each(() => {
      const tag = cursor.uint16();
      descriptors.push({ tag, data: cursor.take(uint(cursor, lengthSizeOf(tag))) });
    }),
  );
  return descriptors;
}

/** MMT_general_location_info. Undefined for a TS or a URL. */
export function readLocation(cursor: Cursor): Location | undefined {
  const type = cursor.uint8();
  if (type === 0) return { packetId: cursor.uint16() };
  if (type > 5) throw new LayoutError('an unknown location type');
  if (type > 2) return void cursor.take(type === 3 ? 6 : type === 4 ? 36 : cursor.uint8());
  const size = type === 1 ? 4 : 16;
  const address = cursor.take(2 * size + 2).toString('hex', size, 2 * size);
  return { address, packetId: cursor.uint16() };
}

const readServiceId = (cursor: Cursor): number =>
  cursor.counted().reduce((low, byte) => ((low << 8) | byte) & 0xffff, 0);

function readAsset(cursor: Cursor): Asset {
  cursor.take(5);
  cursor.counted();
  const assetType = cursor
    .take(4)
    .toString('latin1')
    .replace(/[^ -~]/g, '?');
  const hasClock = cursor.uint8() & 1;
  if (hasClock && cursor.uint16() & 1) cursor.take(4);
  const locations = Array.from({ length: cursor.uint8() }, () => readLocation(cursor) ?? []).flat();
  return { assetType, locations, descriptors: parseMmtDescriptors(cursor.take(cursor.uint16())) };
}

export function parseMpTable(table: Buffer): MpTable | undefined {
  if (table[0] < MmtTableId.firstMp || table[0] > MmtTableId.completeMp) return undefined;
  return tryRead(table, (cursor) => {
    cursor.take(5);
    const serviceId = readServiceId(cursor);
    const descriptorsAt = table.length - cursor.remaining;
    const descriptors = parseMmtDescriptors(cursor.take(cursor.uint16()));
    return {
      serviceId,
      descriptorsAt,
      descriptors,
      assets: Array.from({ length: cursor.uint8() }, () => readAsset(cursor)),
    };
  });
}

/** The package list table: where each service's MP table is. The IP deliveries behind that are not broadcast. */
export function parsePlt(table: Buffer): { serviceId: number; location: Location | undefined }[] | undefined {
  if (table[0] !== MmtTableId.plt) return undefined;
  return tryRead(table, (cursor) =>
    cursor.times(cursor.take(5)[4], () => ({
      serviceId: readServiceId(cursor),
      location: readLocation(cursor),
    })),
  );
}

/** Each table has its own length, so a PA message's list of them, which may be empty, is not needed. */
function readTables(bytes: Buffer): Buffer[] {
  return new Cursor(bytes).eachWhole((cursor) => {
    const start = bytes.length - cursor.remaining;
    cursor.take(cursor.take(4).readUInt16BE(2));
    return bytes.subarray(start, bytes.length - cursor.remaining);
  });
}

/** The MH-TOT is the only section of the short form. */
function timeIn(section: Buffer): MmtMessage | undefined {
  if (section[0] !== MmtTableId.tot) return undefined;
  const loop = readLoop(section, 8)?.loop;
  if (!loop || sectionSize(section, 0) !== section.length || !hasGoodCrc(section))
    return { type: 'section', section: undefined };
  const time = decodeTime(section.subarray(3, 8));
  return time && { type: 'time', time, descriptors: parseMmtDescriptors(loop) };
}

/** What it returns are views of `message`. */
export function parseMessage(message: Buffer, checkCrc = hasGoodCrc): MmtMessage | undefined {
  return tryRead(message, (cursor): MmtMessage | undefined => {
    const id = cursor.take(3).readUInt16BE();
    const content = new Cursor(cursor.take(uint(cursor, id === MessageId.pa ? 4 : 2)));
    if (id === MessageId.m2Section)
      return { type: 'section', section: parseSection(content.rest(), checkCrc) };
    if (id === MessageId.m2ShortSection) return timeIn(content.rest());
    if (id === MessageId.ca) return { type: 'ca', tables: readTables(content.rest()) };
    if (id !== MessageId.pa) return undefined;
    content.take(4 * content.uint8());
    return { type: 'pa', tables: readTables(content.rest()) };
  });
}

/** Descriptors 0x8004. */
export function accessControlsIn(
  descriptors: readonly Descriptor[],
): (Location & { caSystemId: number; privateData: Buffer })[] {
  return descriptors.flatMap(({ tag, data }) => {
    const control =
      tag === MmtTag.accessControl &&
      tryRead(data, (cursor) => {
        const caSystemId = cursor.uint16();
        const location = readLocation(cursor);
        return location && { caSystemId, ...location, privateData: cursor.rest() };
      });
    return control ? [control] : [];
  });
}

export function scramblerOf(data: Buffer): { layer: 'mmtp' | 'ip'; mode: number } {
  return { layer: data[0] >> 6 === 2 ? 'ip' : 'mmtp', mode: data[1] };
}

/** Descriptors 0x8005. */
export function scramblersIn(descriptors: readonly Descriptor[]): ReturnType<typeof scramblerOf>[] {
  return descriptors
    .filter(({ tag, data }) => tag === MmtTag.scrambler && data.length >= 2)
    .map(({ data }) => scramblerOf(data));
}

/** The IP flow that carries one service of a TLV stream. */
export interface AddressMapEntry {
  /** The service. */
  serviceId: number;
  /** The address that it is sent from, with a slash and a prefix length. */
  source: string;
  /** The address that it is sent to, with a slash and a prefix length. */
  destination: string;
}

export function parseAmt(body: Buffer): AddressMapEntry[] | undefined {
  return tryRead(body, (cursor) =>
    Array.from({ length: cursor.uint16() >> 6 }, () => {
      const serviceId = cursor.uint16();
      const word = cursor.uint16();
      const entry = new Cursor(cursor.take(word & 0x3ff));
      const address = (): string =>
        `${word & 0x8000 ? Array.from({ length: 8 }, () => entry.uint16().toString(16)).join(':') : entry.take(4).join('.')}/${entry.uint8()}`;
      return { serviceId, source: address(), destination: address() };
    }),
  );
}
