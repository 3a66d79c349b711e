/** MH-SDT, MH-EIT, MH-BIT and the TLV-NIT (STD-B60 5.2 and 7.3.3): the tables of a TS, with other descriptors. */
import type { Descriptor } from '../../mpegts/descriptors.js';
import {
  parseBit,
  parseEit,
  parseNit,
  parseSdt,
  type Bit,
  type Eit,
  type Nit,
  type SdtEntry,
} from '../si/sections.js';
import { MessageId, MmtTableId } from '../../mmt/constants.js';
import { parseMmtDescriptors } from '../../mmt/messages.js';

export function isMhEit(tableId: number): boolean {
  return tableId >= MmtTableId.presentFollowing && tableId <= MmtTableId.lastSchedule;
}

/** Tells a section of the schedule by the head of its message, before any work is spent on it. */
export function isScheduleMessage(message: Buffer): boolean {
  const tableId = message.at(5) ?? 0;
  return (
    isMhEit(tableId) &&
    tableId !== MmtTableId.presentFollowing &&
    message.readUInt16BE() === MessageId.m2Section
  );
}

export function parseMhSdt(body: Buffer): SdtEntry[] | undefined {
  return parseSdt(body, parseMmtDescriptors);
}

/** An event's `loop` is for `parseMmtDescriptors`, and `lastTableId` is an MH-EIT's. */
export function parseMhEit(body: Buffer): Eit | undefined {
  const eit = parseEit(body);
  for (const event of eit?.events ?? []) event.isMmt = true;
  return eit;
}

export function parseMhBit(body: Buffer): Bit | undefined {
  return parseBit(body, parseMmtDescriptors);
}

/** A TLV stream stands where a NIT has a transport stream. */
export function parseTlvNit(body: Buffer): Nit | undefined {
  const nit = parseNit(body);
  const loops: Descriptor[][] = nit
    ? [nit, ...nit.transportStreams].map(({ descriptors }) => descriptors)
    : [];
  for (const descriptor of loops.flat()) descriptor.isTlv = true;
  return nit;
}
