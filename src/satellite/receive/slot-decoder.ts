import { planeLength } from '../codes/ldpc-layout.js';
import { BELIEF_SCALE } from '../codes/ldpc.js';
import { OuterCode } from '../codes/outer-code.js';
import { RUNS, RUN_SYMBOLS, SLOT_SYMBOLS, SYMBOL_SIZE, UNIT_SLOTS, runStart } from '../frame.js';
import { CODEWORD_BITS, MODES } from '../modes.js';
import type { WordDecoder } from './word-decoder.js';
import { FRAME_AREAS, RAMP_SIZE, WORD_SIZE, type FrameArea } from './workspace.js';

/** The value of a 16-bit symbol at a radius of 1. */
export const SYMBOL_SCALE = 2048;
/** The kernel divides a symbol times a point by this. */
const PRODUCT_SCALE = 1024;
/** Beliefs are as if the C/N were 20 dB at most. More would overflow, and every mode decodes there. */
const MOST_PRECISION = 100;

/** The wanted slots of one unit. */
export interface UnitJob {
  unit: number;
  /** Its place in `MODES`. */
  mode: number;
  /** I and Q of each label, as received. */
  points: Float64Array;
  /** The C/N, as a ratio. */
  precision: number;
  slots: { index: number; dispersedBefore: number }[];
}

export interface FrameJob {
  /** Its place in `FRAME_AREAS`. */
  area: number;
  units: UnitJob[];
}

/** Turns the main symbols of a frame into the bytes of its slots. Each thread has one. */
export class SlotDecoder {
  private readonly symbols: number;
  private readonly points: Int16Array;
  private readonly words: Int32Array;
  private readonly outer: OuterCode;

  constructor(private readonly decoder: WordDecoder) {
    const { own, buffer } = decoder.thread;
    this.outer = new OuterCode(decoder.thread);
    this.symbols = own.take(4 * (UNIT_SLOTS * RUNS * RUN_SYMBOLS + 8));
    this.points = new Int16Array(buffer, own.take(32 * 32), 32 * 16);
    this.words = new Int32Array(buffer);
  }

  /** Takes units of the frame until no thread has any left to take. */
  work({ area: index, units }: FrameJob): void {
    const area = FRAME_AREAS[index];
    for (let next; (next = Atomics.add(this.words, area.nextUnit / 4, 1)) < units.length;)
      this.decodeUnit(area, units[next]);
  }

  private decodeUnit(area: FrameArea, job: UnitJob): void {
    const { decoder } = this;
    const { scratch, values } = decoder;
    const { kernel } = decoder.thread;
    const mode = MODES[job.mode];
    const bits = mode.bitsASymbol;
    const count = planeLength(mode);
    const points = this.points.byteOffset;
    this.derotate(area, job.unit, bits === 1);
    this.setPoints(job);
    for (const { index, dispersedBefore } of job.slots) {
      const symbols = this.symbols + (4 * (index % UNIT_SLOTS) * CODEWORD_BITS) / bits;
      const out = area.words + index * WORD_SIZE;
      kernel.demapQuickly(symbols, count, points, bits, values.byteOffset, scratch);
      // With one or two bits a symbol, each bit has an axis of its own, and learns nothing from another.
      const demapAgain = (priors: number): void =>
        kernel.demapExactly(symbols, count, points, bits, priors, values.byteOffset, scratch);
      const { iterations, isHopeless } = decoder.decode(mode, out, bits > 2 ? demapAgain : undefined);
      const isGood = !isHopeless && this.outer.open(out, mode, dispersedBefore);
      Atomics.store(this.words, area.outcomes / 4 + index, isGood ? iterations : ~iterations);
    }
  }

  private derotate({ symbols, ramps, phasors }: FrameArea, unit: number, isBpsk: boolean): void {
    for (let order = 0; order < UNIT_SLOTS; order++) {
      const slot = unit * UNIT_SLOTS + order;
      this.decoder.thread.kernel.derotate(
        symbols + (slot * SLOT_SYMBOLS + runStart(0)) * SYMBOL_SIZE,
        RUNS,
        isBpsk ? ramps + RAMP_SIZE : ramps,
        phasors + slot * RUNS * SYMBOL_SIZE,
        this.symbols + 4 * order * RUNS * RUN_SYMBOLS,
      );
    }
  }

  /** Each label gets a vector of 2p, and one of |p|², both over the noise. */
  private setPoints({ points, precision }: UnitJob): void {
    const scale = BELIEF_SCALE * Math.min(precision, MOST_PRECISION);
    const whole = (value: number): number => Math.max(-0x7fff, Math.min(0x7fff, Math.round(value * scale)));
    for (let at = 0; at < points.length; at += 2)
      for (let lane = 0; lane < 8; lane++) {
        this.points[8 * at + lane] = whole((2 * points[at + (lane & 1)] * PRODUCT_SCALE) / SYMBOL_SCALE);
        this.points[8 * at + 8 + lane] = whole(points[at] ** 2 + points[at + 1] ** 2);
      }
  }
}
