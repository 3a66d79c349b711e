/** Captions as the data of a synchronized PES (STD-B24 volume 1, part 3, chapter 9; volume 3, chapter 5). */
import { uint16Bytes } from '../../src/util/bytes.js';
import { encodeAribText } from '../../src/tables/text/arib-encoder.js';

const SYNCHRONIZED_PES = [0x80, 0xff, 0xf0];
const MANAGEMENT_GROUP = 0;
const FIRST_LANGUAGE_GROUP = 1;
const FREE_TIMING = 0x3f;
const STATEMENT_BODY = [0x1f, 0x20];
const CLEAR_SCREEN = 0x0c;
const WHITE = 0x87;
const COLOUR = 0x90;
const CSI = 0x9b;
/** Palette 4, and its half-transparent black behind the characters. */
const SHADED = [COLOUR, 0x20, 0x44, COLOUR, 0x51, COLOUR, 0x20, 0x40];
/** A character with its spacing, on a plane of 960 by 540. */
const PLANE_WIDTH = 960;
const CELL_WIDTH = 40;
const BASELINE = 500;

const uint24Bytes = (value: number): number[] => [value >> 16, ...uint16Bytes(value & 0xffff)];
const control = (parameters: string, final: string): number[] => [
  CSI,
  ...Buffer.from(`${parameters} ${final}`),
];

/** x^16 + x^12 + x^5 + 1, from zero. */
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

/** One language, shown at the viewer's choice: Japanese, written across 960 by 540 in the 8-unit code. */
export function captionManagement(): Buffer {
  return dataGroup(MANAGEMENT_GROUP, [FREE_TIMING, 1, 0x1a, ...Buffer.from('jpn'), 0x80, ...uint24Bytes(0)]);
}

/** Replaces what is shown with one centred line of full-width characters. */
export function captionStatement(line: string): Buffer {
  const body = [
    CLEAR_SCREEN,
    ...control('7', 'S'), // Writing format
    ...control('960;540', 'V'), // Display area
    ...control('0;0', '_'), // Its position
    ...control('36;36', 'W'), // Character size
    ...control('4', 'X'), // Spacing across
    ...control('24', 'Y'), // Spacing down
    ...control(`${(PLANE_WIDTH - CELL_WIDTH * line.length) / 2};${BASELINE}`, 'a'),
    ...SHADED,
    WHITE,
    ...encodeAribText(line),
  ];
  const unit = [...STATEMENT_BODY, ...uint24Bytes(body.length), ...body];
  return dataGroup(FIRST_LANGUAGE_GROUP, [FREE_TIMING, ...uint24Bytes(unit.length), ...unit]);
}
