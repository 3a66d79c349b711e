import { Clocks } from './clock.js';
import type { Continuity, Jump } from './discontinuity.js';
import {
  CONTINUITY_COUNTER,
  HAS_ADAPTATION_FIELD,
  HAS_PAYLOAD,
  PACKET_SIZE,
  PAYLOAD_UNIT_START,
  PCR_FLAG,
  PID_COUNT,
  SCRAMBLED,
} from './constants.js';
import { pcrOf, pidOf } from './packet.js';

const DISCONTINUITY_INDICATOR = 0x80;
const UNSEEN = -1;
/** A duplicate may differ in its PCR. */
const END_OF_PCR = 12;

/** Notices lost packets and joins, from continuity counters and the programme clock. Not for null packets. */
export class ContinuityMonitor implements Continuity {
  readonly drops = new Float64Array(PID_COUNT);
  jumps: Jump[] = [];
  private readonly nextCounters = new Int8Array(PID_COUNT).fill(UNSEEN);
  private readonly fingerprints = new Int32Array(PID_COUNT);
  private readonly positions = new Float64Array(PID_COUNT);
  private readonly clocks = new Clocks();

  get seconds(): number {
    return this.clocks.seconds;
  }

  lastPositionOf(pid: number): number {
    return this.positions[pid];
  }

  /** Whether the packet at `at` follows on from the last one of its PID. `position` is its place in the input. */
  follows(bytes: Buffer, at: number, pid: number, position: number): boolean {
    const pcr = pcrOf(bytes, at);
    const lost = this.countLost(bytes, at, pid);
    const clockFrom = pcr === undefined ? undefined : this.clocks.feed(pid, pcr, position);
    const isAnnounced = (adaptationFlags(bytes, at) & DISCONTINUITY_INDICATOR) !== 0;
    const hasJumped = lost > 0 || (isAnnounced && pcr === undefined);
    const from = this.positions[pid];
    this.remember(bytes, at, pid, position);
    if (!hasJumped && clockFrom === undefined) return true;
    if (lost > 0 && !isAnnounced) this.drops[pid]++;
    this.jumps = hasJumped ? [{ kind: 'counter', from, lost: isAnnounced ? Infinity : lost }] : [];
    if (clockFrom !== undefined) this.jumps.push({ kind: 'clock', from: clockFrom, lost: Infinity });
    return false;
  }

  /** As `follows` for a packet with the right counter. It takes note of its clock alone, and only if it follows on. */
  keepsTime(bytes: Buffer, at: number, position: number): boolean {
    const flags = adaptationFlags(bytes, at);
    if (!(flags & (DISCONTINUITY_INDICATOR | PCR_FLAG))) return true;
    const pcr = flags & DISCONTINUITY_INDICATOR ? undefined : pcrOf(bytes, at);
    return pcr !== undefined && this.clocks.advance(pidOf(bytes, at), pcr, position);
  }

  /** Takes note of a packet that is known to follow on. */
  remember(bytes: Buffer, at: number, pid: number, position: number): void {
    this.nextCounters[pid] = (bytes[at + 3] + 1) & CONTINUITY_COUNTER;
    if (bytes[at + 3] & HAS_PAYLOAD) this.fingerprints[pid] = fingerprint(bytes, at);
    this.positions[pid] = position;
  }

  /** The counter rests on a packet without payload and on a duplicate (2.4.3.3). */
  private countLost(bytes: Buffer, at: number, pid: number): number {
    if (this.nextCounters[pid] === UNSEEN) return 0;
    const step = (bytes[at + 3] + 1 - this.nextCounters[pid]) & CONTINUITY_COUNTER;
    if (!(bytes[at + 3] & HAS_PAYLOAD)) return step;
    return step === 0 && fingerprint(bytes, at) === this.fingerprints[pid]
      ? 0
      : (step - 1) & CONTINUITY_COUNTER;
  }
}

/** Tells a duplicate from another packet with the same counter. Sections end in stuffing, so they need a longer look. */
function fingerprint(bytes: Buffer, at: number): number {
  const end = at + PACKET_SIZE;
  if (bytes[at + 3] & SCRAMBLED || !(bytes[at + 1] & PAYLOAD_UNIT_START))
    return bytes[end - 1] | (bytes[end - 2] << 8) | (bytes[end - 3] << 16);
  let sum = 0;
  for (let index = at + END_OF_PCR; index < end; index++) sum = (sum * 31 + bytes[index]) | 0;
  return sum;
}

function adaptationFlags(bytes: Buffer, at: number): number {
  return bytes[at + 3] & HAS_ADAPTATION_FIELD && bytes[at + 4] > 0 ? bytes[at + 5] : 0;
}
