import type { Section } from '../../mpegts/section.js';
import { readLoop } from '../../mpegts/descriptors.js';
import { EIT_PIDS, SDT_PID, SIT_PID, TableId } from '../../mpegts/constants.js';
import { SDT_HEAD_SIZE, parseSdt } from '../../tables/si/sections.js';

/** The PIDs whose sections are picked one by one. */
export const SERVICE_SI_PIDS = [SDT_PID, SIT_PID, ...EIT_PIDS];

/** Undefined if the section is damaged, or one service is asked for and is not in it. */
export function narrowSdt(section: Section, serviceIds: readonly number[]): Section | undefined {
  const entries = parseSdt(section.body)?.filter(({ serviceId }) => serviceIds.includes(serviceId));
  if (!entries) return undefined;
  const body = Buffer.concat([section.body.subarray(0, SDT_HEAD_SIZE), ...entries.map(({ bytes }) => bytes)]);
  // Several services may lie in several sections, and a table is whole only with all of its sections.
  if (serviceIds.length > 1) return { ...section, body };
  return entries.length > 0 ? { ...section, sectionNumber: 0, lastSectionNumber: 0, body } : undefined;
}

function narrowSit(section: Section, serviceIds: readonly number[]): Section | undefined {
  const { body } = section;
  const head = readLoop(body, 0);
  if (!head) return undefined;
  const parts = [body.subarray(0, head.end)];
  for (let at = head.end, entry; (entry = readLoop(body, at + 2)); at = entry.end)
    if (serviceIds.includes(body.readUInt16BE(at))) parts.push(body.subarray(at, entry.end));
  const narrowed = Buffer.concat(parts);
  return narrowed.length === body.length ? section : { ...section, body: narrowed };
}

/** What a section of the SDT, EIT or SIT says of these services: the section itself if that is all it says. */
export function narrowSi(pid: number, section: Section, serviceIds: readonly number[]): Section | undefined {
  const { tableId, tableIdExtension } = section;
  if (!SERVICE_SI_PIDS.includes(pid)) return undefined;
  if (tableId === TableId.sdt) return narrowSdt(section, serviceIds);
  if (tableId === TableId.sit) return narrowSit(section, serviceIds);
  const isOwnEit =
    tableId === TableId.presentFollowing ||
    (tableId >= TableId.firstSchedule && tableId <= TableId.lastSchedule);
  return isOwnEit && serviceIds.includes(tableIdExtension) ? section : undefined;
}
