/** The CardReader for PC/SC. It chooses a slot and connects to its card. */
import { message } from '../../messages/message.js';
import { systemClock } from '../../util/clock.js';
import { printable } from '../../util/text.js';
import { Pause } from '../pause.js';
import { CardError, type CardLink, type CardReader } from '../reader.js';
import { SlotState, hasCard, insertionsOf, type SlotStatus } from './context.js';
import { busy, noReader, serviceSilent } from './errors.js';
import { PcscLink, type LinkOptions } from './link.js';
import { Recovery } from './recovery.js';
import { watchRemoval } from './removal.js';
import { resetLock } from './reset-lock.js';
import { PcscSession, type BindingName } from './session.js';

/**
 * How long a failed connect keeps its session for the next one. Connecting is tried often while a card is missing, and
 * pcscd would ask polkit about each new session.
 */
const SPARE_SESSION_MS = 2000;

/** A PC/SC reader, and the ATR of its card if it holds one. */
export interface PcscSlot {
  /** The reader's name, which `pcscReader` takes. */
  name: string;
  /** The card's answer to reset. It is undefined where the reader is empty. */
  atr: Uint8Array | undefined;
}

/** Lists the PC/SC readers. Rejects with a CardError where PC/SC cannot be used. */
export async function listPcscReaders(): Promise<PcscSlot[]> {
  const session = await PcscSession.open();
  const slots = await session.call((context) => context.list()).finally(() => session.close());
  return slots.map((slot) => ({ name: slot.name, atr: hasCard(slot) ? slot.atr : undefined }));
}

function quoted(slots: readonly SlotStatus[]): string {
  return slots.map(({ name }) => `"${printable(name)}"`).join(', ');
}

function slotsNamed(slots: SlotStatus[], name: string | undefined): SlotStatus[] {
  if (slots.length === 0) throw noReader();
  if (name === undefined) return slots;
  const exact = slots.filter((slot) => slot.name === name);
  const named =
    exact.length > 0 ? exact : slots.filter((slot) => slot.name.toLowerCase().includes(name.toLowerCase()));
  if (named.length > 0) return named;
  throw new CardError(
    'unknown-reader',
    message('readerNameUnknown', { name: printable(name), readers: quoted(slots) }),
  );
}

/** The user's card in a PC/SC reader: the one whose name is or contains `name`, or else any. */
export function pcscReader(name?: string): CardReader {
  return new PcscReader(name);
}

export class PcscReader implements CardReader {
  /** The binding that loaded, once one has. */
  binding: BindingName | undefined;
  private spare: { session: PcscSession; expiry: NodeJS.Timeout } | undefined;
  /** The state of each card's recovery, by the name of its slot. */
  private readonly recoveries = new Map<string, { insertions: number; recovery: Recovery }>();

  constructor(private readonly name: string | undefined) {}

  async connect(skip: ReadonlySet<string> = new Set(), signal?: AbortSignal): Promise<CardLink> {
    const { session, slots } = await this.listSlots(signal);
    let slot: SlotStatus | undefined;
    try {
      const settled =
        skip.size === 0 ? await session.until(signal, () => this.settle(session, slots)) : slots;
      const inUse = new Set(this.recoveries.keys());
      this.forgetRemoved(settled);
      const named = slotsNamed(settled, this.name);
      const candidates = named.filter(({ name }) => !skip.has(name));
      const first = (slot = candidates.find(hasCard));
      if (!first) throw new CardError('no-card', message('noCardInReaders', { readers: quoted(candidates) }));
      const hasAlternative = named.filter(hasCard).length > 1;
      return await session.until(signal, () =>
        this.connectTo(session, first, { hasAlternative, wasInUse: inUse.has(first.name) }),
      );
    } catch (error) {
      this.keep(session);
      if (!slot || signal?.aborted) throw error;
      return this.connect(new Set([...skip, slot.name]), signal).catch(() => Promise.reject(error as Error));
    }
  }

  private async connectTo(session: PcscSession, slot: SlotStatus, options: LinkOptions): Promise<CardLink> {
    const { name } = slot;
    const recovery = this.recoveries.get(name)?.recovery ?? new Recovery(systemClock, resetLock(name));
    this.recoveries.set(name, { insertions: insertionsOf(slot), recovery });
    if (recovery.currentFailure) throw recovery.currentFailure;
    session.readerName = name;
    const link = new PcscLink(session, slot, { ...options, recovery });
    // The service has just listed the readers, so it is alive. It makes us wait while another program holds the card.
    await link.connect(() => (slot.state & SlotState.inUse ? busy(name) : serviceSilent()));
    return link.toCardLink();
  }

  /**
   * A failed reset, another program's too, makes pcscd call the slot empty for a moment. So where the card that was in
   * use has just gone and there is no other, the slots are listed again after it has had time to come back.
   */
  private async settle(session: PcscSession, slots: SlotStatus[]): Promise<SlotStatus[]> {
    const emptied = slots.find(({ name }) => this.recoveries.has(name));
    if (!emptied || slotsNamed(slots, this.name).some(hasCard)) return slots;
    let latest = slots;
    const look = async (): Promise<SlotStatus | undefined> => {
      latest = await session.call((context) => context.list());
      return latest.find(({ name }) => name === emptied.name);
    };
    await watchRemoval(emptied, look, systemClock, new Pause(systemClock));
    return latest;
  }

  /** A card that has been put in again starts afresh. */
  private forgetRemoved(slots: readonly SlotStatus[]): void {
    for (const [name, { insertions, recovery }] of this.recoveries) {
      if (slots.some((slot) => slot.name === name && hasCard(slot) && insertionsOf(slot) === insertions))
        continue;
      recovery.forget();
      this.recoveries.delete(name);
    }
  }

  /** Lists the slots, through the spare session if that still works. */
  private async listSlots(
    signal: AbortSignal | undefined,
  ): Promise<{ session: PcscSession; slots: SlotStatus[] }> {
    const { spare } = this;
    clearTimeout(spare?.expiry);
    this.spare = undefined;
    const session = spare?.session ?? (await PcscSession.open(signal, (binding) => (this.binding = binding)));
    try {
      return { session, slots: await session.until(signal, () => session.call((context) => context.list())) };
    } catch (error) {
      session.close();
      if (spare && !signal?.aborted) return this.listSlots(signal);
      throw error;
    }
  }

  private keep(session: PcscSession): void {
    if (this.spare) session.close();
    else this.spare = { session, expiry: setTimeout(() => session.close(), SPARE_SESSION_MS).unref() };
  }
}
