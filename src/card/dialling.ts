/** Polls the card while a call is being dialled, as the "dialling" column of tables 4-71, 4-74 and 4-75 asks. */
import { message } from '../messages/message.js';
import { systemClock, type Clock } from '../util/clock.js';
import { DirdError } from '../util/errors.js';
import type { Card } from './card.js';
import { Instruction } from './codes.js';

const POLL_INTERVAL_MS = 2000;

/** How to make a call. */
export interface CallOptions {
  /** The time that CRQ gives the card while dialling. The default is this computer's. */
  now?: () => Date;
  /** @internal */
  clock?: Clock;
}

/** Dialling takes up to a minute, and stops if the card goes, fails or says "hang up". */
export async function dialWhileCardAgrees<Line extends { hangUp(): Promise<void> }>(
  card: Card,
  dial: (signal: AbortSignal) => Promise<Line>,
  options: CallOptions,
): Promise<Line> {
  const { now = () => new Date(), clock = systemClock } = options;
  const stop = new AbortController();
  const dialling = dial(stop.signal);
  try {
    for (;;) {
      let cancel = (): void => undefined;
      const pause = new Promise<undefined>(
        (resolve) => (cancel = clock.after(POLL_INTERVAL_MS, () => resolve(undefined))),
      );
      const line = await Promise.race([dialling, pause]).finally(cancel);
      if (line) return line;
      if ((await card.call('CRQ', { now: now() })).instructions & Instruction.hangUp)
        throw new DirdError(message('cardStoppedDialling'));
    }
  } catch (error) {
    stop.abort();
    dialling.then((line) => line.hangUp()).catch(() => undefined);
    throw error;
  }
}
