/** Where a stream does not run on, and whether lost packets or another recording lie behind that. */

/** A stretch of the input. The packets at `from` and at `to` lie outside it. */
export interface Stretch {
  from: number;
  to: number;
}

/** Something happened between the packets at `from` and `to`. */
export interface Discontinuity extends Stretch {
  /**
   * 'counter' and 'clock': a PID's continuity counter or PCR has jumped. 'new-pid': a scrambled PID that no table lists
   * has turned up. 'junk': junk follows the packet at `from`, whose end may therefore be another packet's.
   */
  kind: 'counter' | 'clock' | 'new-pid' | 'junk';
  /** How many lost packets would explain it. */
  lost: number;
  /** Whether it only shows, on a slower PID, what an earlier break has shown. */
  isEcho: boolean;
}

/** How many packets the rate of loss looks back on: 6 s of a broadcast. */
const WEATHER_PACKETS = 65_536;
/** So that one early loss does not pass for a storm. */
const FEWEST_PACKETS = 100;
/** A jump counts as loss while the weather makes one so long at least this likely. */
const LEAST_LIKELIHOOD = 1e-6;

/** How often single packets have been lost of late. Longer jumps are left out, since a join makes them too. */
export class PacketLossEstimator {
  constructor(
    readonly singleLosses = 0,
    private readonly packets = 0,
  ) {}

  /** The weather after a break at the stream's `packets`th packet. */
  after({ lost }: Pick<Discontinuity, 'lost'>, packets: number): PacketLossEstimator {
    const remembered = this.singleLosses * Math.exp((this.packets - packets) / WEATHER_PACKETS);
    return new PacketLossEstimator(remembered + Number(lost === 1), packets);
  }

  explains({ lost }: Pick<Discontinuity, 'lost'>): boolean {
    const rate = this.singleLosses / (Math.min(this.packets, WEATHER_PACKETS) + FEWEST_PACKETS);
    return Math.min(rate, 0.5) ** (lost - 1) >= LEAST_LIKELIHOOD;
  }

  /** Whether it is more than the weather explains: a long loss, a cut or a join. */
  isCut(jump: Discontinuity): boolean {
    return isJump(jump) && !this.explains(jump);
  }
}

export function isJump({ kind, isEcho }: Discontinuity): boolean {
  return !isEcho && (kind === 'counter' || kind === 'clock');
}

export function mayBeJoin(jump: Discontinuity): boolean {
  return isJump(jump) || jump.kind === 'new-pid';
}

export function overlap(a: Stretch, b: Stretch): boolean {
  return a.from < b.to && b.from < a.to;
}

function commonPart(stretches: readonly Stretch[]): Stretch | undefined {
  const from = stretches.reduce((latest, stretch) => Math.max(latest, stretch.from), -Infinity);
  const to = stretches.reduce((earliest, stretch) => Math.min(earliest, stretch.to), Infinity);
  return from < to ? { from, to } : undefined;
}

/**
 * Narrows down a join that lies somewhere in `window`. It breaks every PID at one point, so the counters place it only
 * if all their jumps agree on one. Otherwise some of them are losses, and only the clock is believed.
 */
export function locateJoin(
  window: Stretch,
  breaks: readonly Discontinuity[],
  packetLoss: PacketLossEstimator,
): Stretch {
  const near = breaks.filter((jump) => jump.kind !== 'junk' && overlap(jump, window));
  // Short jumps are believed only where several come together in a stream that has had no others.
  const counters = near.filter(({ kind }) => kind === 'counter');
  const isCalm =
    counters.length > 1 && packetLoss.singleLosses < counters.filter(({ lost }) => lost === 1).length + 0.5;
  const place = commonPart([window, ...near.filter((jump) => isCalm || !packetLoss.explains(jump))]);
  if (place && near.every((jump) => overlap(jump, place))) return place;
  return commonPart([window, ...near.filter(({ kind }) => kind === 'clock')]) ?? window;
}
