/** Plugs a test card into a GemPC Twin, the serial reader that libccid drives with the same T=1 as a USB one. */
import type { BytePipe } from '../../src/util/byte-pipe.js';
import { asBuffer } from '../../src/util/bytes.js';
import { sleep } from '../../src/util/clock.js';
import { timingOf, type Atr } from '../../src/iso7816/atr.js';
import { openPort } from '../../src/readers/serial/port.js';
import { NAK_FRAME, encodeFrame, readFrame, type CcidMessage } from './ccid-frames.js';
import type { Faults } from './faults.js';
import type { HostOptions } from './in-process.js';
import { createPseudoTerminal, isVacant } from './pseudo-terminal.js';
import { Slot, type PluggableCard } from './slot.js';
import { T1Card } from './t1-card.js';
import { T1Session, atrOf } from './t1-session.js';
import type { Host } from './vpcd.js';

const BAUD_RATE = 115_200;
const CARD_CLOCK_HZ = 4_000_000;

/** The message types of CCID 1.1, 6.1 and 6.2. */
const Command = {
  setParameters: 0x61,
  powerOn: 0x62,
  powerOff: 0x63,
  getSlotStatus: 0x65,
  escape: 0x6b,
  transferBlock: 0x6f,
} as const;
const Answer = { dataBlock: 0x80, slotStatus: 0x81, parameters: 0x82, escape: 0x83 } as const;

/** bStatus and bError (CCID 1.1, 6.2.6). */
const Status = { active: 0, inactive: 1, absent: 2, failed: 0x40 } as const;
const SlotError = { notSupported: 0x00, badSlot: 0x05, mute: 0xfe } as const;

const GET_FIRMWARE = 0x02;
const FIRMWARE = Buffer.from('dird');

interface Outcome {
  type: number;
  data?: Buffer;
  error?: number;
  /** bProtocolNum, in an answer with parameters. */
  protocol?: number;
}

/** How to plug a test card into a reader for libccid. */
export interface CcidOptions extends HostOptions {
  /** How long the reader waits before it reports a mute card. A real one waits BWT, about 1,400 ms. The default is 0. */
  muteAfterMs?: number;
}

/** A test card in a reader for libccid. */
export interface CcidHost extends Host {
  /** The pseudo-terminal that was made for the driver, if one was. */
  device: string | undefined;
  /** Resolves when the line has gone. */
  ended: Promise<Error>;
  /** Pulls the card out, and puts it back after this many milliseconds. */
  pull(forMs: number): void;
  /** Replaces the faults in force. */
  setFaults(faults: Faults): void;
}

/** The reader's side of the line. It passes T=1 blocks on unread, as a reader of TPDU level does. */
export class CcidReader {
  private readonly atr: Atr;
  /** While the card has power. */
  private session: T1Session | undefined;

  constructor(
    private readonly line: BytePipe,
    private readonly slot: Slot,
    private readonly muteAfterMs = 0,
  ) {
    this.atr = atrOf(slot.card);
  }

  /** Rejects when the line goes. */
  async run(): Promise<never> {
    const { line } = this;
    for (;;) {
      const message = await readFrame(line.inbox);
      if (!message) {
        await line.write(NAK_FRAME);
        continue;
      }
      // The reader has one wire for both directions, so the driver expects to hear its own frame first.
      await line.write(encodeFrame(message));
      const { type, data = Buffer.of(), error, protocol = 0 } = await this.carryOut(message);
      const status = message.slot === 0 ? this.status : Status.absent;
      const parameters = Buffer.of(status | (error === undefined ? 0 : Status.failed), error ?? 0, protocol);
      await line.write(encodeFrame({ ...message, type, parameters, data }));
    }
  }

  private get status(): number {
    if (!this.slot.hasCard) return Status.absent;
    return this.session?.isOver === false ? Status.active : Status.inactive;
  }

  private async carryOut({ type, slot, parameters, data }: CcidMessage): Promise<Outcome> {
    if (slot !== 0) return { type: Answer.slotStatus, error: SlotError.badSlot };
    switch (type) {
      case Command.escape:
        return { type: Answer.escape, data: data[0] === GET_FIRMWARE ? FIRMWARE : undefined };
      case Command.getSlotStatus:
        return { type: Answer.slotStatus };
      case Command.powerOff:
        this.session = undefined;
        return { type: Answer.slotStatus };
      case Command.setParameters:
        return { type: Answer.parameters, data, protocol: parameters[0] };
      case Command.powerOn:
        return this.fromCard(this.powerOn());
      case Command.transferBlock:
        return this.fromCard(this.status === Status.active ? await this.session?.exchange(data) : undefined);
      default:
        return { type: Answer.slotStatus, error: SlotError.notSupported };
    }
  }

  private powerOn(): Buffer | undefined {
    const { slot, atr } = this;
    this.session = undefined;
    if (!slot.hasCard) return undefined;
    slot.card.reset();
    const bytes = asBuffer(slot.card.atr);
    if (bytes.length === 0) return undefined;
    this.session = new T1Session(slot, new T1Card(atr.ifsc), timingOf(atr, CARD_CLOCK_HZ).bwtMs);
    return bytes;
  }

  private async fromCard(data: Buffer | 'pulled' | undefined): Promise<Outcome> {
    if (data instanceof Buffer) return { type: Answer.dataBlock, data };
    if (this.muteAfterMs > 0 && this.slot.hasCard) await sleep(this.slot.clock, this.muteAfterMs);
    return { type: Answer.dataBlock, error: SlotError.mute };
  }
}

/**
 * Serves `card` until it is closed or the line goes. If nothing is at `path`, it becomes a link to a new
 * pseudo-terminal for the driver to open. Otherwise it is a serial port, and the driver is at the other end.
 */
export async function serveCcid(
  card: PluggableCard,
  path: string,
  options: CcidOptions = {},
): Promise<CcidHost> {
  const slot = new Slot(card, options.faults, options.clock);
  const terminal = isVacant(path) ? await createPseudoTerminal(path) : undefined;
  const line = terminal ?? (await openPort(path, BAUD_RATE, { parity: 'none', stopBits: 2 }));
  try {
    return {
      device: terminal?.device,
      ended: new CcidReader(line, slot, options.muteAfterMs).run().catch((error: unknown) => error as Error),
      pull(forMs) {
        slot.pull();
        slot.insert(forMs);
      },
      setFaults: (faults) => void (slot.injector.faults = faults),
      close: () => line.close(),
    };
  } catch (error) {
    await line.close();
    throw error;
  }
}
