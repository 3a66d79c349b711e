import { timeBetween } from '../../../src/mpegts/pes.js';
import { PCR_HZ } from '../../../src/mpegts/constants.js';
import { DELIVERY_LEAD, type Track } from './track.js';

/** How far apart the tracks of a service may be in a transport stream. A larger step is a join of two recordings. */
export const SKEW_LIMIT = 3 * PCR_HZ;
/** Leaves room for the tracks that have not come to the join yet. */
const JOIN_GAP = PCR_HZ / 2;

/** A part of a service with no jump in its time stamps. `stamp` is the latest of them, and is at `time`. */
interface Stretch {
  stamp: number;
  time: number;
  until: number;
}

/** Puts the time stamps of every service, which wrap and jump, on one line that only goes forward. */
export class Timeline {
  latest = DELIVERY_LEAD;
  private readonly stretchOfService = new Map<number, Stretch>();
  private readonly lastOfTrack = new Map<Track, { stretch: Stretch; time: number }>();

  /** The time of a track's next decoding time stamp. */
  place(track: Track, stamp: number): number {
    const last = this.lastOfTrack.get(track);
    const current = this.stretchOfService.get(track.serviceId);
    const timeIn = (stretch: Stretch): number => stretch.time + timeBetween(stretch.stamp, stamp);
    let stretch = [last?.stretch, current].find((each) => {
      if (!each) return false;
      const time = timeIn(each);
      return Math.abs(time - each.time) < SKEW_LIMIT && time > (last?.time ?? -Infinity) && time < each.until;
    });
    if (!stretch) {
      stretch = { stamp, time: this.latest + (current ? JOIN_GAP : 0), until: Infinity };
      if (current) current.until = stretch.time;
      this.stretchOfService.set(track.serviceId, stretch);
    }
    const time = timeIn(stretch);
    if (time > stretch.time) Object.assign(stretch, { stamp, time });
    this.lastOfTrack.set(track, { stretch, time });
    this.latest = Math.max(this.latest, time);
    return time;
  }
}
