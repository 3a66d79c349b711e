/** The points of each modulation (uhdtv-satellite-report 2.2.1.8, figure 2.2.1-17). */
import type { Mode } from './modes.js';

/** The angle of a ring's first point in degrees, and its labels from there anticlockwise, evenly spaced. */
type Ring = readonly [firstAngle: number, labels: readonly number[]];

/** By bits a symbol, from the inner ring out. π/2-BPSK turns every second symbol by a further 90°. */
const RINGS: readonly (readonly Ring[])[] = [
  [[45, [0, 1]]],
  [[45, [0, 2, 3, 1]]],
  [[0, [1, 0, 4, 6, 2, 3, 7, 5]]],
  [
    [45, [12, 14, 15, 13]],
    [15, [4, 0, 8, 10, 2, 6, 7, 3, 11, 9, 1, 5]],
  ],
  [
    [45, [17, 21, 23, 19]],
    [15, [16, 0, 1, 5, 4, 20, 22, 6, 7, 3, 2, 18]],
    [0, [24, 8, 25, 9, 13, 29, 12, 28, 30, 14, 31, 15, 11, 27, 10, 26]],
  ],
];

/** The labels on each ring. */
export const ringsOf = ({ bitsASymbol }: Mode): (readonly number[])[] =>
  RINGS[bitsASymbol - 1].map(([, labels]) => labels);

/** I and Q of each label, at a mean power of 1. */
export function pointsOf({ bitsASymbol, radii }: Mode): Float64Array {
  const rings = RINGS[bitsASymbol - 1];
  const points = new Float64Array(2 << bitsASymbol);
  const power =
    rings.reduce((sum, [, labels], ring) => sum + labels.length * radii[ring] ** 2, 0) / (1 << bitsASymbol);
  for (const [ring, [firstAngle, labels]] of rings.entries())
    for (const [step, label] of labels.entries()) {
      const radius = radii[ring] / Math.sqrt(power);
      const angle = 2 * Math.PI * (firstAngle / 360 + step / labels.length);
      points.set([radius * Math.cos(angle), radius * Math.sin(angle)], 2 * label);
    }
  return points;
}
