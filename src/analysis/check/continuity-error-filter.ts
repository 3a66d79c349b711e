import type { FaultLog, StreamPosition } from './findings.js';

/** A break of a counter waits this long for an excuse. The tables that tell of a change come ten times a second, and may lag behind the packets. */
const TABLE_LAG_SECONDS = 0.3;
/** The same at 24 Mbit/s, for a stream without a clock. */
const TABLE_LAG_PACKETS = 5000;

/**
 * Tells lost packets from a change of programme or of PIDs, at which counters may start afresh. A break of a counter is
 * excused if the tables have changed since its PID's last packet, or do so at once, unless time is missing there too.
 */
export class ContinuityErrorFilter {
  private waiting: (StreamPosition & { pid: number; previous: number; isExcused: boolean })[] = [];
  private lastChange = -1;
  private lastGap = -1;
  private lastPause: StreamPosition | undefined;

  constructor(private readonly log: FaultLog) {}

  feedDrop(position: StreamPosition, pid: number, previous: number): void {
    this.settle(position);
    this.waiting.push({
      seconds: position.seconds,
      packet: position.packet,
      pid,
      previous,
      isExcused: this.lastChange >= previous,
    });
  }

  feedChange(position: StreamPosition): void {
    this.settle(position);
    this.lastChange = position.packet;
    for (const drop of this.waiting) drop.isExcused = true;
  }

  /** A partial TS says that the recorder was paused here, which explains missing time as well. */
  feedPause(position: StreamPosition): void {
    this.feedChange(position);
    this.lastPause = position;
  }

  /** Call it before the stream's clock takes the missing time in. */
  feedGap(position: StreamPosition): void {
    if (position.seconds - (this.lastPause?.seconds ?? -Infinity) <= TABLE_LAG_SECONDS) return;
    this.settle(position);
    this.lastGap = position.packet;
    this.settle();
  }

  /** Logs the drops that no change can excuse any longer. Without a position, the stream has ended. */
  settle(now?: StreamPosition): void {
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
