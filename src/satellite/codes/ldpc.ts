/**
 * The inner code (uhdtv-satellite-report 2.2.1.4). With q = 120 − rate, check j is taken as row j div q of layer
 * j mod q. Then a table's entry joins a whole group of bits to a whole layer, turned by some rows.
 */
import { CODEWORD_BITS, GROUP_BITS } from '../modes.js';
import { LDPC_TABLES } from './ldpc-tables.js';

export const GROUPS = CODEWORD_BITS / GROUP_BITS;
/** A belief counts 32 for each unit of ln(P(0) / P(1)). */
export const BELIEF_SCALE = 32;
/** The belief of a bit that is known. */
export const CERTAIN = 2047;

/** Row r of the layer checks bit (r − shift) mod 374 of the group. */
export interface Edge {
  group: number;
  shift: number;
}

const layersByRate = new Map<number, Edge[][]>();

/** The information bits of each layer. Each layer of a code has as many. */
export function layersOf(rate: number): Edge[][] {
  let layers = layersByRate.get(rate);
  if (layers) return layers;
  const q = GROUPS - rate;
  layersByRate.set(rate, (layers = Array.from({ length: q }, (): Edge[] => [])));
  for (const [group, row] of LDPC_TABLES[rate].split(',').entries())
    for (const entry of row.trim().split(' ').map(Number))
      layers[entry % q].push({ group, shift: Math.floor(entry / q) });
  return layers;
}
