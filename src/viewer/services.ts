/** Which services there are, which are being watched, and what may be seen of each (4.2.3). */
import { hexNumber } from '../util/bytes.js';
import type { Card } from '../card/card.js';
import { descriptorsIn } from '../tables/descriptor-table.js';
import { isForSale, isWatchable } from './access.js';
import type { ServiceOutput } from './containers/container.js';
import type { Context } from './context.js';
import { EventOfferMatcher } from './ppv/event-offer-matcher.js';
import { ParentalLock, type Rated } from './parental/parental-lock.js';
import type { Notice, Offer, Quote, ServiceStatus } from './status.js';
import { tracksOf } from './epg/tracks.js';
import { EcmResults } from './ecm-results.js';

/** linkage_type of STD-B10 part 2, 6.2.8. */
const CA_ALTERNATIVE = 0x03;

interface Subscriber {
  serviceId: number;
  /** Made with the first output, since the container is not known before. */
  output?: ServiceOutput;
  write: (bytes: Buffer) => void;
}

/** Combines the guide, the card and parental control into the state of each service, and hands out their streams. */
export class Services {
  readonly ecmResults: EcmResults;
  readonly lock: ParentalLock;
  readonly matcher: EventOfferMatcher;
  selected: number | undefined;
  /** Counts the selections. */
  selection = 0;
  private readonly subscribers = new Set<Subscriber>();
  /** Bytes that have left the descrambler. */
  private delivered = 0;

  constructor(
    private readonly context: Context,
    onQuote: (card: Card, quote: Quote) => Promise<void>,
  ) {
    this.lock = new ParentalLock(context);
    this.matcher = new EventOfferMatcher(context);
    const isWatched = (id: number): boolean =>
      (id === this.selected || [...this.subscribers].some(({ serviceId }) => serviceId === id)) &&
      this.lock.isOpen(id);
    this.ecmResults = new EcmResults(context, isWatched, onQuote);
  }

  /** Call it when the guide has seen more of the stream. */
  tick(): void {
    if (this.lock.tick()) this.ecmResults.revision++;
    for (const { serviceId } of this.context.guide.services) {
      const quote = this.ecmResults.of(serviceId);
      if (quote?.offer) this.matcher.feedOffer(serviceId, quote.offer);
      else if (quote?.access === 'contract' || this.isWithoutEcm(serviceId))
        this.matcher.feedOffer(serviceId, null);
    }
  }

  /** The stream goes on from another place, through a new descrambler. */
  jump(): void {
    this.lock.jump();
    this.matcher.jump();
    this.ecmResults.jump();
    this.delivered = 0;
    for (const subscriber of this.subscribers) subscriber.output = undefined;
  }

  select(serviceId: number): void {
    this.selected = serviceId;
    this.selection++;
    this.ecmResults.revision++;
  }

  allow(rated: readonly Rated[]): void {
    this.lock.allow(rated);
    this.ecmResults.revision++;
  }

  open(serviceId: number, write: Subscriber['write']): () => void {
    const subscriber = { serviceId, write };
    this.subscribers.add(subscriber);
    this.ecmResults.revision++;
    return () => this.subscribers.delete(subscriber);
  }

  /** Takes the descrambler's output. */
  deliver(pieces: Buffer[]): void {
    const { delivered } = this;
    for (const { length } of pieces) this.delivered += length;
    for (const subscriber of this.subscribers) {
      subscriber.output ??= this.context.guide.container.outputOf(subscriber.serviceId);
      const bytes = subscriber.output.push(pieces, this.lock.passes(subscriber.serviceId, delivered));
      if (bytes.length > 0) subscriber.write(bytes);
    }
  }

  /** The descrambler has no more. */
  end(): void {
    for (const { serviceId, output, write } of this.subscribers) {
      const bytes = output?.end();
      if (bytes?.length && this.lock.isOpen(serviceId)) write(bytes);
    }
  }

  quoteNow(serviceId: number): Quote {
    const { guide, keeper } = this.context;
    const bare = { why: null, offer: null, mayRecord: true };
    if (!guide.service(serviceId)?.pmt) return { access: 'waiting', ...bare };
    if (!guide.isScrambled(serviceId)) return { access: 'free', ...bare };
    if (!keeper.card) return { access: 'noCard', ...bare };
    if (this.isWithoutEcm(serviceId))
      return {
        ...bare,
        access: 'refused',
        why: { name: 'otherCaSystem', meaning: "the service has no ECM for this card's CA system" },
      };
    return this.ecmResults.of(serviceId) ?? { access: 'waiting', ...bare };
  }

  isOnSale(serviceId: number, offer: Offer | null): boolean {
    return (
      offer !== null &&
      this.ecmResults.ecmOnAir(serviceId) !== undefined &&
      this.matcher.agrees(serviceId, offer)
    );
  }

  private isWithoutEcm(serviceId: number): boolean {
    return (
      this.context.guide.service(serviceId)?.pmt !== undefined &&
      this.ecmResults.ecmPidsOf(serviceId).length === 0
    );
  }

  get status(): ServiceStatus[] {
    const { guide } = this.context;
    return guide.services.map(({ serviceId }) => {
      const { access, why, offer, mayRecord } = this.quoteNow(serviceId);
      const present = guide.event(serviceId);
      const descriptors = [...(present?.descriptors ?? []), ...guide.serviceDescriptors(serviceId)];
      const link = descriptorsIn('linkage', descriptors).find(
        ({ linkageType }) => linkageType === CA_ALTERNATIVE,
      );
      // 2.2.2.15: both the card and the tables have a say.
      const isCopyNever = descriptorsIn('copyControl', descriptors).some(
        ({ recordingControl }) => recordingControl === 3,
      );
      return {
        serviceId,
        name: guide.nameOf(serviceId),
        present: present ? guide.describe(present) : null,
        coming: guide.comingEvents(serviceId).map((event) => guide.describe(event)),
        access,
        why,
        offer: isForSale(access) && !this.isOnSale(serviceId, offer) ? null : offer,
        mayRecord: isWatchable(access) ? mayRecord && !isCopyNever : null,
        isLocked: this.lock.isLocked(serviceId),
        alternative: access === 'refused' ? (link?.serviceId ?? null) : null,
        ...tracksOf(guide, serviceId),
        previewSecondsLeft: access === 'preview' ? this.ecmResults.previewSecondsLeft(serviceId) : null,
      };
    });
  }

  /** Emergency warnings in the PMTs. A signal of the second kind is for a tsunami. */
  get warnings(): Notice[] {
    const descriptors = this.context.guide.services.flatMap(({ pmt }) => pmt?.descriptors ?? []);
    const notices = descriptorsIn('emergency', descriptors)
      .flatMap(({ warnings }) => warnings.filter(({ started }) => started))
      .map(({ serviceId, signalLevel, areaCodes }): Notice => ({
        kind: signalLevel === 0 ? 'emergency' : 'tsunami',
        detail: `${this.context.guide.nameOf(serviceId)} (${areaCodes.map((code) => hexNumber(code, 3)).join(', ')})`,
      }));
    return [...new Map(notices.map((notice) => [notice.kind + notice.detail, notice])).values()];
  }
}
