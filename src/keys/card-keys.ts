import { asMessage, detailOf } from '../util/errors.js';
import { message } from '../messages/message.js';
import { notify } from '../messages/notice.js';
import { sameBytes } from '../util/bytes.js';
import { systemClock } from '../util/clock.js';
import { RecentMap } from '../util/recent-map.js';
import { SerialQueue } from '../util/serial-queue.js';
import { CardKeeper, type CardState, type KeeperOptions } from '../card/card-keeper.js';
import type { Card } from '../card/card.js';
import { asCardError, linkSurvives } from '../card/channel.js';
import type { Reply } from '../card/codec.js';
import { AES_CAMELLIA_KEY_UNIT, type ResponseOf } from '../card/commands.js';
import { Instruction, ReturnCode, explainReturnCode, grantsKeys } from '../card/codes.js';
import { multi2Pair } from '../descrambler/multi2.js';
import type { CardError, CardReader } from '../readers/reader.js';
import { ARIB_CA_SYSTEM } from '../tables/psi/ca-descriptors.js';
import { CARD_ID_SIZE, splitEmms } from '../tables/psi/emm.js';
import type { EcmAnswer, EcmMessage, KeySource, KeySourceOptions, Shortcuts } from './key-source.js';
import { Reasons, cardFailureReason, refusalReason, type Reason } from './reasons.js';

/** How long a file job waits for a card that has gone. Without a wait, it would be over before anyone could insert it. */
export const FILE_PATIENCE_MS = 10_000;
const REMEMBERED_EMMS = 256;
/** EMMs are repeated on air, so a section that finds the queue this long can be let go. */
export const EMM_QUEUE_LIMIT = 4096;

export function keeperOptionsFor(options: KeySourceOptions): KeeperOptions {
  let hasToldOfCall = false;
  return {
    ...options,
    poll: options.live,
    reads: options.emm ? Instruction.getCardIds : 0,
    onRequest: (request) => {
      if (request === 'replaceCard') notify(options, message('cardAsksForReplacement'));
      if ((request !== 'call' && request !== 'retryOver') || hasToldOfCall) return;
      hasToldOfCall = true;
      notify(options, message('cardAsksForCall'));
    },
  };
}

/** Gets keys from a Part 1 card. */
export class CardKeys implements KeySource {
  readonly keeper: CardKeeper;
  private readonly queue = new SerialQueue();
  private lastCaSystemId = ARIB_CA_SYSTEM;
  private isMissed = false;
  private emmSectionsQueued = 0;
  private readonly sentEmms = new RecentMap<string, true>(REMEMBERED_EMMS);
  private emmSectionsWaiting = 0;
  private lastEmmSection: Promise<void> = Promise.resolve();
  private readonly changesAtAnswer = new WeakMap<EcmAnswer, number>();

  /** `card` is a keeper where the card is one of several, which count in one `sent`. */
  constructor(
    card: CardReader | CardKeeper,
    protected readonly options: KeySourceOptions,
    readonly sent = { ecms: 0, emms: 0 },
  ) {
    this.keeper =
      card instanceof CardKeeper
        ? card
        : (options.supervisor?.keeper ??
          new CardKeeper(card, {
            ...keeperOptionsFor(options),
            patienceMs: options.live ? 0 : FILE_PATIENCE_MS,
            onState: (state, reason) => this.tell(state, reason),
          }));
  }

  get caSystemId(): number {
    return (this.lastCaSystemId = this.keeper.card?.settings.caSystemId ?? this.lastCaSystemId);
  }

  get backlog(): number {
    return this.queue.length;
  }

  get generation(): number {
    return this.keeper.connections + this.emmSectionsQueued + (this.options.supervisor?.ecms.revision ?? 0);
  }

  /** Counts the events that may change the card's answers: a connection, an EMM or a purchase. */
  private get changes(): number {
    return this.keeper.connections + this.sent.emms + (this.options.supervisor?.ecms.revision ?? 0);
  }

  /** It waits its turn in the queue, so that the ECMs before it still go to the card that they were meant for. */
  identify(caSystemIds: readonly number[]): Promise<void> {
    return this.queue.run(() => this.keeper.prefer(caSystemIds));
  }

  openEcm(ecm: EcmMessage, { earlier, instead }: Shortcuts): Promise<EcmAnswer> {
    const { clock = systemClock, isStale } = this.options;
    const queuedAt = clock.now();
    return this.queue.run(async () => {
      const inferred = await instead?.();
      if (inferred) return inferred;
      const known = await earlier;
      if (known && (known.keys ?? this.changesAtAnswer.get(known) === this.changes)) return known;
      if (isStale(clock.now() - queuedAt)) return { reason: Reasons.deadline };
      const answer = await this.keeper
        .use((card) => this.ask(card, ecm), 'safe-to-repeat')
        .catch((error: unknown) => this.failed(error));
      this.changesAtAnswer.set(answer, this.changes);
      return answer;
    });
  }

  mayWant(sectionBody: Buffer): boolean {
    // An EMM that is still waiting may add a group ID, so only an empty queue allows filtering here.
    const canFilterNow = this.keeper.card !== undefined && this.emmSectionsWaiting === 0;
    return !canFilterNow || splitEmms(sectionBody).some((emm) => this.isNewAndOurs(emm));
  }

  offerEmms(sectionBody: Buffer): void {
    if (!this.mayWant(sectionBody) || this.emmSectionsWaiting >= EMM_QUEUE_LIMIT) return;
    this.emmSectionsWaiting++;
    this.emmSectionsQueued++;
    this.lastEmmSection = this.queue.run(async () => {
      // Without a card there is nothing to do: the EMM will be on air again.
      await this.deliver(splitEmms(sectionBody)).catch(() => undefined);
      this.emmSectionsWaiting--;
    });
  }

  async drain(): Promise<void> {
    await this.lastEmmSection;
    if (
      this.emmSectionsQueued > 0 &&
      this.keeper.connections === 0 &&
      !this.options.live &&
      this.keeper.failure
    ) {
      notify(this.options, message('noEmmSent', { cause: detailOf(this.keeper.failure) }));
    }
    if (this.keeper.card && this.sent.ecms + this.sent.emms > 0)
      await this.options.afterUse?.(this.keeper.card);
  }

  async close(): Promise<void> {
    if (!this.options.supervisor) await this.keeper.close();
  }

  /** Gives one notice each time that the card goes, and one when it is back. A file job that never had one fails instead, if it needs one. */
  private tell(state: CardState, reason: CardError | undefined): void {
    if (state === 'valid' && this.isMissed) notify(this.options, message('cardIsBack'));
    if (state === 'valid') this.isMissed = false;
    if (!reason || this.isMissed || (!this.options.live && this.keeper.connections === 0)) return;
    this.isMissed = true;
    notify(this.options, asMessage(reason));
  }

  /** The card's reply to an ECM, or a refusal in words. */
  protected send(card: Card, { body: ecm }: EcmMessage): Promise<Reply<ResponseOf<'ECM'>> | Reason> {
    return this.options.supervisor?.ecms.sendEcm(card, ecm) ?? card.call('ECM', { ecm });
  }

  private async ask(card: Card, ecm: EcmMessage): Promise<EcmAnswer> {
    this.sent.ecms++;
    const reply = await this.send(card, ecm);
    if ('explanation' in reply) return { reason: reply };
    const { returnCode, fields, otherUnits } = reply;
    if (!fields || !grantsKeys(returnCode)) return { reason: refusalReason(returnCode) };
    const isStanding = returnCode === ReturnCode.tierViewing;
    const aesCamellia = otherUnits.find(
      ({ number, payload }) => number === AES_CAMELLIA_KEY_UNIT && payload.length === 48,
    )?.payload;
    // With keys in unit 0 too, it is some other card's unit 1.
    if (aesCamellia && ![...fields.oddKey, ...fields.evenKey].some(Boolean)) {
      const [odd, even, iv] = [0, 16, 32].map((at) => Uint8Array.from(aesCamellia.subarray(at, at + 16)));
      return { keys: { odd: { key: odd, iv }, even: { key: even, iv } }, isStanding };
    }
    return { keys: multi2Pair(card.settings, fields, this.options.stages), isStanding };
  }

  private failed(cause: unknown): EcmAnswer {
    const error = asCardError(cause);
    const fatal = this.options.live || this.keeper.connections > 0 ? undefined : error;
    return {
      reason: cardFailureReason(detailOf(error), this.keeper.card === undefined || !linkSurvives(error)),
      fatal,
    };
  }

  /** STD-B25 4.4.1. The keeper reads the group IDs again whenever the card says that they have changed. */
  private isNewAndOurs(emm: Buffer): boolean {
    const { card, facts } = this.keeper;
    const ids = [...(card ? [card.settings.cardId] : []), ...(facts.ids ?? []).map(({ id }) => id)];
    return (
      ids.some((id) => sameBytes(id, emm.subarray(0, CARD_ID_SIZE))) &&
      !this.sentEmms.has(emm.toString('latin1'))
    );
  }

  /** An EMM whose answer is lost is not repeated here; if it is still on air, it comes again by itself. */
  private async deliver(emms: Buffer[]): Promise<void> {
    for (const emm of emms) {
      await this.keeper.use(async (card) => {
        if (!this.isNewAndOurs(emm)) return;
        this.sent.emms++;
        const { returnCode } = await card.call('EMM', { emm });
        this.sentEmms.set(emm.toString('latin1'), true);
        if (returnCode !== ReturnCode.ok) {
          notify(this.options, message('emmRefused', { returnCode: explainReturnCode(returnCode) }));
        }
      }, 'only-once');
    }
  }
}
