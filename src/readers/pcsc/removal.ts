/**
 * Finds out whether a card that PC/SC reports as removed has really gone. A bad contact is over in a moment, and
 * libccid reports a card as absent once after the reader has cut its power. If a program's call gets that report
 * before pcscd's own poll does, pcscd calls the slot empty until somebody resets the card.
 */
import type { Clock } from '../../util/clock.js';
import type { Pause } from '../pause.js';
import { hasCard, insertionsOf, type SlotStatus } from './context.js';

/** pcscd looks at a reader every 400 ms, and may need three looks to see a card go and come. */
const WATCH_MS = 1300;
const CHECK_MS = 50;

/** `before` is the slot as it was with its card. A card that is back has `started` if it gave an ATR. */
export async function watchRemoval(
  before: SlotStatus,
  look: () => Promise<SlotStatus | undefined>,
  clock: Clock,
  pause: Pause,
): Promise<'gone' | 'unnoticed' | 'started' | 'mute'> {
  for (const giveUpAt = clock.now() + WATCH_MS; ;) {
    const slot = await look();
    if (!slot) return 'gone';
    const isNoticed = insertionsOf(slot) !== insertionsOf(before);
    if (isNoticed && hasCard(slot)) return slot.atr.length > 0 ? 'started' : 'mute';
    if (clock.now() >= giveUpAt) return isNoticed ? 'gone' : 'unnoticed';
    await pause.wait(CHECK_MS);
  }
}
