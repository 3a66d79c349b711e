/** Where a day's programmes go in the grid. Times are minutes since 1970 on a Japanese clock. */
import type { GuideRow } from '../../viewer/status.js';

export type Listing = GuideRow['programmes'][number];

export interface Slot {
  serviceId: number;
  listing: Listing;
  from: number;
  to: number;
}

export interface Sheet {
  from: number;
  to: number;
  pixelsAMinute: number;
  ticks: number[];
  /** One for each service. */
  columns: Slot[][];
}

const DAY = 24 * 60;
/** For a programme whose end is undecided and which nothing follows. */
const OPEN_END = 60;
const USUAL_PIXELS = 96;
/** A programme of five minutes still gets a line. */
const LEAST_PIXELS_A_MINUTE = 4;

export const minutesOf = (time: string): number => Date.parse(`${time.slice(0, 19)}Z`) / 60_000;
export const dayOf = (minutes: number): number => Math.floor(minutes / DAY);
export const dateOf = (day: number): Date => new Date(day * DAY * 60_000);
export const clockOf = (minutes: number): string => new Date(minutes * 60_000).toISOString().slice(11, 16);

export function slotsOf({ serviceId, programmes }: GuideRow): Slot[] {
  return programmes.flatMap((listing, index) => {
    if (listing.start === null) return [];
    const from = minutesOf(listing.start);
    const next = minutesOf(programmes.at(index + 1)?.start ?? '');
    const end = listing.end === null ? (next > from ? next : from + OPEN_END) : minutesOf(listing.end);
    // A programme that overruns gives way, so that the next one can be reached.
    const to = next > from ? Math.min(end, next) : end;
    return to > from ? [{ serviceId, listing, from, to }] : [];
  });
}

export function daysOf(columns: Slot[][]): number[] {
  const days = columns.flat().flatMap(({ from, to }) => [dayOf(from), Math.ceil(to / DAY) - 1]);
  return [...new Set(days)].sort((a, b) => a - b);
}

/** `day` is one of `daysOf`. The scale gives a programme of the usual length room for its title. */
export function sheetOf(all: Slot[][], day: number): Sheet {
  const columns = all.map((slots) =>
    slots
      .map((slot) => ({
        ...slot,
        from: Math.max(slot.from, day * DAY),
        to: Math.min(slot.to, (day + 1) * DAY),
      }))
      .filter(({ from, to }) => to > from),
  );
  const slots = columns.flat();
  const lengths = slots.map(({ from, to }) => to - from).sort((a, b) => a - b);
  const pixelsAMinute = Math.min(
    24,
    Math.max(LEAST_PIXELS_A_MINUTE, USUAL_PIXELS / lengths[lengths.length >> 1]),
  );
  const step = [5, 10].find((minutes) => minutes * pixelsAMinute >= 110) ?? 60;
  const from = Math.floor(Math.min(...slots.map((slot) => slot.from)) / step) * step;
  const to = Math.ceil(Math.max(...slots.map((slot) => slot.to)) / step) * step;
  const ticks = Array.from({ length: (to - from) / step }, (_, index) => from + index * step);
  return { from, to, pixelsAMinute, ticks, columns };
}

export const slotAt = (slots: Slot[], minutes: number): Slot | undefined =>
  slots.find(({ to }) => to > minutes) ?? slots.at(-1);

/** Where an arrow key leads. */
export function neighbourOf({ columns }: Sheet, slot: Slot, key: string): Slot | undefined {
  const filled = columns.filter((slots) => slots.length > 0);
  const column = filled.findIndex((slots) => slots.includes(slot));
  const row = filled[column].indexOf(slot);
  if (key === 'ArrowUp') return filled[column][Math.max(0, row - 1)];
  if (key === 'ArrowDown') return filled[column].at(row + 1) ?? slot;
  if (key === 'ArrowLeft') return slotAt(filled[Math.max(0, column - 1)], slot.from);
  if (key === 'ArrowRight') return slotAt(filled.at(column + 1) ?? [slot], slot.from);
  return undefined;
}
