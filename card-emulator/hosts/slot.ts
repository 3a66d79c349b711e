import { uint16Bytes } from '../../src/util/bytes.js';
import { sleep, systemClock, type Clock } from '../../src/util/clock.js';
import { StatusWord } from '../../src/card/codes.js';
import { commandWithIns, specOf } from '../../src/card/commands.js';
import { FaultInjector, type Faults } from './faults.js';

const PULLED_FOR_MS = 500;

/** What a host needs of a card. A TestCard is one; so is any stand-in that a test wants to plug in. */
export interface PluggableCard {
  /** The card's answer to reset. */
  readonly atr: Uint8Array;
  /** @internal */
  readonly previewSecondsLeft?: number;
  /** Answers a command APDU with a response APDU, status word included. */
  execute(apdu: Uint8Array): Promise<Uint8Array>;
  /** Called when the card is reset or loses power. */
  reset(): void;
}

/** A card in its slot, with the faults that every host shares. */
export class Slot {
  readonly injector: FaultInjector;
  /** Counts how often the card has been pulled, so that a connection can tell that it is stale. */
  pulls = 0;
  private isPulled = false;
  private backAt = -Infinity;

  constructor(
    readonly card: PluggableCard,
    faults: Faults = {},
    readonly clock: Clock = systemClock,
  ) {
    this.injector = new FaultInjector(faults);
  }

  get hasCard(): boolean {
    return !this.isPulled && this.clock.now() >= this.backAt;
  }

  pull(): void {
    this.isPulled = true;
    this.pulls++;
    this.card.reset();
  }

  insert(afterMs = 0): void {
    this.isPulled = false;
    this.backAt = afterMs > 0 ? this.clock.now() + afterMs : -Infinity;
  }

  async transmit(apdu: Uint8Array): Promise<Uint8Array | 'mute' | 'pulled'> {
    const { injector, pulls } = this;
    if (injector.faults.slow) await sleep(this.clock, injector.faults.slow);
    if (this.pulls !== pulls || !this.hasCard) return 'pulled';
    if (injector.occurs('memory')) {
      const name = commandWithIns(apdu[1]);
      return uint16Bytes(
        name && specOf(name).effect === 'changes' ? StatusWord.memoryWriteFailed : StatusWord.memoryCorrupt,
      );
    }
    const response = await this.card.execute(apdu);
    if (injector.occurs('pulled')) {
      this.pull();
      this.insert(PULLED_FOR_MS);
      return 'pulled';
    }
    if (injector.occurs('mute')) return 'mute';
    if (!injector.occurs('short')) return response;
    const kept = Math.floor(injector.fraction('short length') * (response.length - 2));
    return Buffer.concat([response.subarray(0, kept), response.subarray(-2)]);
  }
}
