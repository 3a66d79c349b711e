import type { Clock } from '../util/clock.js';

/** The time of day by the broadcast, which CRQ has to give the card (STD-B25 2.2.2.2). The computer's may be wrong. */
export class TimeOfDay {
  /** The broadcast's time less the reading of `clock`, in milliseconds. */
  private offset: number | undefined;

  constructor(private readonly clock: Clock) {}

  /** Takes the time of a TOT, a TDT or an MH-TOT. */
  set(time: Date): void {
    this.offset = time.getTime() - this.clock.now();
  }

  /** The computer's time until a table has given one. */
  now(): Date {
    return this.offset === undefined ? new Date() : new Date(this.offset + this.clock.now());
  }
}
