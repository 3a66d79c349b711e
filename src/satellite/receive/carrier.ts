/** Follows the carrier through one frame: its phase at each sync word and TMCC burst, and each unit's gain and noise. */
import { BELIEF_SCALE, CERTAIN } from '../codes/ldpc.js';
import { BURST_SYMBOLS, RUNS, SLOTS, SYNC_SYMBOLS, UNITS, UNIT_SLOTS } from '../frame.js';
import { BpskSymbols, OF_A_SLOT } from './bpsk-symbols.js';
import { fineFrequency, roughFrequency } from './frequency.js';

/** An anchor is a sync word or a burst. */
export const ANCHORS_OF_A_SLOT = 1 + RUNS;
const ANCHORS = SLOTS * ANCHORS_OF_A_SLOT;
const OF_A_UNIT = UNIT_SLOTS * OF_A_SLOT;
/** Over how many anchors the phase may be smoothed. Noise asks for many, and an unsteady oscillator for few. */
const WINDOWS = [2, 6, 18, 54, 162, 486];
/** Sync words alone lie too far apart for the shorter ones. */
const SYNC_WINDOWS = WINDOWS.slice(2);
const MOST_PRECISION = 1e6;
/** At this C/N the sync words alone give a phase that is good enough to read the TMCC. */
const AMPLE_PRECISION = 4;
/** For each of the symbols, its anchor. */
const ANCHOR_OF = Uint16Array.from({ length: SLOTS * OF_A_SLOT }, (_, at) => {
  const sent = (at % OF_A_SLOT) - SYNC_SYMBOLS;
  return (
    Math.floor(at / OF_A_SLOT) * ANCHORS_OF_A_SLOT + (sent < 0 ? 0 : 1 + Math.floor(sent / BURST_SYMBOLS))
  );
});

export class Carrier {
  readonly symbols = new BpskSymbols();
  /** In radians a symbol. */
  frequency = 0;
  isMirrored = false;
  /** What is left of the phase at each anchor once the frequency is off, as a complex number of size 1. */
  readonly phase = new Float64Array(2 * ANCHORS);
  readonly gains = new Float64Array(UNITS);
  /** Each unit's C/N, as a ratio. */
  readonly precisions = new Float64Array(UNITS);
  private readonly anchors = new Float64Array(2 * ANCHORS);
  /** Each symbol's part along the carrier. */
  private readonly along = new Float64Array(SLOTS * OF_A_SLOT);

  /** Finds the carrier from the sync words, and in a weak signal also from what the TMCC symbols seem to be. */
  find(frame: Float32Array): void {
    const { symbols } = this;
    symbols.gather(frame, 0, this.isMirrored);
    let rough = roughFrequency(symbols);
    if (Math.abs(rough) > Math.PI / 2) {
      symbols.gather(frame, 0, (this.isMirrored = !this.isMirrored));
      rough = roughFrequency(symbols);
    }
    symbols.derotate((this.frequency = fineFrequency(symbols, rough)));
    this.follow(SYNC_WINDOWS, false);
    if (this.precisions.every((precision) => precision > AMPLE_PRECISION)) return;
    this.eachTmccSymbol((at, belief) => (symbols.sent[at] = belief / Math.sqrt(4 + belief * belief)));
    this.follow(WINDOWS, false);
  }

  /** Follows the carrier again, now that the TMCC's bits are known. */
  refine(tmccBits: Uint8Array): void {
    this.symbols.setTmccBits(tmccBits);
    this.follow(WINDOWS, true);
  }

  /** Writes the log-likelihood ratio of each TMCC bit. */
  readTmcc(beliefs: Int16Array): void {
    let next = 0;
    this.eachTmccSymbol((_, belief) => {
      beliefs[next++] = Math.round(Math.max(-CERTAIN, Math.min(CERTAIN, BELIEF_SCALE * belief)));
    });
  }

  /** `belief` is ln(P(0) / P(1)). */
  private eachTmccSymbol(onSymbol: (at: number, belief: number) => void): void {
    for (let slot = 0; slot < SLOTS; slot++) {
      const unit = Math.floor(slot / UNIT_SLOTS);
      const scale = this.gains[unit] > 0 ? (4 * this.precisions[unit]) / this.gains[unit] : 0;
      for (let at = slot * OF_A_SLOT + SYNC_SYMBOLS; at < (slot + 1) * OF_A_SLOT; at++)
        onSymbol(at, scale * this.along[at]);
    }
  }

  private follow(windows: readonly number[], isKnown: boolean): void {
    this.sumAnchors();
    const scores = windows.map((window) => this.smooth(window));
    this.smooth(windows[scores.indexOf(Math.max(...scores))]);
    this.settlePhase();
    for (let unit = 0; unit < UNITS; unit++) this.measure(unit, isKnown);
  }

  private sumAnchors(): void {
    const { anchors } = this;
    const { i, q, sent } = this.symbols;
    anchors.fill(0);
    for (let at = 0; at < i.length; at++) {
      anchors[2 * ANCHOR_OF[at]] += sent[at] * i[at];
      anchors[2 * ANCHOR_OF[at] + 1] += sent[at] * q[at];
    }
  }

  /** Adds each anchor to its neighbours, and keeps the direction alone. */
  private settlePhase(): void {
    const { anchors, phase } = this;
    for (let at = 0; at < phase.length; at += 2) {
      const sumI = phase[at] + anchors[at];
      const sumQ = phase[at + 1] + anchors[at + 1];
      const size = Math.sqrt(sumI * sumI + sumQ * sumQ);
      phase[at] = size > 0 ? sumI / size : 1;
      phase[at + 1] = size > 0 ? sumQ / size : 0;
    }
  }

  /** Leaves in `phase` the sum of each anchor's neighbours on both sides, and returns how well those foretell it. */
  private smooth(window: number): number {
    const { anchors, phase } = this;
    const decay = Math.exp(-1 / window);
    for (let at = 0, i = 0, q = 0; at < anchors.length; at += 2) {
      phase[at] = i;
      phase[at + 1] = q;
      i = decay * (i + anchors[at]);
      q = decay * (q + anchors[at + 1]);
    }
    let score = 0;
    for (let at = anchors.length - 2, i = 0, q = 0; at >= 0; at -= 2) {
      const sumI = (phase[at] += i);
      const sumQ = (phase[at + 1] += q);
      const power = sumI * sumI + sumQ * sumQ;
      if (power > 0) score += (anchors[at] * sumI + anchors[at + 1] * sumQ) / Math.sqrt(power);
      i = decay * (i + anchors[at]);
      q = decay * (q + anchors[at + 1]);
    }
    return score;
  }

  private measure(unit: number, isKnown: boolean): void {
    const { phase, along } = this;
    const { i, q, sent } = this.symbols;
    let count = 0;
    let sum = 0;
    let alongPower = 0;
    let acrossPower = 0;
    for (let at = unit * OF_A_UNIT; at < (unit + 1) * OF_A_UNIT; at++) {
      const anchor = 2 * ANCHOR_OF[at];
      const value = (along[at] = i[at] * phase[anchor] + q[at] * phase[anchor + 1]);
      const across = q[at] * phase[anchor] - i[at] * phase[anchor + 1];
      if (value !== 0) count++;
      sum += value * sent[at];
      alongPower += value * value;
      acrossPower += across * across;
    }
    // Unknown bits still leave nothing but noise across the carrier.
    const fromKnown = Math.max(0, sum) ** 2 / count;
    const fromUnknown = Math.max(0, alongPower - acrossPower);
    const power = count === 0 ? 0 : (isKnown ? fromKnown : fromUnknown) / count;
    this.gains[unit] = Math.sqrt(power);
    const noise = Math.max((alongPower + acrossPower) / count - power, power / MOST_PRECISION);
    this.precisions[unit] = power > 0 ? power / noise : 0;
  }
}
