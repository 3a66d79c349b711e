import { timeBetween } from '../../../src/mpegts/clock.js';
import { PCR_HZ } from '../../../src/mpegts/constants.js';
import { DELIVERY_LEAD, type Track } from './track.js';

/** How far apart the tracks of a service may be in a transport stream. A larger step is a join of two recordings. */
export const SKEW_LIMIT = 3 * PCR_HZ;
/** Leaves room for the tracks that have not come to the join yet. */
const JOIN_GAP = PCR_HZ / 2;

/** A part of a service with no jump in its time stamps. `stamp` is the latest of them, and is at `time`. */
interface TimeBase {
  stamp: number;
  time: number;
  until: number;
}

/** Puts the time stamps of every service, which wrap and jump, on one line that only goes forward. */
export class Timeline {
  latest = DELIVERY_LEAD;
  private readonly baseOfService = new Map<number, TimeBase>();
  private readonly lastOfTrack = new Map<Track, { base: TimeBase; time: number }>();

  /** The time of a track's next decoding time stamp. */
  place(track: Track, stamp: number): number {
    const last = this.lastOfTrack.get(track);
    const current = this.baseOfService.get(track.serviceId);
    const timeIn = (base: TimeBase): number => base.time + timeBetween(base.stamp, stamp);
    let base = [last?.base, current].find((each) => {
      if (!each) return false;
      const time = timeIn(each);
      return Math.abs(time - each.time) < SKEW_LIMIT && time > (last?.time ?? -Infinity) && time < each.until;
    });
    if (!base) {
      base = { stamp, time: this.latest + (current ? JOIN_GAP : 0), until: Infinity };
      if (current) current.until = base.time;
      this.baseOfService.set(track.serviceId, base);
    }
    const time = timeIn(base);
    if (time > base.time) Object.assign(base, { stamp, time });
    this.lastOfTrack.set(track, { base, time });
    this.latest = Math.max(this.latest, time);
    return time;
  }
}
