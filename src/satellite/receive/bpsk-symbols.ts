/** The symbols of a frame that are π/2-BPSK whatever its modes: sync words and TMCC. The carrier is found from these. */
import {
  BURST_SYMBOLS,
  FRAME_SYMBOLS,
  RUNS,
  RUN_SYMBOLS,
  SLOTS,
  SLOT_SYMBOLS,
  SYNC_SYMBOLS,
  runStart,
  syncBit,
} from '../frame.js';

export const OF_A_SLOT = SYNC_SYMBOLS + RUNS * BURST_SYMBOLS;
/** Where in its slot each of these symbols lies. */
export const POSITIONS = Int32Array.from({ length: OF_A_SLOT }, (_, index) => {
  const sent = index - SYNC_SYMBOLS;
  return sent < 0 ? index : runStart(Math.floor(sent / BURST_SYMBOLS)) + RUN_SYMBOLS + (sent % BURST_SYMBOLS);
});
const SAMPLES = 1021;
/** A symbol with this many times the usual power is an outlier. One such value must not outweigh a frame. */
const OUTLIER_RATIO = 1000;

/** Complex numbers. */
export interface Phasors {
  i: Float64Array;
  q: Float64Array;
}

export const zeros = (length: number): Phasors => ({
  i: new Float64Array(length),
  q: new Float64Array(length),
});

/** e^(j frequency t) for each of a slot's, with t counted from its symbol `origin`. */
export function turnsOf(frequency: number, origin: number): Phasors {
  const turns = zeros(OF_A_SLOT);
  for (let index = 0; index < OF_A_SLOT; index++) {
    turns.i[index] = Math.cos(frequency * (POSITIONS[index] - origin));
    turns.q[index] = Math.sin(frequency * (POSITIONS[index] - origin));
  }
  return turns;
}

/** The power above which a symbol is taken for damage, and left out. */
export function outlierPowerIn(symbols: Float32Array): number {
  const powers = new Float64Array(SAMPLES);
  let count = 0;
  for (let sample = 0; sample < SAMPLES; sample++) {
    const at = 2 * Math.floor((sample * FRAME_SYMBOLS) / SAMPLES);
    powers[count] = symbols[at] ** 2 + symbols[at + 1] ** 2;
    if (powers[count] > 0 && powers[count] < Infinity) count++;
  }
  return count === 0 ? 0 : OUTLIER_RATIO * powers.subarray(0, count).sort()[Math.floor(0.9 * count)];
}

export class BpskSymbols {
  /** Turned so that a 0 lies at the carrier's phase, and a 1 opposite. What is missing or damaged is 0. */
  readonly i = new Float64Array(SLOTS * OF_A_SLOT);
  readonly q = new Float64Array(SLOTS * OF_A_SLOT);
  /** What was sent, from 1 for a 0 to −1 for a 1. It is 0 where nothing is known. */
  readonly sent = new Float64Array(SLOTS * OF_A_SLOT);
  outlierPower = 0;

  /** Takes them from a frame that starts `start` symbols into `symbols`. */
  gather(symbols: Float32Array, start: number, isMirrored: boolean): void {
    const { i, q, sent } = this;
    const outlierPower = (this.outlierPower = outlierPowerIn(symbols));
    const mirror = isMirrored ? -Math.SQRT1_2 : Math.SQRT1_2;
    for (let slot = 0, next = 0; slot < SLOTS; slot++)
      for (let index = 0; index < OF_A_SLOT; index++, next++) {
        const at = 2 * (start + slot * SLOT_SYMBOLS + POSITIONS[index]);
        const isValid = at < symbols.length && symbols[at] ** 2 + symbols[at + 1] ** 2 < outlierPower;
        const inI = isValid ? symbols[at] * Math.SQRT1_2 : 0;
        const inQ = isValid ? symbols[at + 1] * mirror : 0;
        // Back by 45°, or by 135° (2.2.1.8).
        i[next] = index & 1 ? inQ - inI : inI + inQ;
        q[next] = index & 1 ? -inI - inQ : inQ - inI;
        sent[next] = index < SYNC_SYMBOLS ? 1 - 2 * syncBit(slot, index) : 0;
      }
  }

  /** Takes off a frequency offset, counted from the frame's first symbol. */
  derotate(frequency: number): void {
    const { i, q } = this;
    const { i: cosines, q: sines } = turnsOf(frequency, 0);
    for (let slot = 0, next = 0; slot < SLOTS; slot++) {
      const cos = Math.cos(frequency * slot * SLOT_SYMBOLS);
      const sin = Math.sin(frequency * slot * SLOT_SYMBOLS);
      for (let index = 0; index < OF_A_SLOT; index++, next++) {
        const turnI = cos * cosines[index] - sin * sines[index];
        const turnQ = sin * cosines[index] + cos * sines[index];
        const inI = i[next];
        i[next] = inI * turnI + q[next] * turnQ;
        q[next] = q[next] * turnI - inI * turnQ;
      }
    }
  }

  /** Takes the TMCC's bits, a byte for each, once they are decoded. */
  setTmccBits(bits: Uint8Array): void {
    for (let slot = 0, next = 0; slot < SLOTS; slot++)
      for (let index = SYNC_SYMBOLS; index < OF_A_SLOT; index++)
        this.sent[slot * OF_A_SLOT + index] = 1 - 2 * bits[next++];
  }
}
