import { pilotDispersal } from '../codes/dispersal.js';
import { pointsOf, ringsOf } from '../constellation.js';
import { PILOT_SYMBOLS, UNIT_SLOTS } from '../frame.js';
import type { Mode } from '../modes.js';
import type { Carrier } from './carrier.js';
import { eachSymbol } from './derotation.js';

const TURNS = pilotDispersal();
/** The weight that a frame's pilots keep in the next frame. */
const MEMORY = 0.75;
/**
 * The most weight that a slot's pilots get, so that a clean frame does not outweigh the noisy ones after it for long.
 */
const MOST_WEIGHT = 100;

/** Keeps of a deviation what its noise cannot explain (James and Stein). `misfit` is its power over that noise. */
const trusted = (misfit: number, expected: number): number => (misfit > expected ? 1 - expected / misfit : 0);

/** Where the points of one mode really are, by its pilots (uhdtv-satellite-report 2.2.1.11). */
export class LearntPoints {
  /** I and Q of each label. */
  points: Float64Array;
  /** Of the outer rings over the inner one. */
  ringRatios: number[] = [];
  private readonly nominal: Float64Array;
  private readonly sums: Float64Array;
  private readonly weights: Float64Array;

  constructor(private readonly mode: Mode) {
    this.points = this.nominal = pointsOf(mode);
    this.sums = new Float64Array(this.nominal.length);
    this.weights = new Float64Array(this.nominal.length / 2);
  }

  learn(carrier: Carrier, frame: Float32Array, firstSlot: number, slots: number): void {
    const { sums, weights } = this;
    for (const values of [sums, weights]) for (let at = 0; at < values.length; at++) values[at] *= MEMORY;
    for (let slot = firstSlot; slot < firstSlot + slots; slot++) {
      const weight = Math.min(MOST_WEIGHT, carrier.precisions[Math.floor(slot / UNIT_SLOTS)]);
      if (weight === 0) continue;
      eachSymbol(
        carrier,
        frame,
        { slot, count: PILOT_SYMBOLS, isBpsk: weights.length === 2 },
        (index, i, q) => {
          const label = index % weights.length;
          const signed = TURNS[slot * PILOT_SYMBOLS + index] ? -weight : weight;
          sums[2 * label] += signed * i;
          sums[2 * label + 1] += signed * q;
          weights[label] += weight;
        },
      );
    }
    if (weights.every((weight) => weight > 0)) this.fit();
  }

  /** An amplifier scales and turns each ring as a whole, which takes few pilots to see. Single points take many. */
  private fit(): void {
    const { nominal, sums, weights } = this;
    const points = new Float64Array(nominal.length);
    const radii = ringsOf(this.mode).map((labels) => {
      const radius = Math.hypot(nominal[2 * labels[0]], nominal[2 * labels[0] + 1]);
      let i = 0;
      let q = 0;
      let weight = 0;
      for (const label of labels) {
        i += sums[2 * label] * nominal[2 * label] + sums[2 * label + 1] * nominal[2 * label + 1];
        q += sums[2 * label + 1] * nominal[2 * label] - sums[2 * label] * nominal[2 * label + 1];
        weight += weights[label] * radius ** 2;
      }
      const share = trusted(((i - weight) ** 2 + q ** 2) / weight, 1);
      const cos = 1 + share * (i / weight - 1);
      const sin = (share * q) / weight;
      for (const label of labels) {
        points[2 * label] = nominal[2 * label] * cos - nominal[2 * label + 1] * sin;
        points[2 * label + 1] = nominal[2 * label] * sin + nominal[2 * label + 1] * cos;
      }
      return (radius * Math.hypot(i, q)) / weight;
    });
    const deviations = points.map((value, at) => sums[at] / weights[at >> 1] - value);
    const misfit = deviations.reduce((sum, deviation, at) => sum + weights[at >> 1] * deviation ** 2, 0);
    const share = trusted(misfit, weights.length);
    this.points = points.map((value, at) => value + share * deviations[at]);
    this.ringRatios = radii.slice(1).map((radius) => radius / radii[0]);
  }
}
