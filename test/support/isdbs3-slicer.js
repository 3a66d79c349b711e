/** Takes the clean symbols of a frame back to bits, by the nearest point. It corrects nothing. */
import { bytesOf, CODEWORD_BITS, SLOT_DISPERSAL, TMCC_DISPERSAL, xor } from './isdbs3-codes.js';
import { BPSK, FRAME_SYMBOLS, SLOT_SYMBOLS } from './isdbs3.js';

/** The label of the point that is nearest to symbol `number`, counted from the start of a frame. */
export function labelAt(symbols, number, { points, bits }) {
  const isTurned = bits === 1 && number % 2 === 1;
  const i = isTurned ? symbols[2 * number + 1] : symbols[2 * number];
  const q = isTurned ? -symbols[2 * number] : symbols[2 * number + 1];
  let nearest = 0;
  let least = Infinity;
  for (let at = 0; at < points.length; at += 2) {
    const distance = (i - points[at]) * (i - points[at]) + (q - points[at + 1]) * (q - points[at + 1]);
    if (distance >= least) continue;
    nearest = at >> 1;
    least = distance;
  }
  return nearest;
}

/** Where part `part` of a frame's 7,920 begins: 136 main symbols, then 4 of the TMCC. */
const startOf = (part) => Math.floor(part / 66) * SLOT_SYMBOLS + 56 + (part % 66) * 140;

/** The 31,680 bits as they are sent, and the information and BCH parity without their dispersal. */
export function sliceTmcc(symbols, frame = 0) {
  const sent = Uint8Array.from({ length: 31680 }, (_, at) =>
    labelAt(symbols, frame * FRAME_SYMBOLS + startOf(at >> 2) + 136 + (at & 3), BPSK),
  );
  return { sent, clear: xor(sent.subarray(0, 9422 + 192), TMCC_DISPERSAL) };
}

/** The codeword in a mode that begins at main symbol `first` of a frame. */
export function sliceCodeword(symbols, mode, first = 0, frame = 0) {
  const { bits, stride, columns } = mode;
  const codeword = new Uint8Array(CODEWORD_BITS);
  let number = 0;
  for (let at = 0; at < codeword.length / bits; at++, number++) {
    const place = (first + at) % 136;
    if (at === 0 || place === 0) number = frame * FRAME_SYMBOLS + startOf((first + at - place) / 136) + place;
    const label = labelAt(symbols, number, mode);
    for (let b = 0; b < bits; b++) codeword[at * stride + columns[b]] = (label >> (bits - 1 - b)) & 1;
  }
  return codeword;
}

/** Each valid slot: its codeword, its bits before the dispersal, and the header and data among those. */
export function sliceSlots(symbols, layout, frame = 0) {
  let first = 0;
  let dispersed = 0;
  return layout
    .filter(({ isDummy }) => !isDummy)
    .map(({ mode, stream }) => {
      const codeword = sliceCodeword(symbols, mode, first, frame);
      const clear = xor(codeword.subarray(0, mode.rows * 374), SLOT_DISPERSAL, dispersed);
      first += CODEWORD_BITS / mode.bits;
      dispersed += clear.length;
      const bytes = bytesOf(clear.subarray(0, -198));
      return { mode, stream, codeword, clear, header: bytes.subarray(0, 22), data: bytes.subarray(22) };
    });
}
