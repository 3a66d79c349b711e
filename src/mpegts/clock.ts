import { PACKET_SIZE, PCR_HZ, PCR_MODULUS } from './constants.js';
import { pcrOf } from './packet.js';

/** A terrestrial broadcast: 17 Mbit/s. */
const PACKETS_A_SECOND = 17e6 / 8 / PACKET_SIZE;

/** Tells the time in a stream: by its PCR where it has one, and else by counting packets. It never goes back. */
export class StreamClock {
  seconds = 0;
  private reference: { pid: number; pcr: number } | undefined;
  private packetsSincePcr = 0;

  see(bytes: Buffer, at: number, pid: number): void {
    if (++this.packetsSincePcr > PACKETS_A_SECOND) this.reference = undefined;
    if (!this.reference) this.seconds += 1 / PACKETS_A_SECOND;
    const pcr = pcrOf(bytes, at);
    if (pcr === undefined || pid !== (this.reference?.pid ?? pid)) return;
    const step = ((pcr - (this.reference?.pcr ?? pcr) + PCR_MODULUS) % PCR_MODULUS) / PCR_HZ;
    // A larger step is a join of two recordings.
    if (step <= 1) this.seconds += step;
    this.reference = { pid, pcr };
    this.packetsSincePcr = 0;
  }
}
