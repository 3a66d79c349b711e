import { addDays } from '../util/broadcast-time.js';
import type { PowerOnWindow } from './card.js';

/** Adds the first and last day of a window. The first is the base date less the offset (table 4-48). */
export function withDates(window: PowerOnWindow): PowerOnWindow & { firstDay: string; lastDay: string } {
  const firstDay = addDays(window.baseDate, -window.startOffsetDays);
  return { ...window, firstDay, lastDay: addDays(firstDay, window.periodDays - 1) };
}
