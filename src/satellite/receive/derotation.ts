/** Turns what is known of the carrier into the factors that take it off the main symbols and the pilots. */
import { RUNS, RUN_SYMBOLS, SLOTS, SLOT_SYMBOLS, SYNC_SYMBOLS, UNIT_SLOTS, runStart } from '../frame.js';
import { ANCHORS_OF_A_SLOT, type Carrier } from './carrier.js';
import { SYMBOL_SCALE } from './slot-decoder.js';
import { RAMP_SIZE, type FrameArea } from './workspace.js';

/** Writes the `ramps` and `phasors` of a frame, for the kernel's `derotate`. */
export function writeDerotation(
  { frequency, isMirrored, phase, gains }: Carrier,
  buffer: ArrayBufferLike,
  area: FrameArea,
): void {
  const mirror = isMirrored ? -1 : 1;
  for (const isBpsk of [false, true]) {
    const ramp = new Float32Array(buffer, area.ramps + (isBpsk ? RAMP_SIZE : 0), RAMP_SIZE / 4);
    for (let symbol = 0; symbol < RUN_SYMBOLS; symbol++) {
      const angle = -frequency * symbol - (isBpsk && symbol & 1 ? Math.PI / 2 : 0);
      const cos = Math.cos(angle);
      const sin = Math.sin(angle);
      const at = 8 * (symbol >> 1) + 2 * (symbol & 1);
      ramp.set([cos, mirror * cos], at);
      ramp.set([-mirror * sin, sin], at + 4);
    }
  }
  const phasors = new Float32Array(buffer, area.phasors, 2 * SLOTS * RUNS);
  const spacing = frequency * (runStart(1) - runStart(0));
  const stepI = Math.cos(spacing);
  const stepQ = Math.sin(spacing);
  for (let slot = 0; slot < SLOTS; slot++) {
    const gain = gains[Math.floor(slot / UNIT_SLOTS)];
    const angle = frequency * (slot * SLOT_SYMBOLS + runStart(0));
    let cos = Math.cos(angle);
    let sin = Math.sin(angle);
    for (let run = 0, at = 2 * slot * ANCHORS_OF_A_SLOT; run < RUNS; run++, at += 2) {
      // A run lies between two anchors.
      const i = phase[at] + phase[at + 2];
      const q = phase[at + 1] + phase[at + 3];
      const scale = SYMBOL_SCALE / (gain * Math.sqrt(i * i + q * q));
      phasors[2 * (slot * RUNS + run)] = scale * (i * cos - q * sin);
      phasors[2 * (slot * RUNS + run) + 1] = -scale * (i * sin + q * cos);
      const before = cos;
      cos = cos * stepI - sin * stepQ;
      sin = before * stepQ + sin * stepI;
    }
  }
}

/** Gives `onSymbol` some symbols of a slot from its first pilot on, without the carrier and at a gain of 1. */
export function eachSymbol(
  { frequency, isMirrored, phase, gains, symbols: { outlierPower } }: Carrier,
  frame: Float32Array,
  { slot, count, isBpsk }: { slot: number; count: number; isBpsk: boolean },
  onSymbol: (index: number, i: number, q: number) => void,
): void {
  const first = slot * SLOT_SYMBOLS + SYNC_SYMBOLS;
  const anchor = 2 * slot * ANCHORS_OF_A_SLOT;
  const angle = frequency * first + Math.atan2(phase[anchor + 1], phase[anchor]);
  const gain = gains[Math.floor(slot / UNIT_SLOTS)];
  const stepI = Math.cos(frequency);
  const stepQ = Math.sin(frequency);
  let cos = Math.cos(angle) / gain;
  let sin = Math.sin(angle) / gain;
  for (let index = 0, at = 2 * first; index < count; index++, at += 2) {
    const inI = frame[at];
    const inQ = isMirrored ? -frame[at + 1] : frame[at + 1];
    const i = inI * cos + inQ * sin;
    const q = inQ * cos - inI * sin;
    const power = inI * inI + inQ * inQ;
    const isTurned = isBpsk && (index & 1) === 1;
    if (power > 0 && power < outlierPower) onSymbol(index, isTurned ? q : i, isTurned ? -i : q);
    const before = cos;
    cos = cos * stepI - sin * stepQ;
    sin = before * stepQ + sin * stepI;
  }
}
