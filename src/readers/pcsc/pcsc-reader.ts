import { asBuffer } from '../../base/bytes.js';
import { printable } from '../../base/text.js';
import { CardError, type CardLink, type CardReader } from '../reader.js';
import type { SlotStatus } from './messages.js';
import { PcscSession } from './session.js';

/** While a card is missing, connect is tried again and again; this saves starting a process each time. */
const SPARE_SESSION_MS = 2000;

/** A PC/SC reader, and the ATR of its card if it holds one. */
export interface PcscSlot {
  name: string;
  atr: Uint8Array | undefined;
}

/** Lists the PC/SC readers. Rejects with a CardError where PC/SC cannot be used. */
export async function listPcscReaders(): Promise<PcscSlot[]> {
  const session = new PcscSession();
  try {
    const slots = await session.call('list', {});
    return slots.map(({ name, atr }) => ({
      name,
      atr: atr === undefined ? undefined : Buffer.from(atr, 'hex'),
    }));
  } finally {
    session.close();
  }
}

function quoted(slots: readonly SlotStatus[]): string {
  return slots.map(({ name }) => `"${printable(name)}"`).join(', ');
}

function slotsNamed(slots: SlotStatus[], name: string | undefined): SlotStatus[] {
  if (slots.length === 0) {
    throw new CardError(
      'no-reader',
      'pcscd sees no card reader. Plug one in, and install its driver (usually libccid).',
    );
  }
  if (name === undefined) return slots;
  const exact = slots.filter((slot) => slot.name === name);
  const named =
    exact.length > 0 ? exact : slots.filter((slot) => slot.name.toLowerCase().includes(name.toLowerCase()));
  if (named.length > 0) return named;
  throw new CardError(
    'unknown-reader',
    `No reader is named "${printable(name)}". Use one of: ${quoted(slots)}.`,
  );
}

/** Connects in shared mode and never resets the card, since other programs may be using it. */
async function connectToFirstCard(session: PcscSession, slots: SlotStatus[]): Promise<CardLink> {
  const failures: CardError[] = [];
  for (const { name, atr } of slots) {
    if (atr === undefined) continue;
    try {
      await session.call('connect', { name });
      return linkOver(session, name, Buffer.from(atr, 'hex'));
    } catch (error) {
      if (!(error instanceof CardError)) throw error;
      failures.push(error);
    }
  }
  throw failures.at(0) ?? new CardError('no-card', `There is no card in ${quoted(slots)}. Insert your card.`);
}

function linkOver(session: PcscSession, readerName: string, atr: Buffer): CardLink {
  return {
    readerName,
    atr,
    transmit: async (apdu) =>
      Buffer.from(await session.call('transmit', { apdu: asBuffer(apdu).toString('hex') }), 'hex'),
    async reset() {
      await session.call('disconnect', { reset: true });
      await session.call('connect', { name: readerName });
    },
    close() {
      session.close();
      return Promise.resolve();
    },
  };
}

/** The user's card in a PC/SC reader: the one whose name is or contains `name`, or else any. */
export function pcscReader(name?: string): CardReader {
  return new PcscReader(name);
}

export class PcscReader implements CardReader {
  private spare: { session: PcscSession; expiry: NodeJS.Timeout } | undefined;

  constructor(private readonly name: string | undefined) {}

  /** Starts the PC/SC process ahead of need, while the caller is still loading. It does not touch the card. */
  warmUp(): this {
    this.keep(new PcscSession());
    return this;
  }

  async connect(skip?: ReadonlySet<string>): Promise<CardLink> {
    clearTimeout(this.spare?.expiry);
    const session = this.spare?.session.alive ? this.spare.session : new PcscSession();
    this.spare = undefined;
    try {
      const slots = slotsNamed(await session.call('list', {}), this.name);
      return await connectToFirstCard(
        session,
        slots.filter((slot) => !skip?.has(slot.name)),
      );
    } catch (error) {
      this.keep(session);
      throw error;
    }
  }

  private keep(session: PcscSession): void {
    this.spare = { session, expiry: setTimeout(() => session.close(), SPARE_SESSION_MS).unref() };
  }
}
