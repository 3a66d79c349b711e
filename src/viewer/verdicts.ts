import type { Card } from '../card/card.js';
import type { Reply } from '../card/codec.js';
import { ReturnCode } from '../card/codes.js';
import type { ResponseOf } from '../card/commands.js';
import { ARIB_CA_SYSTEM } from '../tables/ca-descriptors.js';
import { accessOf, isPayPerView, isSameProgramme, offerOf, quoteOf } from './access.js';
import type { Context } from './context.js';
import type { Offer, Quote } from './status.js';

type EcmReply = Reply<ResponseOf<'ECM'>>;

/** The card's last word on an ECM PID. */
export interface Verdict extends Quote {
  ecm: Buffer;
}

/** Sends the engine's ECMs, and keeps what the card has said about each service. */
export class Verdicts {
  /** Grows when an ECM that was refused is worth asking about again. */
  revision = 0;
  private readonly byPid = new Map<number, Verdict>();

  constructor(
    private readonly context: Context,
    private readonly isWatched: (serviceId: number) => boolean,
    private readonly onVerdict: (verdict: Verdict) => void,
  ) {}

  of(serviceId: number): Verdict | undefined {
    return this.byPid.get(this.ecmPidOf(serviceId) ?? -1);
  }

  /** What was said about one ECM, or about all. */
  forget(ecm?: Buffer): void {
    for (const pid of ecm ? this.context.guide.ecmPidsCarrying(ecm) : [...this.byPid.keys()])
      this.byPid.delete(pid);
  }

  async sendEcm(card: Card, ecm: Buffer): Promise<EcmReply> {
    const { guide } = this.context;
    const pids = guide.ecmPidsCarrying(ecm);
    const last = this.byPid.get(pids[0]);
    const isWatched = guide.services.some(
      ({ serviceId }) => this.isWatched(serviceId) && pids.includes(this.ecmPidOf(serviceId) ?? -1),
    );
    // Each ECM uses up preview time, so a preview that nobody watches is followed with PVS alone.
    if (last?.access === 'preview' && last.offer && !isWatched) {
      const offer = await this.readOffer(card, ecm);
      if (offer && isSameProgramme(offer, last.offer)) {
        for (const pid of pids) this.byPid.set(pid, { ...last, ecm, offer });
        return {
          instructions: 0,
          returnCode: ReturnCode.postpaidNotBought,
          fields: undefined,
          otherUnits: [],
        };
      }
    }
    const reply = await card.call('ECM', { ecm });
    this.record(
      ecm,
      reply,
      isPayPerView(accessOf(reply.returnCode)) ? await this.readOffer(card, ecm) : null,
    );
    return reply;
  }

  record(ecm: Buffer, { returnCode, fields }: EcmReply, offer: Offer | null): void {
    const verdict = { ecm, ...quoteOf(returnCode, fields?.recordingControl, offer) };
    for (const pid of this.context.guide.ecmPidsCarrying(ecm)) this.byPid.set(pid, verdict);
    this.onVerdict(verdict);
  }

  private ecmPidOf(serviceId: number): number | undefined {
    const { guide, keeper } = this.context;
    const service = guide.services.find((entry) => entry.serviceId === serviceId);
    return service && guide.ecmPidOf(service, keeper.card?.settings.caSystemId ?? ARIB_CA_SYSTEM);
  }

  private async readOffer(card: Card, ecm: Buffer): Promise<Offer | null> {
    const { returnCode, fields } = await card.call('PVS', { ecm });
    return returnCode === ReturnCode.ok && fields ? offerOf(fields) : null;
  }
}
