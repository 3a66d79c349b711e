/** A card in its slot that speaks T=1, from one reset to the next, with the faults of the line. */
import { message } from '../../src/messages/message.js';
import { asBuffer } from '../../src/util/bytes.js';
import { DirdError } from '../../src/util/errors.js';
import { parseAtr, type Atr } from '../../src/iso7816/atr.js';
import { decodeBlock, encodeBlock, type Block } from '../../src/iso7816/block.js';
import type { PluggableCard, Slot } from './slot.js';
import type { T1Card } from './t1-card.js';

export function atrOf(card: PluggableCard): Atr {
  const atr = parseAtr(card.atr);
  if ('problem' in atr) throw new DirdError(message('testCardAtrBad', { problem: atr.problem }));
  return atr;
}

export class T1Session {
  private readonly pulls: number;
  private work: ReturnType<Slot['transmit']> | undefined;
  private isMute = false;

  constructor(
    private readonly slot: Slot,
    private readonly protocol: T1Card,
    private readonly bwtMs: number,
  ) {
    this.pulls = slot.pulls;
  }

  /** Whether the card has been pulled since its reset. */
  get isOver(): boolean {
    return this.slot.pulls !== this.pulls;
  }

  /** Gives the card's answer to a block, or undefined where none reaches the reader. */
  async exchange(bytes: Buffer): Promise<Buffer | 'pulled' | undefined> {
    const { slot, protocol } = this;
    if (slot.injector.occurs('lost')) return undefined;
    const step = protocol.receive(decodeBlock(bytes));
    if (step.kind !== 'execute' && step.kind !== 'resume') {
      this.isMute &&= !(step.kind === 'S' && step.type === 'RESYNCH');
      return this.isMute ? undefined : this.overLine(step);
    }
    if (step.kind === 'execute') this.work = slot.transmit(step.apdu);
    const asksAtOnce = step.kind === 'execute' && slot.injector.occurs('wtx');
    const result = asksAtOnce ? undefined : await this.resultWithin(this.bwtMs / 2);
    if (result === 'pulled') return result;
    this.isMute = result === 'mute';
    if (result === 'mute') return undefined;
    return this.overLine(result ? protocol.respond(asBuffer(result)) : protocol.askForTime(1));
  }

  private resultWithin(ms: number): Promise<Awaited<typeof this.work>> {
    return new Promise((resolve, reject) => {
      const cancel = this.slot.clock.after(ms, () => resolve(undefined));
      this.work?.then(resolve, reject).finally(cancel);
    });
  }

  private overLine(block: Block): Buffer | undefined {
    const { injector } = this.slot;
    const bytes = encodeBlock(
      block.kind === 'I' && injector.occurs('sequence') ? { ...block, sequence: block.sequence ^ 1 } : block,
    );
    if (injector.occurs('lrc')) bytes[bytes.length - 1] ^= 0xff;
    return injector.occurs('lost') ? undefined : bytes;
  }
}
