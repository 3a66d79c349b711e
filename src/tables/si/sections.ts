/** The bodies of the tables of service information (STD-B10 part 2, 5.2). Undefined where the head is malformed. */
import { DIT_PID, TableId } from '../../mpegts/constants.js';
import { decodeDuration, decodeTime } from '../../util/broadcast-time.js';
import { Cursor, tryRead } from '../../util/cursor.js';
import { crc32 } from '../../mpegts/crc32.js';
import { parseDescriptors, readLoop, type Descriptor } from '../../mpegts/descriptors.js';

const LENGTH_MASK = 0x0fff;
const FREE_CA_MODE = 0x1000;

export interface Nit {
  descriptors: Descriptor[];
  transportStreams: { transportStreamId: number; originalNetworkId: number; descriptors: Descriptor[] }[];
}

export interface Bit {
  descriptors: Descriptor[];
  broadcasters: { broadcasterId: number; descriptors: Descriptor[] }[];
}

export interface SdtEntry {
  serviceId: number;
  hasSchedule: boolean;
  hasPresentFollowing: boolean;
  /** free_CA_mode: whether it is a pay service. */
  paid: boolean;
  descriptors: Descriptor[];
  /** The entry as it is in the section. */
  bytes: Buffer;
}

export interface EitEvent {
  eventId: number;
  /** Absent while it is not decided. */
  start: Date | undefined;
  seconds: number | undefined;
  paid: boolean;
  /** The descriptors, unparsed, since a week's schedule has a great many. */
  loop: Buffer;
  /** They are those of MMT-SI. */
  isMmt?: true;
}

export interface Eit {
  transportStreamId: number;
  networkId: number;
  /** The last section of this three-hour segment. */
  segmentLastSection: number;
  lastTableId: number;
  events: EitEvent[];
}

/** The selection information table, which a partial TS has in place of NIT, SDT and EIT. */
export interface Sit {
  descriptors: Descriptor[];
  services: { serviceId: number; loop: Buffer }[];
}

const loopBytes = (cursor: Cursor): Buffer => cursor.take(cursor.uint16() & LENGTH_MASK);
const loop = (cursor: Cursor): Descriptor[] => parseDescriptors(loopBytes(cursor));

export function parseNit(body: Buffer): Nit | undefined {
  return tryRead(body, (cursor) => ({
    descriptors: loop(cursor),
    transportStreams: new Cursor(loopBytes(cursor)).eachWhole((entry) => ({
      transportStreamId: entry.uint16(),
      originalNetworkId: entry.uint16(),
      descriptors: loop(entry),
    })),
  }));
}

export function parseBit(body: Buffer, parse = parseDescriptors): Bit | undefined {
  return tryRead(body, (cursor) => ({
    descriptors: parse(loopBytes(cursor)),
    broadcasters: cursor.eachWhole(() => ({
      broadcasterId: cursor.uint8(),
      descriptors: parse(loopBytes(cursor)),
    })),
  }));
}

/** original_network_id and a reserved byte. */
export const SDT_HEAD_SIZE = 3;

export function parseSdt(body: Buffer, parse = parseDescriptors): SdtEntry[] | undefined {
  return tryRead(body, (cursor) => {
    cursor.take(SDT_HEAD_SIZE);
    return cursor.eachWhole(() => {
      const start = body.length - cursor.remaining;
      const serviceId = cursor.uint16();
      const flags = cursor.uint8();
      const word = cursor.uint16();
      return {
        serviceId,
        hasSchedule: (flags & 2) !== 0,
        hasPresentFollowing: (flags & 1) !== 0,
        paid: (word & FREE_CA_MODE) !== 0,
        descriptors: parse(cursor.take(word & LENGTH_MASK)),
        bytes: body.subarray(start, body.length - cursor.remaining),
      };
    });
  });
}

export function parseEit(body: Buffer): Eit | undefined {
  return tryRead(body, (cursor) => ({
    transportStreamId: cursor.uint16(),
    networkId: cursor.uint16(),
    segmentLastSection: cursor.uint8(),
    lastTableId: cursor.uint8(),
    events: cursor.eachWhole(() => {
      const eventId = cursor.uint16();
      const start = decodeTime(cursor.take(5));
      const seconds = decodeDuration(cursor.take(3));
      const word = cursor.uint16();
      return {
        eventId,
        start,
        seconds,
        paid: (word & FREE_CA_MODE) !== 0,
        loop: cursor.take(word & LENGTH_MASK),
      };
    }),
  }));
}

export function parseSit(body: Buffer): Sit | undefined {
  return tryRead(body, (cursor) => ({
    descriptors: loop(cursor),
    services: cursor.eachWhole(() => ({ serviceId: cursor.uint16(), loop: loopBytes(cursor) })),
  }));
}

/** From a whole section, since TDT and TOT have the short form. Only the TOT has descriptors and a CRC. */
export function parseTimeTable(section: Buffer): { time: Date; descriptors: Descriptor[] } | undefined {
  const isIntact =
    section[0] === TableId.tdt ? section.length === 8 : section[0] === TableId.tot && crc32(section) === 0;
  const time = isIntact ? decodeTime(section.subarray(3, 8)) : undefined;
  return time && { time, descriptors: parseDescriptors(readLoop(section, 8)?.loop ?? Buffer.of()) };
}

/** The discontinuity information table: a partial TS says with it that it was paused or switched here. */
export function isDit(pid: number, section: Buffer): boolean {
  return pid === DIT_PID && section[0] === TableId.dit && section.length === 4;
}
