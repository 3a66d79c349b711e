/** Finds where a frame starts, in one frame's length of symbols, knowing nothing of the carrier. */
import { FRAME_SYMBOLS, SLOTS, SLOT_SYMBOLS, SYNC_SYMBOLS, syncBit } from '../frame.js';
import { outlierPowerIn, type BpskSymbols } from './bpsk-symbols.js';
import { roughFrequency, syncPhasors } from './frequency.js';

const PAIR = 2 * SLOT_SYMBOLS;
/**
 * A correlation peak counts if it is this many times the mean power. Noise reaches 30 in one frame of 500 million, and
 * a signal at −4 dB about 200.
 */
const CLEAR_PEAK = 30;
/**
 * How evenly the steps have to add to a peak. Sync words make one with all their steps, but in bytes that are no
 * samples one huge value makes it alone.
 */
const LEAST_EVENNESS = 0.25;

/** For two slots, where each step from one sync symbol to the next lies, and whether it turns left or right. */
const STEPS = [0, 1].flatMap((slot) =>
  Array.from({ length: SYNC_SYMBOLS - 1 }, (_, before) => ({
    at: slot * SLOT_SYMBOLS + before + 1,
    sign: (syncBit(slot, before) ^ syncBit(slot, before + 1) ^ (before & 1)) === 0 ? 1 : -1,
  })),
);

/** The steps between symbols do not depend on the phase, and are the same in every pair of slots. */
function findPair(symbols: Float32Array): number | undefined {
  const outlierPower = outlierPowerIn(symbols);
  const sums = new Float64Array(4 * PAIR);
  let beforeI = 0;
  let beforeQ = 0;
  let totalI = 0;
  let totalQ = 0;
  for (let first = 0; first < 2 * FRAME_SYMBOLS; first += 2 * PAIR)
    for (let at = 0; at < 2 * PAIR; at += 2) {
      const isValid = symbols[first + at] ** 2 + symbols[first + at + 1] ** 2 < outlierPower;
      const i = isValid ? symbols[first + at] : 0;
      const q = isValid ? symbols[first + at + 1] : 0;
      sums[at] += i * beforeI + q * beforeQ;
      sums[at + 1] += q * beforeI - i * beforeQ;
      beforeI = i;
      beforeQ = q;
    }
  for (let at = 0; at < 2 * PAIR; at += 2) {
    totalI += sums[at];
    totalQ += sums[at + 1];
  }
  sums.copyWithin(2 * PAIR, 0, 2 * PAIR);
  const matches = new Float64Array(2 * PAIR);
  // A tone adds the same to every step, so the mean goes.
  for (const { at: step, sign } of STEPS)
    for (let at = 0; at < 2 * PAIR; at += 2) {
      matches[at] += sign * (sums[at + 2 * step] - totalI / PAIR);
      matches[at + 1] += sign * (sums[at + 2 * step + 1] - totalQ / PAIR);
    }
  let found = 0;
  let peak = 0;
  let total = 0;
  for (let start = 0; start < PAIR; start++) {
    const power = matches[2 * start] ** 2 + matches[2 * start + 1] ** 2;
    total += power;
    if (power > peak) [found, peak] = [start, power];
  }
  const parts = STEPS.reduce(
    (sum, { at }) =>
      sum + (sums[2 * (found + at)] - totalI / PAIR) ** 2 + (sums[2 * (found + at) + 1] - totalQ / PAIR) ** 2,
    0,
  );
  const isClear = peak > (CLEAR_PEAK * total) / PAIR && peak > LEAST_EVENNESS * STEPS.length * parts;
  return isClear ? found : undefined;
}

/**
 * Finds where a frame starts, or gives undefined where there are no sync words. A frame's first word is the inverse of
 * those of the other pairs. Where none is, as after a slip, the frame is taken to have moved as little as can be.
 */
export function findFrame(symbols: Float32Array, scratch: BpskSymbols): number | undefined {
  const start = findPair(symbols);
  if (start === undefined) return undefined;
  scratch.gather(symbols, start, false);
  const { i, q, turn } = syncPhasors(scratch, roughFrequency(scratch));
  const along = (slot: number, other: number): number => {
    const cos = Math.cos(turn * (slot - other));
    const sin = Math.sin(turn * (slot - other));
    return other < 0
      ? 0
      : (i[slot] * i[other] + q[slot] * q[other]) * cos + (q[slot] * i[other] - i[slot] * q[other]) * sin;
  };
  // The phasors take the first slot for the frame's first, so its sign is the other way round.
  const agreements = Array.from(
    { length: SLOTS / 2 },
    (_, pair) => (pair === 0 ? -2 : 1) * (along(2 * pair, 2 * pair - 1) + along(2 * pair, 2 * pair + 1)),
  );
  const least = Math.min(...agreements);
  const isClear = least < -Math.max(...agreements) / 8;
  if (start === 0 && (agreements[0] < 0 || !isClear)) return 0;
  if (isClear) return start + PAIR * agreements.indexOf(least);
  return start < SLOT_SYMBOLS ? start : FRAME_SYMBOLS - PAIR + start;
}
