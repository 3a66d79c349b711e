import { message } from '../../src/messages/message.js';
import type { Clock } from '../../src/util/clock.js';
import { CardError, type CardLink, type CardReader } from '../../src/readers/reader.js';
import { TestCard } from '../card/test-card.js';
import type { Faults } from './faults.js';
import { Slot, type PluggableCard } from './slot.js';

/** A reader inside the program, which holds a test card. */
export interface EmulatorReader extends CardReader {
  /** Pulls the card out. A link to it fails from then on. */
  pull(): void;
  /** Puts the card back. */
  insert(): void;
  /** Replaces the faults in force. */
  setFaults(faults: Faults): void;
}

/** How to plug a test card in. */
export interface HostOptions {
  /** How the card misbehaves. By default it does not. */
  faults?: Faults;
  /** @internal */
  clock?: Clock;
}

function pulled(): CardError {
  return new CardError('lost', message('testCardPulled'));
}

function linkTo(slot: Slot): CardLink {
  let { pulls } = slot;
  return {
    readerName: 'emulator',
    atr: slot.card.atr,
    async transmit(apdu) {
      const response = slot.pulls === pulls ? await slot.transmit(apdu) : 'pulled';
      if (response === 'pulled') throw pulled();
      // A mute card leaves the caller to its deadline.
      return response === 'mute' ? new Promise<never>(() => undefined) : response;
    },
    reset() {
      if (!slot.hasCard) return Promise.reject(pulled());
      pulls = slot.pulls;
      slot.card.reset();
      return Promise.resolve();
    },
    close: () => Promise.resolve(),
  };
}

/** Plugs a test card, by default a new one, into the program itself. */
export function emulatorReader(
  card: PluggableCard = TestCard.create(),
  options: HostOptions = {},
): EmulatorReader {
  const slot = new Slot(card, options.faults, options.clock);
  return {
    connect: () =>
      slot.hasCard
        ? Promise.resolve(linkTo(slot))
        : Promise.reject(new CardError('no-card', message('testCardOut'))),
    previewSecondsLeft: () => card.previewSecondsLeft,
    pull: () => slot.pull(),
    insert: () => slot.insert(),
    setFaults: (next) => void (slot.injector.faults = next),
  };
}
