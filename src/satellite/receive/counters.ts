import { UNITS } from '../frame.js';
import type { SatelliteDecodeReport } from '../report.js';
import type { Carrier } from './carrier.js';

/**
 * A unit whose C/N is below this holds no signal. It is −8 dB, which is far below what any mode needs, and more than
 * noise alone seems to have.
 */
export const LEAST_PRECISION = 0.16;

export const rounded = (value: number, digits: number): number => Number(value.toFixed(digits));

/** The counts and means of the report. */
export class ReceptionCounters {
  readonly counts = { frames: 0, framesWithoutTmcc: 0, locks: 0, slots: 0, lostSlots: 0 };
  private readonly carrier = { frames: 0, decibels: 0, frequency: 0, isMirrored: false };
  private readonly iterations = { words: 0, sum: 0, most: 0 };

  get means(): Pick<
    SatelliteDecodeReport,
    'carrierToNoiseDb' | 'frequencyOffset' | 'isMirrored' | 'iterations'
  > {
    const { carrier, iterations } = this;
    return {
      carrierToNoiseDb: rounded(carrier.decibels / (carrier.frames || 1), 2),
      frequencyOffset: rounded(carrier.frequency / (carrier.frames || 1), 8),
      isMirrored: carrier.isMirrored,
      iterations: { mean: rounded(iterations.sum / (iterations.words || 1), 2), most: iterations.most },
    };
  }

  feedCarrier({ precisions, frequency, isMirrored }: Carrier): void {
    let units = 0;
    let noise = 0;
    for (let unit = 0; unit < UNITS; unit++) {
      if (precisions[unit] < LEAST_PRECISION) continue;
      units++;
      noise += 1 / precisions[unit];
    }
    if (units === 0) return;
    this.carrier.frames++;
    this.carrier.decibels += 10 * Math.log10(units / noise);
    this.carrier.frequency += frequency;
    this.carrier.isMirrored = isMirrored;
  }

  feedIterations(count: number): void {
    this.iterations.words++;
    this.iterations.sum += count;
    this.iterations.most = Math.max(this.iterations.most, count);
  }
}
