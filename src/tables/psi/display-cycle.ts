/** When an automatic message is on the screen. Parts 1 and 3 of STD-B25 lay it out alike. */
import type { Cursor } from '../../util/cursor.js';

export const ERASURES = ['allowed', 'forbidden', 'withdrawn'] as const;
const WITHOUT_END = 0xff;

export interface DisplayCycle {
  erasure: (typeof ERASURES)[number];
  secondsBefore: number;
  secondsShown: number;
  secondsAfter: number;
  cycles: number;
}

/** From deletion_status through format_version. */
export function readDisplayCycle(cursor: Cursor): DisplayCycle {
  const erasure = ERASURES.at(cursor.uint8()) ?? 'allowed';
  const [secondsBefore, secondsShown, secondsAfter] = [...cursor.take(3)].map((tenths) =>
    tenths === WITHOUT_END ? Infinity : tenths * 6,
  );
  const [cycles] = cursor.take(2);
  return { erasure, secondsBefore, secondsShown, secondsAfter, cycles };
}

/** Part 1, figure 3-7. `seconds` count from the selection of the service. */
export function isShownAt(
  { erasure, secondsBefore, secondsShown, secondsAfter, cycles }: DisplayCycle,
  seconds: number,
): boolean {
  const cycle = secondsBefore + secondsShown + secondsAfter;
  const place = (seconds % cycle) - secondsBefore;
  return erasure !== 'withdrawn' && seconds / cycle < cycles && place >= 0 && place < secondsShown;
}
