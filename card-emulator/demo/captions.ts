/** The layout of the demo's captions (STD-B24 volume 1, part 2, chapter 7). */
import { captionStatement } from '../../src/codecs/captions.js';
import { encodeAribText } from '../../src/tables/text/arib-encoder.js';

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

const control = (parameters: string, final: string): number[] => [
  CSI,
  ...Buffer.from(`${parameters} ${final}`),
];

/** Replaces what is shown with one centred line of full-width characters. */
export function captionLine(line: string): Buffer {
  return captionStatement([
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
  ]);
}
