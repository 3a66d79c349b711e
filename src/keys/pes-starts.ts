import type { Ecm } from './ecm.js';
import type { Probe } from './probe.js';

/** So many are not all damaged. */
const MOST_KEPT = 8;

/** An ECM, and what its keys have to open. */
export interface SeenEcm {
  ecm: Ecm;
  pesStarts: PesStarts;
}

/** The first PES starts of video and audio that an ECM's even key has to open, and those for its odd key. */
export class PesStarts {
  private isClosed = false;
  private readonly even: Probe[] = [];
  private readonly odd: Probe[] = [];

  add(probe: Probe, odd: boolean): void {
    const probes = odd ? this.odd : this.even;
    if (probes.length < MOST_KEPT) probes.push(probe);
  }

  /** The ECM is no longer in force, so no more can come. */
  close(): void {
    this.isClosed = true;
  }

  /** Those that lie before `position`. */
  of(odd: boolean, position: number): Probe[] {
    return (odd ? this.odd : this.even).filter((probe) => probe.position < position);
  }

  isComplete(odd: boolean): boolean {
    return this.isClosed || (odd ? this.odd : this.even).length === MOST_KEPT;
  }
}
