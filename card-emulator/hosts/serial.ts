/** Plugs a test card into one end of a serial line, where it speaks T=1. */
import { asBuffer } from '../../src/util/bytes.js';
import { sleep } from '../../src/util/clock.js';
import { timingOf } from '../../src/iso7816/atr.js';
import { BlockLine } from '../../src/iso7816/block-line.js';
import { initialBaudRate } from '../../src/readers/serial/activation.js';
import { openPort, type Port } from '../../src/readers/serial/port.js';
import { DEFAULT_CLOCK_HZ, RESET_SIGNAL, type SerialSettings } from '../../src/readers/serial/settings.js';
import type { HostOptions } from './in-process.js';
import { Slot, type PluggableCard } from './slot.js';
import { T1Card } from './t1-card.js';
import { T1Session, atrOf } from './t1-session.js';
import type { Host } from './vpcd.js';

/** Less than the reader allows, so that the card has answered a broken block before the reader gives up on it. */
const CARD_SLACK_MS = 20;
const POLL_MS = 20;

/** How to plug a test card into a serial line. With `echo` it plays a Phoenix reader too, and sends every byte back. */
export type SerialHostOptions = HostOptions & Pick<SerialSettings, 'echo' | 'clockHz'>;

/** The card's side of a line, from one reset to the next, for as long as the port is open. */
export class SerialCard {
  /** Set when a modem line has changed. */
  private isResetDue = false;
  private readonly line: BlockLine;
  private readonly ifsc: number;

  constructor(
    private readonly port: Port,
    private readonly slot: Slot,
    private readonly settings: SerialSettings & { isPseudoTerminal?: boolean },
    /** Tests plant defects through this. */
    private readonly newProtocol = (ifsc: number): T1Card => new T1Card(ifsc),
  ) {
    const atr = atrOf(slot.card);
    this.ifsc = atr.ifsc;
    this.line = new BlockLine(
      port,
      slot.clock,
      timingOf(atr, settings.clockHz ?? DEFAULT_CLOCK_HZ),
      CARD_SLACK_MS,
    );
    if (settings.echo)
      port.inbox.filter = {
        filter(chunk) {
          void port.write(asBuffer(chunk));
          return chunk;
        },
        forget: () => undefined,
      };
  }

  /** Rejects when the port goes. */
  async run(): Promise<never> {
    for (;;) {
      while (!this.slot.hasCard) await this.line.receive(POLL_MS);
      await this.answerToReset();
      await this.serve();
    }
  }

  reset(): void {
    this.isResetDue = true;
    this.port.inbox.interrupt();
  }

  private async answerToReset(): Promise<void> {
    const { port, slot, line } = this;
    this.isResetDue = false;
    slot.card.reset();
    const baudRate = initialBaudRate(this.settings);
    // A pseudo-terminal has no real speed, and a change after the ATR could drop the reader's first block.
    await port.setBaudRate(this.settings.isPseudoTerminal ? line.timing.baudRate : baudRate);
    await port.write(asBuffer(slot.card.atr));
    // The speed must not change while the ATR is still going out, at 12 bits a character.
    await sleep(slot.clock, (slot.card.atr.length * 12 * 1000) / baudRate);
    await port.setBaudRate(line.timing.baudRate);
  }

  /** Returns at a reset, and when the card has been pulled. */
  private async serve(): Promise<void> {
    const { slot, line } = this;
    const session = new T1Session(slot, this.newProtocol(this.ifsc), line.timing.bwtMs);
    for (;;) {
      const bytes = await line.receive(Infinity);
      if (this.isResetDue || session.isOver || bytes.equals(RESET_SIGNAL)) return;
      const answer = bytes.length > 0 ? await session.exchange(bytes) : undefined;
      if (answer === 'pulled') return;
      if (answer) await line.send(answer);
    }
  }
}

/** Over a null-modem cable, the reader's RTS and DTR arrive as CTS and DSR. A pseudo-terminal has neither. */
async function watchResetLines(port: Port, card: SerialCard, slot: Slot): Promise<void> {
  for (let last = await port.getLines(); ;) {
    const lines = await port.getLines();
    if (lines.cts !== last.cts || lines.dsr !== last.dsr) card.reset();
    last = lines;
    await sleep(slot.clock, POLL_MS);
  }
}

/** Sends the ATR at once, as a card that has just been inserted, and serves until it is closed or the port goes. */
export async function serveSerial(
  card: PluggableCard,
  path: string,
  options: SerialHostOptions = {},
): Promise<Host & { ended: Promise<Error> }> {
  const slot = new Slot(card, options.faults, options.clock);
  const port = await openPort(path, initialBaudRate(options));
  try {
    const isPseudoTerminal = await port.getLines().then(
      () => false,
      () => true,
    );
    const serialCard = new SerialCard(port, slot, { ...options, isPseudoTerminal });
    watchResetLines(port, serialCard, slot).catch(() => undefined);
    return { ended: serialCard.run().catch((error: unknown) => error as Error), close: () => port.close() };
  } catch (error) {
    await port.close();
    throw error;
  }
}
