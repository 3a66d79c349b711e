/**
 * How the kernel holds a codeword's beliefs, two bytes each. Each group has a block of its own, with room at both
 * ends. Parity bits are grouped by their layer, so that they too lie in the order of its rows.
 */
import { CODEWORD_BITS, GROUP_BITS, columnOf, type Mode } from '../modes.js';
import { GROUPS, layersOf, type Edge } from './ldpc.js';

const LANES = 8;
const GROUP_SIZE = 800;
export const FIRST_BELIEF = 2 * LANES;
export const BELIEFS_SIZE = GROUPS * GROUP_SIZE;
/** The parity bit before the first, which is 0, lies in front of the last group. */
export const BIT_BEFORE_PARITY = (GROUPS - 1) * GROUP_SIZE + FIRST_BELIEF - 2;
const VECTORS_OF_A_LAYER = Math.ceil(GROUP_BITS / LANES);

const offsetIn = (group: number, index: number): number => group * GROUP_SIZE + FIRST_BELIEF + 2 * index;

/** The indices of a vector and of its copy, `copy` beliefs further on. */
const wordOf = (offset: number, copy: number): number => (offset >> 1) | (((offset >> 1) + copy) << 16);

/** Where the belief of each bit of the codeword lies. */
export function offsetsOf(rate: number): Int32Array {
  const offsets = new Int32Array(CODEWORD_BITS);
  for (let group = 0; group < GROUPS; group++) {
    const isParity = group >= rate;
    const first = isParity ? rate * GROUP_BITS + group - rate : group * GROUP_BITS;
    const step = isParity ? GROUPS - rate : 1;
    const start = offsetIn(group, 0);
    for (let index = 0; index < GROUP_BITS; index++) offsets[first + index * step] = start + 2 * index;
  }
  return offsets;
}

/** The words of `assembly/ldpc.ts`, by layer, vector and edge. */
export function planOf(rate: number): { words: Int32Array; degree: number } {
  const layers = layersOf(rate);
  const degree = layers[0].length + 2;
  const words = new Int32Array(layers.length * VECTORS_OF_A_LAYER * degree);
  for (const [layer, edges] of layers.entries()) {
    let at = layer * VECTORS_OF_A_LAYER * degree;
    for (const edge of edges) planEdge(words, at++, degree, edge);
    const before = layer === 0 ? offsetIn(GROUPS - 1, -1) : offsetIn(rate + layer - 1, 0);
    planParity(words, at, degree, offsetIn(rate + layer, 0));
    planParity(words, at + 1, degree, before);
  }
  return { words, degree };
}

function planEdge(words: Int32Array, at: number, degree: number, { group, shift }: Edge): void {
  for (let row = 0; row < GROUP_BITS; row += LANES, at += degree) {
    const index = (row + GROUP_BITS - shift) % GROUP_BITS;
    const copy = index < LANES ? GROUP_BITS : index > GROUP_BITS - LANES ? -GROUP_BITS : 0;
    words[at] = wordOf(offsetIn(group, index), copy);
  }
}

function planParity(words: Int32Array, at: number, degree: number, offset: number): void {
  for (let row = 0; row < GROUP_BITS; row += LANES, at += degree) words[at] = wordOf(offset + 2 * row, 0);
}

/** A codeword's symbols, rounded up to whole vectors. */
export const planeLength = ({ bitsASymbol }: Mode): number =>
  Math.ceil(CODEWORD_BITS / bitsASymbol / LANES) * LANES;

/** For each bit of a symbol, and then each symbol, where its belief lies. The spare symbols get offset 0, which is room. */
export function placesOf(mode: Mode): Int32Array {
  const { bitsASymbol, rate } = mode;
  const length = planeLength(mode);
  const places = new Int32Array(bitsASymbol * length);
  const offsets = offsetsOf(rate);
  const count = CODEWORD_BITS / bitsASymbol;
  for (let index = 0; index < bitsASymbol; index++) {
    const { first, step } = columnOf(mode, index);
    if (step === 1) places.set(offsets.subarray(first, first + count), index * length);
    else
      for (let symbol = 0; symbol < count; symbol++)
        places[index * length + symbol] = offsets[first + symbol * step];
  }
  return places;
}
