import type { Card } from '../card/card.js';
import { ReturnCode } from '../card/codes.js';
import type { ProgrammeName } from '../card/commands.js';
import { ARIB_CA_SYSTEM } from '../tables/psi/ca-descriptors.js';
import { accessOf, isPayPerView, isSameProgramme, offerOf, quoteOf } from './access.js';
import type { Context } from './context.js';
import { Previews, type EcmReply } from './ppv/previews.js';
import type { Offer, Quote } from './status.js';

/** The head-end's default key period. A preview's time is counted down for no longer than this without an ECM. */
const KEY_PERIOD_SECONDS = 2;

/** Sends the engine's ECMs, and keeps what the card has said about each service. */
export class EcmResults {
  /** Grows when an ECM that was refused is worth asking about again. */
  revision = 0;
  /** The card's last answer for each ECM PID. */
  private readonly byPid = new Map<number, Quote>();
  private readonly previews = new Previews();
  /** By ECM PID: what the card had left of a preview, and the stream's time then. */
  private readonly previewsLeft = new Map<number, { seconds: number; at: number }>();

  constructor(
    private readonly context: Context,
    private readonly isWatched: (serviceId: number) => boolean,
    /** Called with each answer of the card. It must not reject. */
    private readonly onQuote: (card: Card, quote: Quote) => Promise<void>,
  ) {}

  of(serviceId: number): Quote | undefined {
    return this.byPid.get(this.ecmPidsOf(serviceId)[0]);
  }

  /** It counts down between two ECMs, and rests while the card gets none. */
  previewSecondsLeft(serviceId: number): number | null {
    const left = this.previewsLeft.get(this.ecmPidsOf(serviceId)[0]);
    if (!left || this.of(serviceId)?.access !== 'preview') return null;
    const passed = Math.min(KEY_PERIOD_SECONDS, Math.max(0, this.context.guide.clock.seconds - left.at));
    return Math.max(0, Math.ceil(left.seconds - passed));
  }

  /** The ECM that the service could be bought with now, if its packets still come and are scrambled. */
  ecmOnAir(serviceId: number): Buffer | undefined {
    const { guide } = this.context;
    return this.context.isFlowing() && guide.isScrambled(serviceId)
      ? guide.ecmOn(this.ecmPidsOf(serviceId)[0])
      : undefined;
  }

  ecmPidsOf(serviceId: number): number[] {
    const { guide, keeper } = this.context;
    return guide.ecmPidsOf(serviceId, keeper.card?.settings.caSystemId ?? ARIB_CA_SYSTEM);
  }

  /** Forgets the card's answers about one programme, or about all. */
  forget(programme?: ProgrammeName): void {
    for (const [pid, { offer }] of this.byPid)
      if (!programme || (offer && isSameProgramme(offer, programme))) this.byPid.delete(pid);
    this.previews.forget(programme);
    this.revision++;
  }

  /** Other programmes may be on air at the new place. Previews that are under way stay so. */
  jump(): void {
    this.byPid.clear();
  }

  async sendEcm(card: Card, ecm: Buffer): Promise<EcmReply> {
    const { guide } = this.context;
    const pids = guide.ecmPidsCarrying(ecm);
    const last = this.byPid.get(pids[0]);
    const isWatched = guide.services.some(
      ({ serviceId }) =>
        this.isWatched(serviceId) && this.ecmPidsOf(serviceId).some((pid) => pids.includes(pid)),
    );
    const known = this.previews.answerTo(ecm);
    // PVS costs no preview time, and shows that the card is still there.
    if (known && (await this.readOffer(card, ecm))) {
      for (const pid of guide.ecmPidsCarrying(ecm)) this.byPid.set(pid, known.quote);
      return known.reply;
    }
    // Each ECM uses up preview time, so a preview that nobody watches is followed with PVS alone.
    if (!isWatched && (last ? last.access === 'preview' : !this.previews.isEmpty)) {
      const offer = await this.readOffer(card, ecm);
      const quote =
        offer && (last?.offer && isSameProgramme(offer, last.offer) ? last : this.previews.quoteFor(offer));
      if (quote) {
        for (const pid of guide.ecmPidsCarrying(ecm)) this.byPid.set(pid, { ...quote, offer });
        return {
          instructions: 0,
          returnCode: ReturnCode.postpaidNotBought,
          fields: undefined,
          otherUnits: [],
        };
      }
    }
    return (await this.ask(card, ecm)).reply;
  }

  async ask(card: Card, ecm: Buffer): Promise<{ reply: EcmReply; quote: Quote }> {
    const reply = await card.call('ECM', { ecm });
    const { guide } = this.context;
    const seconds = this.context.previewSecondsLeft();
    for (const pid of guide.ecmPidsCarrying(ecm)) {
      if (seconds === undefined) this.previewsLeft.delete(pid);
      else this.previewsLeft.set(pid, { seconds, at: guide.clock.seconds });
    }
    const offer = isPayPerView(accessOf(reply.returnCode)) ? await this.readOffer(card, ecm) : null;
    const quote = this.record(ecm, reply, offer);
    await this.onQuote(card, quote);
    return { reply, quote };
  }

  record(ecm: Buffer, reply: EcmReply, offer: Offer | null): Quote {
    const quote = quoteOf(reply.returnCode, reply.fields?.recordingControl, offer);
    if (this.context.isRecording) this.previews.feedReply(ecm, reply, quote);
    for (const pid of this.context.guide.ecmPidsCarrying(ecm)) this.byPid.set(pid, quote);
    return quote;
  }

  private async readOffer(card: Card, ecm: Buffer): Promise<Offer | null> {
    const { returnCode, fields } = await card.call('PVS', { ecm });
    return returnCode === ReturnCode.ok && fields ? offerOf(fields) : null;
  }
}
