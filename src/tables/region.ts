/** ISDB has the same tables everywhere, with another text encoding and time zone in each region. */
import { JST_OFFSET_HOURS, formatTime } from '../util/broadcast-time.js';
import { decodeAribText } from './text/arib-text.js';
import { decodeLatinText, decodeUtf8Text } from './text/plain-text.js';

/** Where a broadcast is from, which decides its text encoding and time zone. 'brazil' stands for all of ISDB-Tb. */
export type RegionName = 'japan' | 'brazil';

export class Region {
  constructor(
    readonly name: RegionName,
    readonly decodeText: (bytes: Uint8Array) => string,
    readonly utcOffsetHours: number,
  ) {}

  /** The moment that a time from a table stands for. Tables are read as if they were in JST. */
  momentOf(tableTime: Date): Date {
    return new Date(tableTime.getTime() + (JST_OFFSET_HOURS - this.utcOffsetHours) * 3_600_000);
  }

  /** A time from a table in ISO 8601, with the region's zone. */
  format(tableTime: Date | undefined): string | null {
    return tableTime ? formatTime(this.momentOf(tableTime), this.utcOffsetHours) : null;
  }
}

export const REGIONS: Record<RegionName, Region> = {
  japan: new Region('japan', decodeAribText, JST_OFFSET_HOURS),
  // ISDB-Tb: ABNT NBR 15603
  brazil: new Region('brazil', decodeLatinText, -3),
};

/** The text of MMT-SI and of the TLV-NIT is UTF-8. */
export const MMT_REGION = new Region('japan', decodeUtf8Text, JST_OFFSET_HOURS);
