/** Discontinuities of a stream, and how to tell their causes apart. Most are packets lost in reception. The rest are
 * called cuts: a long gap, or a join of two recordings, behind which the keys may be others. */

/** A range of the input. The packets at `from` and at `to` lie outside it. */
export interface PositionRange {
  from: number;
  to: number;
}

/** Something happened between the packets at `from` and `to`. */
export interface Discontinuity extends PositionRange {
  /**
   * 'counter' and 'clock': a PID's continuity counter or PCR has jumped. 'new-pid': a scrambled PID that no table lists
   * has turned up. 'junk': junk follows the packet at `from`, whose end may therefore be another packet's.
   */
  kind: 'counter' | 'clock' | 'new-pid' | 'junk';
  /** How many lost packets would explain it. */
  lost: number;
  /** Whether it only shows, on a PID with fewer packets, a cut that another PID has already shown. */
  isRepeatOfCut: boolean;
}

/** The rate of loss is averaged over this many packets, which is 6 s of a broadcast. */
const LOSS_WINDOW_PACKETS = 65_536;
/** Added to the count of packets, so that one early loss does not give a high rate. */
const FEWEST_PACKETS = 100;
/** A jump counts as loss if the present rate of loss makes so long a jump at least this likely. */
const LEAST_LIKELIHOOD = 1e-6;

/** How often single packets have been lost of late. Longer jumps are left out, since a join makes them too. */
export class PacketLossEstimator {
  constructor(
    readonly singleLosses = 0,
    private readonly packets = 0,
  ) {}

  /** The estimate after a discontinuity at the stream's `packets`th packet. */
  after({ lost }: Pick<Discontinuity, 'lost'>, packets: number): PacketLossEstimator {
    const remembered = this.singleLosses * Math.exp((this.packets - packets) / LOSS_WINDOW_PACKETS);
    return new PacketLossEstimator(remembered + Number(lost === 1), packets);
  }

  explains({ lost }: Pick<Discontinuity, 'lost'>): boolean {
    const rate = this.singleLosses / (Math.min(this.packets, LOSS_WINDOW_PACKETS) + FEWEST_PACKETS);
    return Math.min(rate, 0.5) ** (lost - 1) >= LEAST_LIKELIHOOD;
  }

  /** Whether it is more than the rate of loss explains: a long loss, a cut or a join. */
  isCut(jump: Discontinuity): boolean {
    return isJump(jump) && !this.explains(jump);
  }
}

export function isJump({ kind, isRepeatOfCut }: Discontinuity): boolean {
  return !isRepeatOfCut && (kind === 'counter' || kind === 'clock');
}

export function mayBeJoin(jump: Discontinuity): boolean {
  return isJump(jump) || jump.kind === 'new-pid';
}

export function overlap(a: PositionRange, b: PositionRange): boolean {
  return a.from < b.to && b.from < a.to;
}

function commonPart(ranges: readonly PositionRange[]): PositionRange | undefined {
  const from = ranges.reduce((latest, range) => Math.max(latest, range.from), -Infinity);
  const to = ranges.reduce((earliest, range) => Math.min(earliest, range.to), Infinity);
  return from < to ? { from, to } : undefined;
}

/**
 * Narrows down a join that lies somewhere in `window`. It breaks every PID at one point, so the counters place it only
 * if all their jumps agree on one. Otherwise some of them are losses, and only the clock is believed.
 */
export function locateJoin(
  window: PositionRange,
  discontinuities: readonly Discontinuity[],
  packetLoss: PacketLossEstimator,
): PositionRange {
  const near = discontinuities.filter((jump) => jump.kind !== 'junk' && overlap(jump, window));
  // Short jumps are believed only where several come together in a stream that has had no others.
  const counters = near.filter(({ kind }) => kind === 'counter');
  const isLossFree =
    counters.length > 1 && packetLoss.singleLosses < counters.filter(({ lost }) => lost === 1).length + 0.5;
  const place = commonPart([window, ...near.filter((jump) => isLossFree || !packetLoss.explains(jump))]);
  if (place && near.every((jump) => overlap(jump, place))) return place;
  return commonPart([window, ...near.filter(({ kind }) => kind === 'clock')]) ?? window;
}
