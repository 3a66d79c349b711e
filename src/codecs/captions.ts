/** Captions as the data of a synchronized PES (STD-B24 volume 1, part 3, chapter 9; volume 3, chapter 5). */
import { uint16Bytes } from '../util/bytes.js';

const SYNCHRONIZED_PES = [0x80, 0xff, 0xf0];
const MANAGEMENT_GROUP = 0;
const FIRST_LANGUAGE_GROUP = 1;
const FREE_TIMING = 0x3f;
const STATEMENT_BODY = [0x1f, 0x20];

const uint24Bytes = (value: number): number[] => [value >> 16, ...uint16Bytes(value & 0xffff)];

/** The polynomial is x^16 + x^12 + x^5 + 1, and the register starts at zero. */
function crc16(bytes: number[]): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return crc;
}

function dataGroup(id: number, data: number[]): Buffer {
  const group = [id << 2, 0, 0, ...uint16Bytes(data.length), ...data];
  return Buffer.of(...SYNCHRONIZED_PES, ...group, ...uint16Bytes(crc16(group)));
}

/** Management data that shows nothing. It names one language, shown at the viewer's choice: Japanese, written across 960 by 540 in the 8-unit code. */
export function captionManagement(): Buffer {
  return dataGroup(MANAGEMENT_GROUP, [FREE_TIMING, 1, 0x1a, ...Buffer.from('jpn'), 0x80, ...uint24Bytes(0)]);
}

/** A statement in the first language. `body` is its text and control codes, in the 8-unit code. */
export function captionStatement(body: readonly number[]): Buffer {
  const unit = [...STATEMENT_BODY, ...uint24Bytes(body.length), ...body];
  return dataGroup(FIRST_LANGUAGE_GROUP, [FREE_TIMING, ...uint24Bytes(unit.length), ...unit]);
}
