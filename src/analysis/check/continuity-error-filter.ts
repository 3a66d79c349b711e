import type { FaultLog, Place } from './findings.js';

/** The tables that tell of a change come ten times a second, and may lag behind the packets. */
const TABLE_LAG_SECONDS = 0.3;
/** The same at 24 Mbit/s, for a stream without a clock. */
const TABLE_LAG_PACKETS = 5000;

/**
 * Tells lost packets from a change of programme or of PIDs, at which counters may start afresh. A break of a counter is
 * excused if the tables have changed since its PID's last packet, or do so at once, unless time is missing there too.
 */
export class ContinuityErrorFilter {
  private waiting: (Place & { pid: number; previous: number; isExcused: boolean })[] = [];
  private lastChange = -1;
  private lastGap = -1;
  private lastPause: Place | undefined;

  constructor(private readonly log: FaultLog) {}

  feedDrop(place: Place, pid: number, previous: number): void {
    this.settle(place);
    this.waiting.push({
      seconds: place.seconds,
      packet: place.packet,
      pid,
      previous,
      isExcused: this.lastChange >= previous,
    });
  }

  feedChange(place: Place): void {
    this.settle(place);
    this.lastChange = place.packet;
    for (const drop of this.waiting) drop.isExcused = true;
  }

  /** A partial TS says that the recorder was paused here, which explains missing time as well. */
  feedPause(place: Place): void {
    this.feedChange(place);
    this.lastPause = place;
  }

  /** Call it before the stream's clock takes the missing time in. */
  feedGap(place: Place): void {
    if (place.seconds - (this.lastPause?.seconds ?? -Infinity) <= TABLE_LAG_SECONDS) return;
    this.settle(place);
    this.lastGap = place.packet;
    this.settle();
  }

  /** Without a place, the stream has ended. */
  settle(now?: Place): void {
    const due = now
      ? this.waiting.findIndex(
          ({ seconds, packet }) =>
            now.seconds - seconds <= TABLE_LAG_SECONDS && now.packet - packet <= TABLE_LAG_PACKETS,
        )
      : -1;
    if (due === 0) return;
    for (const drop of this.waiting.splice(0, due < 0 ? Infinity : due))
      if (!drop.isExcused || this.lastGap >= drop.previous) this.log.add('drop', drop, drop.pid);
  }
}
