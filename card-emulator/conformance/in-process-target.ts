import { sleep } from '../../src/util/clock.js';
import type { CardNeed, Target } from '../../src/conformance/lab.js';
import { linkOverPort } from '../../src/readers/serial/serial-reader.js';
import { newCardState, type NewCardOptions } from '../card/new-card.js';
import type { CardState } from '../card/state.js';
import { memoryStore, type CardStore } from '../card/store.js';
import { TestCard } from '../card/test-card.js';
import type { Faults } from '../hosts/faults.js';
import { memoryLine } from '../hosts/memory-line.js';
import { SerialCard } from '../hosts/serial.js';
import { Slot, type PluggableCard } from '../hosts/slot.js';
import type { T1Card } from '../hosts/t1-card.js';
import { virtualClock } from './virtual-clock.js';

const SETTLE_MS = 100;

export interface InProcessOptions {
  /** The card that scripts for any card get, each a copy of its own. */
  state?: CardState;
  faults?: Faults;
  /** Tests plant defects through these two. */
  makeCard?: (store: CardStore) => PluggableCard;
  makeProtocol?: (ifsc: number) => T1Card;
}

export function issueFor(need: Exclude<CardNeed, 'any'>): NewCardOptions {
  return need === 'test' ? {} : need === 'blank' ? { blank: true } : { kind: need };
}

/** A new card for each script, behind both ends of T=1, on a clock that never really waits. */
export function inProcessTarget(options: InProcessOptions = {}): Target {
  const { makeCard = (store: CardStore): PluggableCard => new TestCard(store) } = options;
  return {
    name: 'the emulator',
    mayChange: true,
    hasControls: true,
    hasBlocks: true,
    async open(need) {
      const state = need === 'any' ? (options.state ?? newCardState()) : newCardState(issueFor(need));
      const clock = virtualClock();
      const line = memoryLine(clock);
      const slot = new Slot(makeCard(memoryStore(state)), options.faults, clock);
      const card = new SerialCard(line.card, slot, {}, options.makeProtocol);
      card.run().catch(() => undefined);
      const link = await linkOverPort(line.reader, 'emulator', { reset: 'none', echo: false }, clock);
      const controls = {
        pull(): void {
          slot.pull();
          card.reset();
        },
        async insert(): Promise<void> {
          slot.insert();
          await sleep(clock, SETTLE_MS);
          await link.reset?.();
        },
        setFaults: (faults: Faults): void => void (slot.injector.faults = faults),
      };
      return { link, acas: state.kind === 'acas', controls, clock, release: () => link.close() };
    },
    close: () => Promise.resolve(),
  };
}
