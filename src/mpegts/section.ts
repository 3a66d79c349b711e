/** One section, read from its bytes or written to them (ISO/IEC 13818-1 2.4.4). */
import { crc32 } from './crc32.js';

const LONG_HEADER_SIZE = 8;
const CRC_SIZE = 4;
const SECTION_SYNTAX_INDICATOR = 0x80;
const SHORTEST_REMEMBERED = 256;
const REMEMBERED_BYTES = 24 << 20;
/** table_id and the 16 bits that end with section_length. */
export const SHORT_HEADER_SIZE = 3;

/** A section in the long form (ISO/IEC 13818-1 2.4.4.10). */
export interface Section {
  tableId: number;
  tableIdExtension: number;
  version: number;
  /** False for a table that is announced but not yet in force. */
  current: boolean;
  sectionNumber: number;
  lastSectionNumber: number;
  /** What lies between the header and the CRC. */
  body: Buffer;
}

/** The whole size of the section whose first three bytes are at `at`. */
export function sectionSize(bytes: Uint8Array, at: number): number {
  return SHORT_HEADER_SIZE + (((bytes[at + 1] & 0x0f) << 8) | bytes[at + 2]);
}

export function isLongForm(bytes: Uint8Array): boolean {
  return (bytes[1] & SECTION_SYNTAX_INDICATOR) !== 0;
}

export const hasGoodCrc = (bytes: Buffer): boolean => crc32(bytes) === 0;

/**
 * Makes a check of the CRC that remembers up to 24 MB of long sections. A schedule repeats for as long as the recording
 * lasts, and comparing is ten times faster than the CRC.
 */
export function rememberingCrcCheck(): (bytes: Buffer) => boolean {
  const goodByCrc = new Map<number, Buffer>();
  let heldBytes = 0;
  return (bytes) => {
    if (bytes.length < SHORTEST_REMEMBERED) return hasGoodCrc(bytes);
    const key = bytes.readInt32BE(bytes.length - CRC_SIZE) >> 1;
    if (goodByCrc.get(key)?.equals(bytes)) return true;
    if (!hasGoodCrc(bytes)) return false;
    if ((heldBytes += bytes.length) < REMEMBERED_BYTES) goodByCrc.set(key, bytes);
    return true;
  };
}

/** Undefined unless `bytes` is one long-form section with a good CRC. `body` is a view of `bytes`. */
export function parseSection(bytes: Buffer, checkCrc = hasGoodCrc): Section | undefined {
  if (bytes.length < LONG_HEADER_SIZE + CRC_SIZE || !isLongForm(bytes)) return undefined;
  if (sectionSize(bytes, 0) !== bytes.length || !checkCrc(bytes)) return undefined;
  return {
    tableId: bytes[0],
    tableIdExtension: bytes.readUInt16BE(3),
    version: (bytes[5] >> 1) & 0x1f,
    current: (bytes[5] & 1) === 1,
    sectionNumber: bytes[6],
    lastSectionNumber: bytes[7],
    body: bytes.subarray(LONG_HEADER_SIZE, -CRC_SIZE),
  };
}

export type SectionFields = Pick<Section, 'tableId' | 'body'> & Partial<Section>;

export function buildSection(fields: SectionFields): Buffer {
  const { tableId, body, tableIdExtension = 0, version = 0, current = true } = fields;
  const bytes = Buffer.alloc(LONG_HEADER_SIZE + body.length + CRC_SIZE);
  bytes[0] = tableId;
  bytes.writeUInt16BE(0xb000 | (bytes.length - SHORT_HEADER_SIZE), 1);
  bytes.writeUInt16BE(tableIdExtension, 3);
  bytes[5] = 0xc0 | ((version & 0x1f) << 1) | Number(current);
  bytes[6] = fields.sectionNumber ?? 0;
  bytes[7] = fields.lastSectionNumber ?? 0;
  body.copy(bytes, LONG_HEADER_SIZE);
  return withCrc(bytes);
}

/** A section of service information. The bit behind section_syntax_indicator is 1 there, and 0 in PSI. */
export function buildSiSection(fields: SectionFields): Buffer {
  const bytes = buildSection(fields);
  bytes[1] |= 0x40;
  return withCrc(bytes);
}

/** A section of the short form that has a CRC all the same, as a TOT does (STD-B10 part 2, 5.2.9). */
export function buildShortSection(tableId: number, ...parts: Buffer[]): Buffer {
  const bytes = Buffer.concat([Buffer.of(tableId, 0, 0), ...parts, Buffer.alloc(CRC_SIZE)]);
  bytes.writeUInt16BE(0x7000 | (bytes.length - SHORT_HEADER_SIZE), 1);
  return withCrc(bytes);
}

function withCrc(bytes: Buffer): Buffer {
  bytes.writeUInt32BE(crc32(bytes.subarray(0, -CRC_SIZE)), bytes.length - CRC_SIZE);
  return bytes;
}
