/** Sections of MMT-SI and TLV-SI become those of a transport stream, one for one (STD-B10 part 2, 5.2). */
import { encodeTime } from '../../../util/broadcast-time.js';
import { uint16Bytes } from '../../../util/bytes.js';
import { buildShortSection, buildSiSection, type Section } from '../../../mpegts/section.js';
import { descriptorsIn, type DescriptorType } from '../../../tables/descriptor-table.js';
import { buildDescriptors, buildLoop, type Descriptor } from '../../../mpegts/descriptors.js';
import { MmtTableId } from '../../../mmt/constants.js';
import { parseMmtDescriptors } from '../../../mmt/messages.js';
import { isMhEit, parseMhEit, parseMhSdt, parseTlvNit } from '../../../tables/mmt/sections.js';
import { TableId } from '../../../mpegts/constants.js';
import { SDT_HEAD_SIZE } from '../../../tables/si/sections.js';
import { translateDescriptors } from './descriptors.js';
import { translateDetails } from './details.js';
import { DATA_LIMIT, DESCRIPTOR_HEAD_SIZE, descriptorOf, leadingThatFit, sizeOf } from './fields.js';

export type ServiceTest = (serviceId: number) => boolean;

/** A section has 1,024 bytes at most, or 4,096 in the EIT (5.1.1). Its header and CRC take 12. */
const BODY_LIMIT = 1024 - 12;
const EIT_BODY_LIMIT = 4096 - 12;
const EIT_HEAD_SIZE = 6;
const EVENT_HEAD_SIZE = 12;
const SERVICE_HEAD_SIZE = 5;
const STREAM_HEAD_SIZE = 6;
const LOOP_LENGTH_SIZE = 2;
const RUNNING_STATUS = 0xe000;

/** The most needed come first, since the last are left out where a section is full. */
const EVENT_TYPES: readonly DescriptorType[] = [
  'shortEvent',
  'component',
  'audioComponent',
  'content',
  'parentalRating',
  'copyControl',
  'contentAvailability',
  'eventGroup',
  'series',
];

/** The section keeps the numbers and the version of its source. */
function siSection(source: Section, tableId: number, parts: readonly Buffer[]): Buffer {
  return buildSiSection({ ...source, tableId, body: Buffer.concat(parts) });
}

/** A service or an event. Its head stays, but free_CA_mode is cleared, since nothing is scrambled. */
function entryOf(head: Buffer, descriptors: readonly Descriptor[]): Buffer {
  const entry = Buffer.concat([head, buildDescriptors(descriptors)]);
  const at = head.length - LOOP_LENGTH_SIZE;
  entry.writeUInt16BE((head.readUInt16BE(at) & RUNNING_STATUS) | sizeOf(descriptors), at);
  return entry;
}

/**
 * The loops of one section, in `room` bytes together. Text that often changes its character set is longer than in
 * UTF-8. If the loops no longer fit, the short loops stay whole, and the long ones share what is left.
 */
function loopsThatFit<Entry>(
  entries: readonly Entry[],
  room: number,
  loopOf: (entry: Entry, room: number) => Descriptor[],
): Descriptor[][] {
  const loops = entries.map((entry) => loopOf(entry, Infinity));
  const sizes = loops.map(sizeOf);
  [...sizes.keys()]
    .sort((a, b) => sizes[a] - sizes[b])
    .forEach((index, done) => {
      const share = Math.floor(room / (entries.length - done));
      if (sizes[index] > share) loops[index] = leadingThatFit(loopOf(entries[index], share), share);
      room -= sizeOf(loops[index]);
    });
  return loops;
}

const dataLimitIn = (room: number): number => Math.min(DATA_LIMIT, room - DESCRIPTOR_HEAD_SIZE);

/** Undefined if it is malformed, or about another stream and none of the kept services. */
export function sdtOf(section: Section, isKept: ServiceTest): Buffer | undefined {
  const isOwn = section.tableId === MmtTableId.sdt;
  const room = BODY_LIMIT - SDT_HEAD_SIZE;
  const services = parseMhSdt(section.body)
    ?.filter(({ serviceId }) => isKept(serviceId))
    .slice(0, Math.floor(room / SERVICE_HEAD_SIZE));
  if (!services || (!isOwn && services.length === 0)) return undefined;
  const loops = loopsThatFit(services, room - SERVICE_HEAD_SIZE * services.length, ({ descriptors }, share) =>
    translateDescriptors(descriptors, ['service', 'copyControl', 'contentAvailability'], dataLimitIn(share)),
  );
  return siSection(section, isOwn ? TableId.sdt : TableId.otherSdt, [
    section.body.subarray(0, SDT_HEAD_SIZE),
    ...services.map(({ bytes }, index) => entryOf(bytes.subarray(0, SERVICE_HEAD_SIZE), loops[index])),
  ]);
}

function eitTableIdOf(tableId: number): number {
  return tableId === MmtTableId.presentFollowing
    ? TableId.presentFollowing
    : tableId - MmtTableId.firstSchedule + TableId.firstSchedule;
}

function eventLoopOf(descriptors: readonly Descriptor[], room: number): Descriptor[] {
  const basics = leadingThatFit(translateDescriptors(descriptors, EVENT_TYPES, dataLimitIn(room)), room);
  return [...basics, ...translateDetails(descriptors, room - sizeOf(basics))];
}

/** Undefined if it is malformed. */
export function eitOf(section: Section): Buffer | undefined {
  const { tableId, body } = section;
  const eit = parseMhEit(body);
  if (!eit) return undefined;
  const loops = loopsThatFit(
    eit.events.map(({ loop }) => parseMmtDescriptors(loop)),
    EIT_BODY_LIMIT - EIT_HEAD_SIZE - EVENT_HEAD_SIZE * eit.events.length,
    eventLoopOf,
  );
  let at = EIT_HEAD_SIZE;
  const events = eit.events.map(({ loop }, index) => {
    const head = body.subarray(at, at + EVENT_HEAD_SIZE);
    at += EVENT_HEAD_SIZE + loop.length;
    return entryOf(head, loops[index]);
  });
  return siSection(section, eitTableIdOf(tableId), [
    body.subarray(0, EIT_HEAD_SIZE - 1),
    Buffer.of(eitTableIdOf(isMhEit(eit.lastTableId) ? eit.lastTableId : tableId)),
    ...events,
  ]);
}

function serviceListsOf(descriptors: readonly Descriptor[], isKept: ServiceTest): Descriptor[] {
  return descriptorsIn('serviceList', descriptors)
    .map(({ services }) => services.filter(({ serviceId }) => isKept(serviceId)))
    .filter((services) => services.length > 0)
    .map((services) =>
      descriptorOf(
        'serviceList',
        services.flatMap(({ serviceId, serviceType }) => [...uint16Bytes(serviceId), serviceType]),
      ),
    );
}

/** It lists the streams that have a kept service. Undefined if it is malformed. */
export function nitOf(section: Section, isKept: ServiceTest): Buffer | undefined {
  const nit = parseTlvNit(section.body);
  if (!nit) return undefined;
  const own = buildLoop(
    leadingThatFit(
      translateDescriptors(nit.descriptors, ['networkName', 'systemManagement']),
      BODY_LIMIT / 2,
    ),
  );
  let room = BODY_LIMIT - own.length - LOOP_LENGTH_SIZE;
  const streams = Buffer.concat(
    nit.transportStreams.flatMap(({ transportStreamId, originalNetworkId, descriptors }) => {
      const lists = serviceListsOf(descriptors, isKept);
      const loop = [...lists, ...translateDescriptors(descriptors, ['satelliteDelivery'])];
      if (lists.length === 0 || STREAM_HEAD_SIZE + sizeOf(loop) > room) return [];
      room -= STREAM_HEAD_SIZE + sizeOf(loop);
      return [uint16Bytes(transportStreamId), uint16Bytes(originalNetworkId), buildLoop(loop)];
    }),
  );
  return siSection(section, TableId.nit, [own, uint16Bytes(0xf000 | streams.length), streams]);
}

export function totOf(time: Date, descriptors: readonly Descriptor[]): Buffer {
  const loop = buildLoop(
    leadingThatFit(translateDescriptors(descriptors, ['localTimeOffset']), BODY_LIMIT - 2),
  );
  return buildShortSection(TableId.tot, encodeTime(time), loop);
}
