/**
 * When to reset a card that has stopped answering. STD-B25 makes the reset the last step of recovery (4.3.2.3 (7-6);
 * reference 4, 6.5). The driver has taken the steps before it, and libccid takes no command again until it is done.
 */
import type { Clock } from '../../util/clock.js';
import type { CardError } from '../reader.js';
import type { ResetLock } from './reset-lock.js';

/** The pause after each reset. The last reset comes after 8.1 s, since live input is held for 9 s. */
const PAUSES_MS = [0, 100, 200, 400, 800, 1600, 2500, 2500];
/** The pause between resets of a card that those tries have not brought back. */
const DEAD_PAUSE_MS = 5000;
/** How often such a card is asked whether somebody else has brought it back. */
const DEAD_CHECK_MS = 2000;
/** How many resets a card gets that has never answered here. It may be upside down, or another card may do. */
const BRIEF_TRIES = 3;

/** How often, and for how long, the card is asked while another dird has the lock. */
const FOLLOW_PAUSES_MS = { least: 20, most: 250 };
const FOLLOW_MS = { patient: 10_000, brief: 500 };
/** How long the reset lock is held. It outlasts a pause and a try, so that the same dird makes the next try. */
const LOCK_MS = 3 * DEAD_PAUSE_MS;
/** After this long another dird's lock is ignored, since that dird may be suspended. */
const LOCK_IGNORED_AFTER_MS = 60_000;

/** What recovery needs of a link. Each rejects with any failure other than the card's silence. */
export interface SilentCard {
  /** Whether no other program can reach the card, since a transaction is open. */
  readonly isHeld: boolean;
  answers(): Promise<boolean>;
  /** Resets the card unless it answers, and tells whether it answers then. */
  answersAfterReset(): Promise<boolean>;
  pause(ms: number): Promise<void>;
}

/** The tries at one card. It outlives a link, so that connecting again does not start them afresh. */
export class Recovery {
  private tries = 0;
  private nextTryAt = -Infinity;
  private lockIgnoredAt = Infinity;
  private givenUp: { error: CardError; nextCheckAt: number } | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly lock: ResetLock,
  ) {}

  /** Why the card is not worth asking yet, if it is not. */
  get currentFailure(): CardError | undefined {
    const { givenUp } = this;
    return givenUp && this.clock.now() < givenUp.nextCheckAt ? givenUp.error : undefined;
  }

  /** The card answers, or has been taken out. */
  forget(): void {
    this.tries = 0;
    this.nextTryAt = -Infinity;
    this.lockIgnoredAt = Infinity;
    this.givenUp = undefined;
    this.lock.release();
  }

  /** Resolves when the card answers, or rejects with `failure`. A card that has been given up gets one turn. */
  async run(card: SilentCard, patience: 'patient' | 'brief', failure: CardError): Promise<void> {
    const { clock } = this;
    const began = clock.now();
    const lastTry = patience === 'brief' ? BRIEF_TRIES : PAUSES_MS.length + 1;
    try {
      for (;;) {
        const isOurTry = clock.now() >= this.nextTryAt && (await this.mayReset(card));
        if (await (isOurTry ? this.tryReset(card) : card.answers())) break;
        const waited = clock.now() - began;
        if (this.givenUp || this.tries >= lastTry || (!isOurTry && waited >= FOLLOW_MS[patience]))
          throw this.giveUp(failure);
        const { least, most } = FOLLOW_PAUSES_MS;
        await card.pause(isOurTry ? this.nextTryAt - clock.now() : Math.min(most, Math.max(least, waited)));
      }
      this.forget();
    } finally {
      if (!this.givenUp) this.forget();
    }
  }

  private async mayReset(card: SilentCard): Promise<boolean> {
    // Whoever has the lock cannot reach a card that is held here.
    if ((await this.lock.take(LOCK_MS)) || card.isHeld) return true;
    const now = this.clock.now();
    this.lockIgnoredAt = Math.min(this.lockIgnoredAt, now + LOCK_IGNORED_AFTER_MS);
    return now >= this.lockIgnoredAt;
  }

  private tryReset(card: SilentCard): Promise<boolean> {
    const pause = this.givenUp ? undefined : PAUSES_MS.at(this.tries);
    this.tries++;
    this.nextTryAt = this.clock.now() + (pause ?? DEAD_PAUSE_MS);
    this.lockIgnoredAt = Infinity;
    return card.answersAfterReset();
  }

  private giveUp(error: CardError): CardError {
    const now = this.clock.now();
    if (!this.givenUp) this.nextTryAt = now + DEAD_PAUSE_MS;
    const nextCheckAt = now + DEAD_CHECK_MS;
    this.givenUp = {
      // The first error is kept, so that one outage gives one message.
      error: this.givenUp?.error ?? error,
      nextCheckAt: this.nextTryAt > now ? Math.min(nextCheckAt, this.nextTryAt) : nextCheckAt,
    };
    return this.givenUp.error;
  }
}
