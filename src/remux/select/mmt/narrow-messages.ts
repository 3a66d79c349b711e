/** What a signalling message says of some services. */
import { uint16Bytes } from '../../../util/bytes.js';
import { tryRead } from '../../../util/cursor.js';
import { buildSection, type Section } from '../../../mpegts/section.js';
import { MmtTableId } from '../../../mmt/constants.js';
import { parseMessage, parseMpTable, readLocation } from '../../../mmt/messages.js';
import { isMhEit } from '../../../tables/mmt/sections.js';
import { narrowSdt } from '../narrow-si.js';

/** message_id and version. */
const MESSAGE_HEAD_SIZE = 3;
/** table_id, version and length. */
const TABLE_HEAD_SIZE = 4;

/** The satellite report, table 2.3-34. The IP services at its end stay. Undefined if it is damaged. */
function narrowPlt(table: Buffer, serviceIds: readonly number[]): Buffer | undefined {
  return tryRead(table, (cursor) => {
    cursor.take(TABLE_HEAD_SIZE);
    const entries = cursor
      .times(cursor.uint8(), () => {
        const start = table.length - cursor.remaining;
        const packageId = cursor.counted();
        readLocation(cursor);
        const serviceId = Buffer.concat([uint16Bytes(0), packageId]).readUInt16BE(packageId.length);
        return serviceIds.includes(serviceId) ? [table.subarray(start, table.length - cursor.remaining)] : [];
      })
      .flat();
    const body = Buffer.concat([Buffer.of(entries.length), ...entries, cursor.rest()]);
    return Buffer.concat([table.subarray(0, 2), uint16Bytes(body.length), body]);
  });
}

function narrowTable(table: Buffer, serviceIds: readonly number[]): Buffer | undefined {
  if (table[0] === MmtTableId.plt) return narrowPlt(table, serviceIds);
  const serviceId = parseMpTable(table)?.serviceId;
  return serviceId === undefined || serviceIds.includes(serviceId) ? table : undefined;
}

function narrowPa(message: Buffer, tables: Buffer[], serviceIds: readonly number[]): Buffer | undefined {
  const kept = tables.flatMap((table) => narrowTable(table, serviceIds) ?? []);
  if (kept.length === 0) return undefined;
  // Broadcasts leave the list of tables empty, and readers count on what they are used to.
  const listed = kept
    .slice(0, message[MESSAGE_HEAD_SIZE + 4])
    .map((table) => table.subarray(0, TABLE_HEAD_SIZE));
  const narrowed = Buffer.concat([
    message.subarray(0, MESSAGE_HEAD_SIZE + 4),
    Buffer.of(listed.length),
    ...listed,
    ...kept,
  ]);
  narrowed.writeUInt32BE(narrowed.length - MESSAGE_HEAD_SIZE - 4, MESSAGE_HEAD_SIZE);
  return narrowed;
}

function narrowSection(message: Buffer, section: Section, serviceIds: readonly number[]): Buffer | undefined {
  const { tableId, tableIdExtension } = section;
  if (isMhEit(tableId)) return serviceIds.includes(tableIdExtension) ? message : undefined;
  if (tableId === MmtTableId.otherSdt) return undefined;
  if (tableId !== MmtTableId.sdt) return message;
  // The MH-SDT frames its services as the SDT does.
  const narrowed = narrowSdt(section, serviceIds);
  const bytes = narrowed && buildSection(narrowed);
  return bytes && Buffer.concat([message.subarray(0, MESSAGE_HEAD_SIZE), uint16Bytes(bytes.length), bytes]);
}

/** A PLT, MPT, MH-SDT or MH-EIT that names no other service, or any other message as it is. Undefined if nothing is left. */
export function narrowMessage(bytes: Buffer, serviceIds: readonly number[]): Buffer | undefined {
  const message = parseMessage(bytes);
  if (message?.type === 'pa') return narrowPa(bytes, message.tables, serviceIds);
  if (message?.type === 'section')
    return message.section && narrowSection(bytes, message.section, serviceIds);
  return bytes;
}
