/** Modulations, code rates, and the slots that they make (uhdtv-satellite-report 2.2.1.2, 2.2.1.7, 2.2.1.8). */
import { message } from '../messages/message.js';
import { UsageError } from '../util/errors.js';
import { UNIT_SLOTS } from './frame.js';

/** In the order of their bits a symbol, which is also their TMCC code (table 2.2.1-12). */
const MODULATIONS = ['bpsk', 'qpsk', '8psk', '16apsk', '32apsk'] as const;
/** In the order of their TMCC codes: name, true rate in 120ths, and the radii of the second and third ring over the first. */
const RATES = [
  ['1/3', 41, 3.09, 6.53],
  ['2/5', 49, 2.97, 7.17],
  ['1/2', 61, 3.93, 8.03],
  ['3/5', 73, 2.87, 5.61],
  ['2/3', 81, 2.92, 5.68],
  ['3/4', 89, 2.97, 5.57],
  ['7/9', 93, 2.87, 5.33],
  ['4/5', 97, 2.73, 5.05],
  ['5/6', 101, 2.67, 4.8],
  ['7/8', 105, 2.76, 4.82],
  ['9/10', 109, 2.69, 4.66],
] as const;

export const CODEWORD_BITS = 44_880;
/** The LDPC code treats bits in groups of this many. */
export const GROUP_BITS = 374;
export const SLOT_HEADER_SIZE = 22;
/** The header, BCH parity and stuffing take one group. */
const OVERHEAD_GROUPS = 1;

export interface Mode {
  /** Such as `16apsk-7/9`. */
  readonly name: string;
  readonly bitsASymbol: number;
  /** In 120ths, which is also the number of groups of information bits. */
  readonly rate: number;
  readonly rateCode: number;
  readonly radii: readonly [number, number, number];
  /** The bytes of a slot that carry packets. */
  readonly dataSize: number;
}

export const MODES: readonly Mode[] = MODULATIONS.flatMap((modulation, index) =>
  RATES.map(([name, rate, second, third], rateIndex) => ({
    name: `${modulation}-${name}`,
    bitsASymbol: index + 1,
    rate,
    rateCode: rateIndex + 1,
    radii: [1, second, third] as const,
    dataSize: ((rate - OVERHEAD_GROUPS) * GROUP_BITS) / 8,
  })),
);

/** Takes any letter case, and the true rate such as 93/120 too. */
export function modeNamed(typed: string): Mode {
  const name = typed
    .normalize('NFKC')
    .trim()
    .toLowerCase()
    .replace(/^(π|pi)\/?2[- ]?/, '')
    .replace(/[ _]/, '-');
  const mode = MODES.find(
    (known) => name === known.name || name === known.name.replace(/-.*/, `-${known.rate}/120`),
  );
  if (mode) return mode;
  throw new UsageError(
    message('satelliteModeUnknown', {
      mode: typed,
      modulations: MODULATIONS.join(', '),
      rates: RATES.map(([rate]) => rate).join(', '),
    }),
  );
}

/** Which bits of the codeword are bit `index` of the symbols, from the high one on (tables 2.2.1-6 and 2.2.1-7). */
export function columnOf({ bitsASymbol, rate }: Mode, index: number): { first: number; step: number } {
  if (bitsASymbol <= 2) return { first: index, step: bitsASymbol };
  const isBackward = rate <= 49 || (bitsASymbol === 5 && rate === 93);
  return { first: (isBackward ? bitsASymbol - 1 - index : index) * (CODEWORD_BITS / bitsASymbol), step: 1 };
}

/** A mode's share of the frame, dummy slots included. */
export interface Share {
  mode: Mode;
  slots: number;
}

/** A slot that is no dummy. */
export interface Slot {
  index: number;
  mode: Mode;
  /** How many bits of the frame have been dispersed before it. */
  dispersedBefore: number;
}

/** Of each unit, the first slots carry data: as many as a symbol has bits. */
export function slotsOf(shares: readonly Share[]): Slot[] {
  const slots: Slot[] = [];
  let index = 0;
  let dispersedBefore = 0;
  for (const { mode, slots: count } of shares)
    for (const end = index + count; index < end; index++) {
      if (index % UNIT_SLOTS >= mode.bitsASymbol) continue;
      slots.push({ index, mode, dispersedBefore });
      dispersedBefore += mode.rate * GROUP_BITS;
    }
  return slots;
}
