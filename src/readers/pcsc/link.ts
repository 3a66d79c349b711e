/**
 * The CardLink to a card behind PC/SC. Other programs use that card too: they hold it for a while, and some reset it.
 * It may also stop answering.
 */
import { asBuffer } from '../../util/bytes.js';
import { systemClock, type Clock } from '../../util/clock.js';
import { Pause } from '../pause.js';
import { AnswerLost, type CardLink } from '../reader.js';
import { Result, type SlotStatus } from './context.js';
import { busy, cardDead, cardMute, connectionEnded, resultOf } from './errors.js';
import { Recovery, type SilentCard } from './recovery.js';
import { watchRemoval } from './removal.js';
import { resetLock } from './reset-lock.js';
import type { PcscSession } from './session.js';

/**
 * How long a call waits for a card that another program holds. It is less than a command's deadline, so that a held
 * card is reported as busy and not as mute.
 */
const BUSY_WAIT_MS = 4000;
const BUSY_RETRY_MS = 20;
/**
 * pcscd keeps no queue for a held card; programs that wait for it look every 100 ms. So after transactions in a row
 * have lasted this long, dird leaves a gap of `GAP_MS`.
 */
const LONGEST_TURN_MS = 500;
const GAP_MS = 150;
/** If libccid resynchronises T=1 once the answer has begun, it sends an empty command, and gives the card's answer to that. */
const WRONG_LENGTH = Buffer.of(0x67, 0x00);
const WRONG_LENGTH_REPEATS = 3;

type Results = readonly (number | undefined)[];

/**
 * The results that report a reset. pcscd gives the second for a reset that came just as the last one was being
 * acknowledged.
 */
const RESETS: Results = [Result.resetCard, Result.protocolMismatch];
/** The card gave no ATR, or the driver could not start T=1. Only a direct connection can reset it then. */
const NOT_STARTED: Results = [Result.unresponsiveCard, Result.unpoweredCard];
/**
 * The results that mean that no answer came. pcsc-lite gives the first for every failure of the driver, and so for a
 * card that is mute or has just been pulled.
 */
const SILENCES: Results = [Result.notTransacted, Result.dataLost, ...NOT_STARTED];
const REMOVALS: Results = [Result.noCard, Result.removedCard];

export interface LinkOptions {
  clock?: Clock;
  recovery?: Recovery;
  /** Whether another slot holds a card, which should not wait long for this one. */
  hasAlternative?: boolean;
  /** Whether the slot's card was in use until just now, and so is unlikely to be upside down. */
  wasInUse?: boolean;
}

export class PcscLink implements CardLink {
  readonly readerName: string;
  atr: Buffer;
  private readonly clock: Clock;
  private readonly recovery: Recovery;
  private readonly pause: Pause;
  private resumeCommand: Buffer | undefined;
  /** The first of the steps that have to come before the next command. */
  private due: 'connect' | 'reconnect' | 'resumeCommand' | undefined;
  private isHeld = false;
  private isGone = false;
  private readonly turn = { began: 0, ended: -Infinity };

  constructor(
    private readonly session: PcscSession,
    private readonly slot: SlotStatus,
    private readonly options: LinkOptions = {},
  ) {
    this.readerName = slot.name;
    this.atr = slot.atr;
    this.clock = options.clock ?? systemClock;
    this.recovery = options.recovery ?? new Recovery(this.clock, resetLock(slot.name));
    this.pause = new Pause(this.clock);
    session.onClose = () => this.pause.end();
  }

  /** Connects in shared mode. A card that does not start is reset. `late` is the error for a call that takes too long. */
  async connect(late: Parameters<PcscSession['call']>[1]): Promise<void> {
    try {
      await this.session.call((context) => context.connect(this.readerName), late);
    } catch (error) {
      if (!NOT_STARTED.includes(resultOf(error))) throw error;
      this.due = 'connect';
      // With an ATR the card is the right way up, and a block was lost as T=1 started.
      const hasAtr = this.atr.length > 0;
      const { hasAlternative, wasInUse } = this.options;
      const patience = (hasAtr || wasInUse) && !hasAlternative ? 'patient' : 'brief';
      await this.recovery.run(this.silentCard(), patience, hasAtr ? cardDead(this.readerName) : cardMute());
      await this.readAtr();
    }
  }

  /** The link as a plain object, which a caller may copy to wrap one of its functions. */
  toCardLink(): CardLink {
    const atr = (): Buffer => this.atr;
    return {
      readerName: this.readerName,
      get atr() {
        return atr();
      },
      transmit: (apdu, repeatable) => this.transmit(apdu, repeatable),
      hold: () => this.hold(),
      resumeWith: (apdu) => this.resumeWith(apdu),
      recover: (probe) => this.recover(probe),
      reset: () => this.reset(),
      close: () => this.close(),
    };
  }

  async transmit(apdu: Uint8Array, repeatable = false): Promise<Buffer> {
    for (let repeats = repeatable ? WRONG_LENGTH_REPEATS : 0; ; repeats--) {
      const response = await this.callWithRetries((context) => context.transmit(asBuffer(apdu))).catch(
        asLostAnswer,
      );
      this.recovery.forget();
      if (repeats === 0 || !response.equals(WRONG_LENGTH)) return response;
    }
  }

  async hold(): Promise<() => Promise<void>> {
    const { clock, turn } = this;
    if (clock.now() - turn.ended < GAP_MS && turn.ended - turn.began > LONGEST_TURN_MS)
      await this.pause.wait(GAP_MS + 1);
    if (clock.now() - turn.ended >= GAP_MS) turn.began = clock.now();
    await this.beginTransaction().catch(asLostAnswer);
    return async () => {
      await this.endTransaction();
      turn.ended = clock.now();
    };
  }

  resumeWith(apdu: Uint8Array): void {
    this.resumeCommand = asBuffer(apdu);
  }

  recover(probe: Uint8Array): Promise<void> {
    const patience = this.options.hasAlternative && !this.resumeCommand ? 'brief' : 'patient';
    return this.recovery.run(this.silentCard(asBuffer(probe)), patience, cardDead(this.readerName));
  }

  async reset(): Promise<void> {
    await this.callWithRetries((context) => context.reconnect(true));
    await this.readAtr();
  }

  close(): Promise<void> {
    this.session.close();
    return Promise.resolve();
  }

  private async presentSlot(): Promise<SlotStatus | undefined> {
    const slots = await this.session.call((context) => context.list());
    return slots.find(({ name }) => name === this.readerName);
  }

  private async readAtr(): Promise<void> {
    this.atr = (await this.presentSlot())?.atr ?? Buffer.of();
  }

  private async resume(): Promise<void> {
    const { session, resumeCommand } = this;
    if (this.due === 'connect') await session.call((context) => context.connect(this.readerName));
    if (this.due === 'reconnect') await session.call((context) => context.reconnect(false));
    this.due = 'resumeCommand';
    if (resumeCommand) await session.call((context) => context.transmit(resumeCommand));
    this.due = undefined;
  }

  /**
   * Makes a call, and repeats it while the card is held or has just been reset. PC/SC refuses such a call before the
   * card sees it, so even a purchase may be sent again.
   */
  private async callWithRetries<Value>(...call: Parameters<typeof this.session.call<Value>>): Promise<Value> {
    for (const giveUpAt = this.clock.now() + BUSY_WAIT_MS; ;) {
      try {
        if (this.due) await this.resume();
        return await this.session.call(...call);
      } catch (error) {
        const result = resultOf(error);
        // Access was granted at the start. libpcsclite gives this code too when pcscd dies during a call.
        if (result === Result.securityViolation) throw connectionEnded(error);
        if (NOT_STARTED.includes(result)) await this.disconnect();
        // The card has not had its resume command, but a transaction or a reset must not wait for that.
        else if (SILENCES.includes(result)) this.due = undefined;
        const wasReset = RESETS.includes(result);
        if (!(wasReset || result === Result.sharingViolation) || this.clock.now() >= giveUpAt) throw error;
        if (wasReset && this.due !== 'connect') this.due = 'reconnect';
        await this.pause.wait(BUSY_RETRY_MS);
      }
    }
  }

  /** Disconnects from the card. After a reset that failed, that is the only way to make pcscd end a transaction. */
  private async disconnect(): Promise<void> {
    this.due = 'connect';
    this.isHeld = false;
    await this.session.call((context) => context.disconnect());
  }

  private async beginTransaction(): Promise<void> {
    await this.callWithRetries(
      async (context) => {
        await context.beginTransaction?.();
        this.isHeld = context.beginTransaction !== undefined;
      },
      () => busy(this.readerName),
    );
  }

  private async endTransaction(): Promise<void> {
    // It is tried twice, since a resume command that is lost on the way must not leave the card held.
    for (let turns = 2; this.isHeld && turns > 0; turns--) {
      await this.callWithRetries(async (context) => {
        await context.endTransaction?.();
        this.isHeld = false;
      }).catch(() => undefined);
    }
    this.isHeld = false;
  }

  /** The card as Recovery sees it. Without a `probe`, a card that starts counts as one that answers. */
  private silentCard(probe?: Buffer): SilentCard {
    const answers = (): Promise<boolean> =>
      this.isAnswered(() => {
        this.due ??= 'resumeCommand';
        return this.callWithRetries(async (context) => {
          if (probe && !this.resumeCommand) await context.transmit(probe);
        });
      });
    const isHeld = (): boolean => this.isHeld;
    return {
      get isHeld() {
        return isHeld();
      },
      answers,
      answersAfterReset: async () => {
        // With the transaction, nobody can bring the card back between the question and the reset.
        const wasHeld = this.isHeld;
        if (!wasHeld) await this.isAnswered(() => this.beginTransaction());
        try {
          if (await answers()) return true;
          return (await this.isAnswered(() => this.resetSilentCard())) && (await answers());
        } finally {
          if (!wasHeld) await this.endTransaction();
        }
      },
      pause: (ms) => this.pause.wait(ms),
    };
  }

  private async resetSilentCard(): Promise<void> {
    try {
      await this.resetAnyhow();
    } catch (error) {
      if ((await this.settleRemoval(error)) === 'unnoticed') await this.resetAnyhow();
    }
  }

  private async resetAnyhow(): Promise<void> {
    if (this.due === 'connect') await this.session.call((context) => context.connect(this.readerName, true));
    this.due = undefined;
    await this.callWithRetries((context) => context.reconnect(true));
  }

  private async isAnswered(work: () => Promise<void>): Promise<boolean> {
    try {
      await work();
      return true;
    } catch (error) {
      if (!SILENCES.includes(resultOf(error))) await this.settleRemoval(error);
      return false;
    }
  }

  /** Throws `error` unless it tells of a removal that was none. */
  private async settleRemoval(error: unknown): Promise<'back' | 'unnoticed'> {
    if (!REMOVALS.includes(resultOf(error)) || this.isGone) throw error;
    const outcome = await watchRemoval(this.slot, () => this.presentSlot(), this.clock, this.pause);
    // A card that has started afresh may be another one, so its user has to connect again.
    this.isGone = outcome === 'gone' || (outcome === 'started' && this.resumeCommand !== undefined);
    if (this.isGone) throw error;
    await this.disconnect();
    return outcome === 'unnoticed' ? outcome : 'back';
  }
}

function asLostAnswer(error: unknown): never {
  throw SILENCES.includes(resultOf(error)) ? new AnswerLost({ cause: error }) : error;
}
