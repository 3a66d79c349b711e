import { PCR_HZ } from '../../mpegts/constants.js';
import { LONGEST_GAP } from './clock.js';

/** Between two PCRs, ISO/IEC 13818-1 2.7.2 allows 100 ms, and ETSI TR 101 290 40 ms. */
const PCR_INTERVAL = (35 * PCR_HZ) / 1000;
/** The PCR stays this far behind. A frame is written once it is whole, which is later than the broadcast began to send it. */
const MARGIN = PCR_HZ / 10;
/** A track that has had no frame for this long no longer holds the clock back. */
const IDLE_LIMIT = 2 * PCR_HZ;

/** Makes a service's PCR: the broadcast's clock, held back so that no frame comes after its time of decoding. */
export class PcrGenerator {
  private last: number | undefined;

  constructor(private readonly onPcr: (time: number, isDiscontinuous: boolean) => void) {}

  /** Call it before a frame that came at `arrival`, with the DTS of each track's latest frame, this one included. */
  advance(arrival: number, dts: number, tracks: Iterable<{ lastDts: number }>): void {
    let time = Math.min(arrival, dts) - MARGIN;
    const active = time - IDLE_LIMIT;
    for (const { lastDts } of tracks) if (lastDts > active) time = Math.min(time, lastDts - MARGIN);
    if (
      this.last === undefined ||
      Math.abs(time - this.last) > LONGEST_GAP + 2 * IDLE_LIMIT ||
      dts < this.last - IDLE_LIMIT
    ) {
      const isDiscontinuous = this.last !== undefined;
      this.onPcr((this.last = Math.round(time)), isDiscontinuous);
    }
    while (time - this.last >= PCR_INTERVAL) this.onPcr((this.last += PCR_INTERVAL), false);
  }
}
