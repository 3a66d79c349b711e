import type { Card } from './card.js';
import { Instruction } from './codes.js';

/** Whether the card wants a call now. Once it has given up retrying, it is asked on the user's behalf (figure 4-48). */
export async function isCallWanted(card: Card, now: Date): Promise<boolean> {
  let { instructions } = await card.call('CRQ', { now });
  if ((instructions & (Instruction.call | Instruction.retryOver)) === Instruction.retryOver)
    ({ instructions } = await card.call('UUR', { now }));
  return (instructions & Instruction.call) !== 0;
}
