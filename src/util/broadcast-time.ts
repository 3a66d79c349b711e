/** Dates and times as broadcasts and cards carry them: MJD and BCD, in JST (STD-B10 part 2, annex C). */

export const DAY_MS = 86_400_000;
export const JST_OFFSET_HOURS = 9;
const JST_OFFSET_MS = JST_OFFSET_HOURS * 3_600_000;
const MJD_OF_1970 = 40_587;
/** 2000-01-01. Digital broadcasting began later, so a smaller MJD has wrapped past 2038-04-22. */
export const FIRST_MJD = 51_544;
export const LAST_MJD = FIRST_MJD + 0xffff;

/** The day (unwrapped MJD) in Japan at a moment. */
export function dayOf(time: Date): number {
  return Math.floor((time.getTime() + JST_OFFSET_MS) / DAY_MS) + MJD_OF_1970;
}

export function startOfDay(day: number): Date {
  return new Date((day - MJD_OF_1970) * DAY_MS - JST_OFFSET_MS);
}

export function unwrapMjd(mjd: number): number {
  return mjd < FIRST_MJD ? mjd + 0x10000 : mjd;
}

export function toBcd(value: number): number {
  return (Math.floor(value / 10) << 4) | (value % 10);
}

/** NaN where a digit is not decimal. */
export function fromBcd(byte: number): number {
  return byte >> 4 > 9 || (byte & 15) > 9 ? NaN : (byte >> 4) * 10 + (byte & 15);
}

/** Five bytes: MJD, then hour, minute and second in BCD. */
export function encodeTime(time: Date): Buffer {
  const day = dayOf(time);
  const jst = new Date(time.getTime() + JST_OFFSET_MS);
  return Buffer.of(
    day >> 8,
    day,
    ...[jst.getUTCHours(), jst.getUTCMinutes(), jst.getUTCSeconds()].map(toBcd),
  );
}

/** Undefined where the bytes are no time, such as the all-ones of "not decided". */
export function decodeTime(bytes: Uint8Array): Date | undefined {
  const [hour, minute, second] = [bytes[2], bytes[3], bytes[4]].map(fromBcd);
  if (bytes.length < 5 || !(hour < 24 && minute < 60 && second < 60)) return undefined;
  const midnight = startOfDay(unwrapMjd((bytes[0] << 8) | bytes[1]));
  return new Date(midnight.getTime() + ((hour * 60 + minute) * 60 + second) * 1000);
}

/** Hours, minutes and seconds in BCD. A duration that is not decided, or too long for them, is all ones. */
export function encodeDuration(seconds: number | undefined): Buffer {
  if (seconds === undefined || seconds >= 100 * 3600) return Buffer.alloc(3, 0xff);
  return Buffer.from(
    [seconds / 3600, (seconds / 60) % 60, seconds % 60].map((part) => toBcd(Math.floor(part))),
  );
}

/** Hours, minutes and seconds in BCD. Undefined where they are none, such as the all-ones of "not decided". */
export function decodeDuration(bytes: Uint8Array): number | undefined {
  const seconds = (fromBcd(bytes[0]) * 60 + fromBcd(bytes[1])) * 60 + fromBcd(bytes[2]);
  return Number.isNaN(seconds) ? undefined : seconds;
}

/** "2026-04-01T21:00:00+09:00" */
export function formatTime(time: Date, offsetHours = JST_OFFSET_HOURS): string {
  const zone = `${offsetHours < 0 ? '-' : '+'}${String(Math.abs(offsetHours)).padStart(2, '0')}:00`;
  return new Date(time.getTime() + offsetHours * 3_600_000).toISOString().slice(0, 19) + zone;
}

/** "2026-04-01" */
export function formatDay(day: number): string {
  return formatTime(startOfDay(day)).slice(0, 10);
}

/** The date in Japan at a moment. */
export function formatDayOf(time: Date): string {
  return formatDay(dayOf(time));
}

export function dayNumber(day: string): number {
  return dayOf(new Date(`${day}T00:00:00+09:00`));
}

export function addDays(day: string, days: number): string {
  return formatDay(dayNumber(day) + days);
}

export function addSeconds(time: Date, seconds: number): Date {
  return new Date(time.getTime() + seconds * 1000);
}

const TYPED_TIME =
  /^(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[T ]+(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?(Z|[+-]\d\d:?\d\d)?)?$/i;

/** Reads "2026-04-01", "2026/4/1 21:00" or ISO 8601. Without a zone it is JST. */
export function parseTime(text: string): Date | undefined {
  const match = TYPED_TIME.exec(text.normalize('NFKC').trim());
  if (!match) return undefined;
  const parts: (string | undefined)[] = match.slice(1);
  const [year, month, day, hour, minute, second] = parts.map((part) => (part ?? '').padStart(2, '0'));
  const local = `${year}-${month}-${day}T${hour}:${minute}:${second}`;
  // Date rolls 30 February over into March, so compare.
  const asUtc = new Date(`${local}Z`);
  if (Number.isNaN(asUtc.getTime()) || !asUtc.toISOString().startsWith(local)) return undefined;
  const time = new Date(local + (parts[6]?.toUpperCase() ?? '+09:00'));
  return dayOf(time) >= FIRST_MJD && dayOf(time) <= LAST_MJD ? time : undefined;
}
