/** Estimates of the memory that service information takes, in bytes, as measured on 64-bit Node 20. */
import type { Descriptor } from '../../mpegts/descriptors.js';
import { parseMmtDescriptors } from '../../mmt/messages.js';
import type { EitEvent } from './sections.js';
import type { HeldSection } from './subtable.js';

export const RECORD_WEIGHT = 250;
export const ENTRY_WEIGHT = 330;
const SECTION_WEIGHT = 600;
const EVENT_ID_WEIGHT = 8;
const DESCRIPTOR_WEIGHT = 160;
const PARSED_EVENT_WEIGHT = 600;

export function sectionWeight({ section, eventIds }: HeldSection): number {
  return SECTION_WEIGHT + section.body.length + EVENT_ID_WEIGHT * eventIds.length;
}

export function descriptorsWeight(descriptors: readonly Descriptor[]): number {
  return descriptors.reduce((sum, { data }) => sum + DESCRIPTOR_WEIGHT + data.length, 0);
}

/** For a table with descriptors of its own and of each entry. */
export function loopsWeight(loops: readonly { descriptors: readonly Descriptor[] }[]): number {
  return loops.reduce((sum, { descriptors }) => sum + DESCRIPTOR_WEIGHT + descriptorsWeight(descriptors), 0);
}

/** What an event takes once it is parsed for a report or a page. */
export function parsedWeight({ loop, isMmt }: EitEvent): number {
  if (isMmt) return PARSED_EVENT_WEIGHT + descriptorsWeight(parseMmtDescriptors(loop));
  let weight = PARSED_EVENT_WEIGHT + loop.length;
  for (let at = 0; at < loop.length; at += 2 + (loop.at(at + 1) ?? 0)) weight += DESCRIPTOR_WEIGHT;
  return weight;
}
