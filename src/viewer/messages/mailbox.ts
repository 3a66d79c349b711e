/** Receives EMM messages (reference 2, 3.11.4 and 3.14.3). */
import { createHash } from 'node:crypto';
import { formatTime } from '../../util/broadcast-time.js';
import { sameBytes } from '../../util/bytes.js';
import { RecentMap } from '../../util/recent-map.js';
import { MessageControl } from '../../card/commands.js';
import { CardError } from '../../readers/reader.js';
import type { Section } from '../../mpegts/section.js';
import {
  parseCommonMessage,
  parseIndividualMessages,
  parseMessageCode,
  type CommonMessage,
  type IndividualMessage,
} from '../../tables/psi/emm-messages.js';
import { NO_CIPHER } from '../../tables/psi/emm.js';
import type { Context } from '../context.js';

const MAIL_LIMIT = 1000;

/** With the content in it, since a message ID has only 256 values and comes round again. */
function idOf({ broadcaster, messageId, messageCode }: IndividualMessage): string {
  return `${broadcaster}-${messageId}-${createHash('sha256').update(messageCode).digest('hex').slice(0, 12)}`;
}

export class Mailbox {
  /** Counts the automatic messages that the card has stored. */
  storedInCard = 0;
  /** Resolves when every message so far has been dealt with. */
  received = Promise.resolve();
  private readonly presets = new RecentMap<string, CommonMessage & { version: number; body: Buffer }>(256);
  private readonly handled = new RecentMap<string, true>(MAIL_LIMIT);

  constructor(private readonly context: Context) {}

  preset(broadcaster: number, number: number): (CommonMessage & { version: number }) | undefined {
    return this.presets.get(`${broadcaster} ${number}`);
  }

  feedSection({ tableIdExtension, version, body }: Section): void {
    if (tableIdExtension !== 0) this.feedCommon(tableIdExtension, version, body);
    // 2.2.2.11: of a recording, only the common messages count.
    else if (!this.context.isRecording)
      for (const message of parseIndividualMessages(body)) this.feedIndividual(message);
  }

  markRead(id: string): Promise<void> {
    return this.context.store.update(({ mail }) =>
      mail.forEach((entry) => (entry.isRead ||= entry.id === id)),
    );
  }

  remove(id: string): Promise<void> {
    return this.context.store.update((state) => {
      if (state.mail.some((entry) => entry.id === id))
        state.deletedMail = [...state.deletedMail, id].slice(-MAIL_LIMIT);
      state.mail = state.mail.filter((entry) => entry.id !== id);
    });
  }

  private feedCommon(number: number, version: number, body: Buffer): void {
    const key = `${body[0]} ${number}`;
    const known = this.presets.get(key);
    const preset = known?.body.equals(body) ? known : parseCommonMessage(body);
    if (!preset) return;
    this.presets.set(key, { ...preset, version, body });
    if (this.context.store.state.mail.some(({ awaitedPreset }) => awaitedPreset === number))
      this.context.inBackground(this.context.store.update(({ mail }) => this.complete(mail)));
  }

  private complete(mail: Context['store']['state']['mail']): void {
    for (const entry of mail) {
      const preset = this.preset(entry.broadcaster, entry.awaitedPreset);
      if (preset) Object.assign(entry, { text: preset.text + entry.text, awaitedPreset: 0 });
    }
  }

  private feedIndividual(message: IndividualMessage): void {
    const { keeper, store } = this.context;
    if (!keeper.card || !keeper.facts.ids?.some(({ id }) => sameBytes(id, message.cardId))) return;
    const id = idOf(message);
    const key = `${keeper.connections} ${id}`;
    if (
      this.handled.has(key) ||
      store.state.deletedMail.includes(id) ||
      store.state.mail.some((entry) => entry.id === id)
    )
      return;
    this.handled.set(key, true);
    const receiving = this.receive(id, message).catch((error: unknown) => {
      // It is repeated on air, so anything but the card's refusal gets another try.
      if (!(error instanceof CardError) || error.kind !== 'refused') this.handled.delete(key);
      throw error;
    });
    this.context.inBackground(receiving);
    this.received = Promise.allSettled([this.received, receiving]).then(() => undefined);
  }

  private async receive(id: string, message: IndividualMessage): Promise<void> {
    const { protocol, broadcaster, messageControl, messageCode } = message;
    const clear =
      protocol === NO_CIPHER
        ? messageCode
        : await this.context.keeper.use((card) => card.openMessage(message));
    if (messageControl === MessageControl.storeInCard) this.storedInCard++;
    const content = messageControl === MessageControl.storeInReceiver && parseMessageCode(clear);
    if (!content) return;
    const time = formatTime(this.context.now());
    await this.context.store.update((state) => {
      const others = state.mail.filter((entry) => entry.id !== id);
      state.mail = [
        ...others,
        { id, time, broadcaster, awaitedPreset: content.presetNumber, text: content.text, isRead: false },
      ].slice(-MAIL_LIMIT);
      this.complete(state.mail);
    });
  }
}
