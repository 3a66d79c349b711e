/** The codes of ISDB-S3, written apart from src/satellite. A bit is one element of a Uint8Array. */
import { readFileSync } from 'node:fs';
import { fixture } from './files.js';

export const CODEWORD_BITS = 44880;

/** Appendix tables 1 to 11, by nominal rate. The table of the true rate r/120 has r rows. */
export const LDPC_TABLES = JSON.parse(readFileSync(fixture('isdbs3-ldpc.json'), 'utf8'));

export function bitsOf(bytes) {
  const bits = new Uint8Array(bytes.length * 8);
  for (let at = 0; at < bits.length; at++) bits[at] = (bytes[at >> 3] >> (7 - (at & 7))) & 1;
  return bits;
}

export function bytesOf(bits) {
  const bytes = Buffer.alloc(Math.ceil(bits.length / 8));
  for (let at = 0; at < bits.length; at++) bytes[at >> 3] |= bits[at] << (7 - (at & 7));
  return bytes;
}

export function joined(parts, Type = Uint8Array) {
  const whole = new Type(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

export function xor(bits, sequence, from = 0) {
  const sum = new Uint8Array(bits.length);
  for (let at = 0; at < bits.length; at++) sum[at] = bits[at] ^ sequence[from + at];
  return sum;
}

/** A shift register, stage 1 first, that puts out its last stage and feeds it back with stage `tap`. */
function dispersal(stages, tap, length) {
  const sequence = new Uint8Array(length);
  sequence.set([...stages].reverse().map(Number));
  for (let at = stages.length; at < length; at++)
    sequence[at] = sequence[at - stages.length] ^ sequence[at - tap];
  return sequence;
}

/** 2.2.1.6. Each starts again with every frame. */
export const SLOT_DISPERSAL = dispersal('1010000000000000000011010', 22, 120 * 109 * 374);
export const TMCC_DISPERSAL = dispersal('100000000001110', 14, 9422 + 192);
export const PILOT_DISPERSAL = dispersal('100000000101100', 14, 120 * 32);

/** The exponents of the twelve factors of the BCH generator (STD-B44, table 3.4-1). */
const BCH_FACTORS = [
  [0, 1, 3, 12, 16],
  [0, 2, 3, 4, 8, 9, 11, 12, 16],
  [0, 2, 3, 7, 9, 10, 11, 13, 16],
  [0, 1, 3, 6, 7, 11, 12, 13, 16],
  [0, 1, 2, 3, 5, 7, 8, 9, 11, 13, 16],
  [0, 1, 6, 7, 9, 10, 12, 13, 16],
  [0, 1, 2, 6, 9, 10, 11, 15, 16],
  [0, 1, 3, 6, 8, 9, 12, 15, 16],
  [0, 1, 4, 6, 8, 10, 11, 12, 13, 15, 16],
  [0, 1, 2, 4, 6, 8, 9, 10, 11, 15, 16],
  [0, 6, 8, 9, 10, 13, 14, 15, 16],
  [0, 1, 2, 3, 5, 6, 7, 10, 11, 15, 16],
];

/** Bit n is the coefficient of x^n. */
export const BCH_GENERATOR = BCH_FACTORS.reduce(
  (product, factor) => factor.reduce((sum, exponent) => sum ^ (product << BigInt(exponent)), 0n),
  1n,
);

/** The generator without its x^192, in six words, highest first. */
const GENERATOR_WORDS = Int32Array.from([160n, 128n, 96n, 64n, 32n, 0n], (shift) =>
  Number(BigInt.asIntN(32, BCH_GENERATOR >> shift)),
);

/** The message, then the remainder of x^192 m(x) by g(x). */
export function bchEncode(message) {
  const [g0, g1, g2, g3, g4, g5] = GENERATOR_WORDS;
  let r0 = 0;
  let r1 = 0;
  let r2 = 0;
  let r3 = 0;
  let r4 = 0;
  let r5 = 0;
  for (let at = 0; at < message.length; at++) {
    const feedback = -(message[at] ^ (r0 >>> 31));
    r0 = ((r0 << 1) | (r1 >>> 31)) ^ (g0 & feedback);
    r1 = ((r1 << 1) | (r2 >>> 31)) ^ (g1 & feedback);
    r2 = ((r2 << 1) | (r3 >>> 31)) ^ (g2 & feedback);
    r3 = ((r3 << 1) | (r4 >>> 31)) ^ (g3 & feedback);
    r4 = ((r4 << 1) | (r5 >>> 31)) ^ (g4 & feedback);
    r5 = (r5 << 1) ^ (g5 & feedback);
  }
  return joined([message, ...[r0, r1, r2, r3, r4, r5].map((word) => field(word, 32))]);
}

/** A number as bits, highest first. */
export const field = (value, width) => new Uint8Array(width).map((_, at) => (value >>> (width - 1 - at)) & 1);

/** The information, then its parity, by the steps of 2.2.1.4 (2). */
export function ldpcEncode(rate, information) {
  const table = LDPC_TABLES[rate];
  const parity = new Uint8Array(CODEWORD_BITS - information.length);
  const q = parity.length / 374;
  for (let row = 0; row < table.length; row++)
    for (const x of table[row])
      for (let m = 0, address = x; m < 374; m++, address += q) {
        if (address >= parity.length) address -= parity.length;
        parity[address] ^= information[row * 374 + m];
      }
  for (let at = 1; at < parity.length; at++) parity[at] ^= parity[at - 1];
  return joined([information, parity]);
}
