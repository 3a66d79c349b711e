/**
 * The clocks of a stream: PCR and PTS, which count at 90 kHz and wrap at 33 bits, and MMTP time stamps.
 *
 *     timeBetween(pcr, pts);              // Ticks by which the PTS leads, also across a wrap.
 *     secondsBetween(earlier, later);     // Seconds that the clock has run forward.
 *     const clock = new ClockFollower();
 *     if (!clock.feed(pcr)) onJump();     // `clock.seconds` counts on, without the jump.
 *
 * `ClockFollower` follows one clock, `Clocks` those of all services, and `StreamClock` tells the time even without a PCR.
 */
import { PACKET_SIZE, PCR_HZ, PCR_MODULUS } from './constants.js';
import { pcrOf } from './packet.js';

/** A clock counts `hz` times a second, and wraps at `modulus`. */
export interface ClockScale {
  hz: number;
  modulus: number;
}

export const PCR_SCALE: ClockScale = { hz: PCR_HZ, modulus: PCR_MODULUS };
/** The time stamp of an MMTP packet is in NTP's short format. */
export const MMTP_SCALE: ClockScale = { hz: 2 ** 16, modulus: 2 ** 32 };

/**
 * A longer step from one reading to the next is a jump, as where recordings are joined. Clocks are read at least every
 * 100 ms (ISO/IEC 13818-1 2.7.2), and a key period lasts at least 1 s (STD-B25 3.1.8).
 */
export const LONGEST_STEP_SECONDS = 1;

/** The rate of a terrestrial broadcast, 17 Mbit/s, is assumed for a stream that has no PCR. */
const PACKETS_A_SECOND = 17e6 / 8 / PACKET_SIZE;

/** Brings any number of ticks into the range of a PCR or a PTS. */
export const wrapped = (time: number): number => ((time % PCR_MODULUS) + PCR_MODULUS) % PCR_MODULUS;

/** The ticks from one PCR or PTS to another by the shorter way, so negative if `to` is the earlier. */
export const timeBetween = (from: number, to: number): number =>
  wrapped(to - from + PCR_MODULUS / 2) - PCR_MODULUS / 2;

/** The seconds that a clock runs forward from one reading to another. A step back gives nearly a whole turn. */
export function secondsBetween(from: number, to: number, { hz, modulus } = PCR_SCALE): number {
  return (to - from + (to < from ? modulus : 0)) / hz;
}

/** Follows one clock. */
export class ClockFollower {
  /** The last reading. */
  ticks: number | undefined;
  /** How long the clock has run, without its jumps. */
  seconds = 0;

  constructor(private readonly scale = PCR_SCALE) {}

  /** Takes a reading. Returns false if the clock has jumped, which the first reading never has. */
  feed(ticks: number): boolean {
    if (this.advance(ticks)) return true;
    const isFirst = this.ticks === undefined;
    this.ticks = ticks;
    return isFirst;
  }

  /** Takes a reading only if it follows on from the one before, and returns whether it does. */
  advance(ticks: number): boolean {
    if (this.ticks === undefined) return false;
    const step = secondsBetween(this.ticks, ticks, this.scale);
    if (step > LONGEST_STEP_SECONDS) return false;
    this.seconds += step;
    this.ticks = ticks;
    return true;
  }
}

/** Follows the clocks of all the services of a stream. Each has an `id`, such as its PID. */
export class Clocks {
  /** How long the stream has lasted, by the clock that has run furthest. */
  seconds = 0;
  private readonly clocks = new Map<number, { clock: ClockFollower; position: number }>();

  constructor(private readonly scale = PCR_SCALE) {}

  /** Takes a reading of one clock. If that has jumped, returns the position of the reading before. */
  feed(id: number, ticks: number, position: number): number | undefined {
    if (this.advance(id, ticks, position)) return undefined;
    const last = this.clocks.get(id);
    const clock = new ClockFollower(this.scale);
    clock.ticks = ticks;
    clock.seconds = this.seconds;
    this.clocks.set(id, { clock, position });
    return last?.position;
  }

  /** Takes a reading only if it follows on from the one before, and returns whether it does. */
  advance(id: number, ticks: number, position: number): boolean {
    const last = this.clocks.get(id);
    if (!last?.clock.advance(ticks)) return false;
    last.position = position;
    this.seconds = Math.max(this.seconds, last.clock.seconds);
    return true;
  }
}

/** Tells the time in a transport stream: by one PCR for as long as that ticks, and else by counting packets. */
export class StreamClock {
  private readonly clock = new ClockFollower();
  private pcrPid: number | undefined;
  private packetsSincePcr = 0;

  /** It never goes back. */
  get seconds(): number {
    return this.clock.seconds;
  }

  /** Takes every packet of the stream. */
  feed(bytes: Buffer, at: number, pid: number): void {
    const { clock } = this;
    if (++this.packetsSincePcr > PACKETS_A_SECOND) this.pcrPid = clock.ticks = undefined;
    if (this.pcrPid === undefined) clock.seconds += 1 / PACKETS_A_SECOND;
    const pcr = pcrOf(bytes, at);
    if (pcr === undefined || pid !== (this.pcrPid ?? pid)) return;
    clock.feed(pcr);
    this.pcrPid = pid;
    this.packetsSincePcr = 0;
  }
}
