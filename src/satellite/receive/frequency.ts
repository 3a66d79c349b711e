/**
 * Finds a frame's frequency offset, in radians a symbol, from that frame alone. A sync word gives it roughly. The turn
 * from one word to the next gives it finely, but for whole turns. The TMCC symbols in between tell how many those are.
 */
import { BURST_SYMBOLS, RUNS, SLOTS, SLOT_SYMBOLS, SYNC_SYMBOLS } from '../frame.js';
import { OF_A_SLOT, POSITIONS, turnsOf, zeros, type BpskSymbols, type Phasors } from './bpsk-symbols.js';

const GRID = 1024;
/**
 * How many whole turns from one sync word to the next are searched. It is ten times the rough value's error at the
 * lowest C/N.
 */
const MOST_TURNS = 48;
const SYNC_CENTRE = (SYNC_SYMBOLS - 1) / 2;

/** Σ value[n] e^(−j n angle), its real part. */
function strengthAt({ i, q }: Phasors, angle: number, firstAngle = 0): number {
  const stepI = Math.cos(angle);
  const stepQ = Math.sin(angle);
  let sum = 0;
  let cos = Math.cos(firstAngle);
  let sin = Math.sin(firstAngle);
  for (let at = 0; at < i.length; at++) {
    sum += i[at] * cos + q[at] * sin;
    const before = cos;
    cos = cos * stepI - sin * stepQ;
    sin = before * stepQ + sin * stepI;
  }
  return sum;
}

/** The whole number from `first` to `last` with the best score. */
function best(first: number, last: number, scoreOf: (value: number) => number): number {
  let found = 0;
  let highest = 0;
  for (let value = first; value <= last; value++) {
    const score = scoreOf(value);
    if (score > highest) [found, highest] = [value, score];
  }
  return found;
}

/** The peak of the sync words' spectrum, from −π to π. Swapped I and Q look like an offset of π. */
export function roughFrequency({ i, q, sent }: BpskSymbols): number {
  const lags = zeros(SYNC_SYMBOLS);
  for (let first = 0; first < i.length; first += OF_A_SLOT)
    for (let late = first + 1; late < first + SYNC_SYMBOLS; late++)
      for (let early = first; early < late; early++) {
        const sign = sent[late] * sent[early];
        lags.i[late - early] += sign * (i[late] * i[early] + q[late] * q[early]);
        lags.q[late - early] += sign * (q[late] * i[early] - i[late] * q[early]);
      }
  const step = (2 * Math.PI) / GRID;
  return step * best(-GRID / 2, GRID / 2, (index) => strengthAt(lags, index * step));
}

/** The carrier at each sync word, and how far it turns from one to the next. */
export function syncPhasors({ i, q, sent }: BpskSymbols, rough: number): Phasors & { turn: number } {
  const words = zeros(SLOTS);
  const turns = turnsOf(rough, SYNC_CENTRE);
  let turnI = 0;
  let turnQ = 0;
  for (let slot = 0; slot < SLOTS; slot++) {
    for (let index = 0, at = slot * OF_A_SLOT; index < SYNC_SYMBOLS; index++, at++) {
      words.i[slot] += sent[at] * (i[at] * turns.i[index] + q[at] * turns.q[index]);
      words.q[slot] += sent[at] * (q[at] * turns.i[index] - i[at] * turns.q[index]);
    }
    if (slot === 0) continue;
    turnI += words.i[slot] * words.i[slot - 1] + words.q[slot] * words.q[slot - 1];
    turnQ += words.q[slot] * words.i[slot - 1] - words.i[slot] * words.q[slot - 1];
  }
  return { i: words.i, q: words.q, turn: Math.atan2(turnQ, turnI) };
}

/** Squaring takes the bits off. Each burst is measured against its own slot's sync word, and summed over the slots. */
function squaredBursts({ i, q }: BpskSymbols, words: Phasors, turns: Phasors): Phasors {
  const bursts = zeros(RUNS);
  for (let slot = 0; slot < SLOTS; slot++)
    for (let index = SYNC_SYMBOLS, at = slot * OF_A_SLOT + index; index < OF_A_SLOT; index++, at++) {
      const cos = words.i[slot] * turns.i[index] - words.q[slot] * turns.q[index];
      const sin = words.i[slot] * turns.q[index] + words.q[slot] * turns.i[index];
      const along = i[at] * cos + q[at] * sin;
      const across = q[at] * cos - i[at] * sin;
      const run = Math.floor((index - SYNC_SYMBOLS) / BURST_SYMBOLS);
      bursts.i[run] += along * along - across * across;
      bursts.q[run] += 2 * along * across;
    }
  return bursts;
}

export function fineFrequency(symbols: BpskSymbols, rough: number): number {
  const words = syncPhasors(symbols, rough);
  const wholeTurn = (2 * Math.PI) / SLOT_SYMBOLS;
  const fraction = words.turn / SLOT_SYMBOLS;
  const nearest = fraction + wholeTurn * Math.round((rough - fraction) / wholeTurn);
  const bursts = squaredBursts(symbols, words, turnsOf(nearest, SYNC_CENTRE));
  const first = POSITIONS[SYNC_SYMBOLS] + (BURST_SYMBOLS - 1) / 2 - SYNC_CENTRE;
  const spacing = POSITIONS[SYNC_SYMBOLS + BURST_SYMBOLS] - POSITIONS[SYNC_SYMBOLS];
  const score = (count: number): number =>
    strengthAt(bursts, 2 * count * wholeTurn * spacing, 2 * count * wholeTurn * first);
  return nearest + wholeTurn * best(-MOST_TURNS, MOST_TURNS, score);
}
