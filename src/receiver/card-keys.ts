import { sameBytes } from '../base/bytes.js';
import { RecentMap } from '../base/recent-map.js';
import { SerialQueue } from '../base/serial-queue.js';
import { CardKeeper } from '../card/card-keeper.js';
import { asCardError, type Card, type CardOptions } from '../card/card.js';
import { Instruction, ReturnCode, describeReturnCode, formatCode, grantsKeys } from '../card/codes.js';
import { Multi2 } from '../descrambler/multi2.js';
import type { CardReader } from '../readers/reader.js';
import { ARIB_CA_SYSTEM } from '../tables/ca-descriptors.js';
import { CARD_ID_SIZE, splitEmms } from '../tables/emm.js';
import type { EcmAnswer, KeySource } from './key-source.js';
import { cardFailureReason, refusalReason } from './reasons.js';

/** A file can wait for a card to come back, and would otherwise be over before anyone could insert it. */
const FILE_PATIENCE_MS = 10_000;
const REMEMBERED_EMMS = 256;
/** EMMs are repeated on air, so a section that finds the queue this long can be let go. */
const EMM_QUEUE_LIMIT = 4096;

export interface CardKeysOptions extends CardOptions {
  live: boolean;
  stages: number | undefined;
  onNotice: (message: string) => void;
}

/** Gets keys from a Part 1 card. */
export class CardKeys implements KeySource {
  caSystemId = ARIB_CA_SYSTEM;
  generation = 0;
  readonly sent = { ecms: 0, emms: 0 };
  private readonly keeper: CardKeeper;
  private readonly queue = new SerialQueue();
  /** The card's own and group IDs; unknown until the first EMM needs them. */
  private ids: Uint8Array[] | undefined;
  private readonly sentEmms = new RecentMap<string, true>(REMEMBERED_EMMS);
  private emmSectionsWaiting = 0;
  private lastEmmSection: Promise<void> = Promise.resolve();
  /** Counts what may have changed the card's mind: a connection, or an EMM. */
  private changes = 0;
  private readonly changesAtAnswer = new WeakMap<EcmAnswer, number>();

  constructor(
    reader: CardReader,
    private readonly options: CardKeysOptions,
  ) {
    this.keeper = new CardKeeper(reader, {
      ...options,
      patienceMs: options.live ? 0 : FILE_PATIENCE_MS,
      onLost: (error) => {
        if (options.live || this.keeper.everConnected) options.onNotice(error.message);
      },
      onConnected: (card) => this.adopt(card),
    });
  }

  identify(): Promise<void> {
    return this.keeper.start();
  }

  openEcm(body: Buffer, earlier?: Promise<EcmAnswer>): Promise<EcmAnswer> {
    return this.queue.run(async () => {
      const known = await earlier;
      if (known && (known.keys ?? this.changesAtAnswer.get(known) === this.changes)) return known;
      const answer = await this.keeper
        .use((card) => this.ask(card, body), 'safe-to-repeat')
        .catch((error: unknown) => this.failed(error));
      this.changesAtAnswer.set(answer, this.changes);
      return answer;
    });
  }

  offerEmms(sectionBody: Buffer): void {
    const emms = splitEmms(sectionBody);
    // An EMM that is still waiting may add a group ID, so only an empty queue allows filtering here.
    const canFilterNow = this.ids !== undefined && this.emmSectionsWaiting === 0;
    if (canFilterNow && !emms.some((emm) => this.isNewAndOurs(emm))) return;
    if (this.emmSectionsWaiting >= EMM_QUEUE_LIMIT) return;
    this.emmSectionsWaiting++;
    this.generation++;
    this.lastEmmSection = this.queue.run(async () => {
      // Without a card there is nothing to do: the EMM will be on air again.
      await this.keeper.use((card) => this.deliver(card, emms), 'only-once').catch(() => undefined);
      this.emmSectionsWaiting--;
    });
  }

  async drain(): Promise<void> {
    await this.lastEmmSection;
    if (this.generation > 0 && !this.keeper.everConnected && !this.options.live && this.keeper.failure) {
      this.options.onNotice(`No EMM could be sent. ${this.keeper.failure.message}`);
    }
  }

  close(): Promise<void> {
    return this.keeper.close();
  }

  private adopt(card: Card): void {
    if (this.keeper.failure) this.options.onNotice('The card is back.');
    this.caSystemId = card.settings.caSystemId;
    this.ids = undefined;
    this.sentEmms.clear();
    this.changes++;
    this.generation++;
  }

  private async ask(card: Card, ecm: Buffer): Promise<EcmAnswer> {
    this.sent.ecms++;
    const { returnCode, fields } = await card.call('ECM', { ecm });
    if (!fields || !grantsKeys(returnCode)) return { reason: refusalReason(returnCode) };
    const { systemKey, cbcInit } = card.settings;
    const cipher = (dataKey: Uint8Array): Multi2 =>
      new Multi2({ systemKey, cbcInit, dataKey, stages: this.options.stages });
    return { keys: { even: cipher(fields.evenKey), odd: cipher(fields.oddKey) } };
  }

  private failed(cause: unknown): EcmAnswer {
    const error = asCardError(cause);
    const isLinkFailure = error.kind !== 'status' && error.kind !== 'bad-response';
    const fatal = this.options.live || this.keeper.everConnected ? undefined : error;
    return { reason: cardFailureReason(error.message, isLinkFailure), fatal };
  }

  /** STD-B25 4.4.1 */
  private isNewAndOurs(emm: Buffer): boolean {
    const addressee = emm.subarray(0, CARD_ID_SIZE);
    return (
      (this.ids ?? []).some((id) => sameBytes(id, addressee)) && !this.sentEmms.has(emm.toString('latin1'))
    );
  }

  private async deliver(card: Card, emms: Buffer[]): Promise<void> {
    for (const emm of emms) {
      this.ids ??= await idsOf(card);
      if (!this.isNewAndOurs(emm)) continue;
      this.sentEmms.set(emm.toString('latin1'), true);
      this.sent.emms++;
      this.changes++;
      const { returnCode, instructions } = await card.call('EMM', { emm });
      if (returnCode !== ReturnCode.ok) {
        this.options.onNotice(`The card refused an EMM with ${formatCode(describeReturnCode(returnCode))}.`);
      }
      if (instructions & Instruction.getCardIds) this.ids = await idsOf(card);
    }
  }
}

async function idsOf(card: Card): Promise<Uint8Array[]> {
  const { fields } = await card.call('IDI', {});
  return [card.settings.cardId, ...(fields?.ids ?? []).map(({ id }) => id)];
}
