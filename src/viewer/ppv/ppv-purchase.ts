/** Buys a pay-per-view programme from the card (4.2.3.3; reference 2, 3.15.6). */
import { toHex } from '../../util/bytes.js';
import { SerialQueue } from '../../util/serial-queue.js';
import type { Card } from '../../card/card.js';
import { meaningOfReturnCode } from '../../card/codes.js';
import { accessOf, isForSale, isSameProgramme } from '../access.js';
import type { Context } from '../context.js';
import type { History } from './history.js';
import { Refusal } from '../refusal.js';
import type { Offer, Purchase, Quote } from '../status.js';
import type { EcmResults } from '../ecm-results.js';

/** What the user has seen and agreed to. It is carried out only while the offer is exactly that. */
export interface Order extends Pick<Purchase, 'broadcaster' | 'programmeNumber' | 'price' | 'recording'> {
  /** The offer's `mayRecord` as it was shown. If true, the programme is bought only while that holds. */
  mayRecord?: boolean;
  /** The event whose title was shown. If given, the programme is bought only while that event is the present one. */
  eventId?: number;
}

export function fits(order: Order, offer: Offer | null): offer is Offer {
  return (
    offer !== null &&
    isSameProgramme(order, offer) &&
    order.price === (order.recording ? offer.recordingPrice : offer.price) &&
    (offer.mayRecord || order.mayRecord !== true)
  );
}

export class PpvPurchase {
  private readonly queue = new SerialQueue();

  constructor(
    private readonly context: Context,
    private readonly ecmResults: EcmResults,
    private readonly history: History,
  ) {}

  /** One order at a time, so that two cannot both slip under a limit. */
  inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.queue.run(work);
  }

  /** Call it within `inTurn`. `confirm` runs last before the purchase. It gives the title, or throws a Refusal. */
  buy(serviceId: number, order: Order, confirm: (offer: Offer) => string): Promise<void> {
    return this.context.keeper.use((card) =>
      card.together(() => this.buyFrom(card, serviceId, order, confirm)),
    );
  }

  /** PPV answers "bought" whether it has charged or not, so the card is first asked about the ECM that is on air. */
  private async askAbout(card: Card, serviceId: number, triesLeft = 2): Promise<Quote & { ecm: Buffer }> {
    const ecm = this.ecmResults.ecmOnAir(serviceId);
    if (!ecm) throw new Refusal('offerChanged');
    const { quote } = await this.ecmResults.ask(card, ecm);
    // The next programme's ECM may have come meanwhile. A card that is slower than the key period gets no third try.
    const hasChanged = !this.ecmResults.ecmOnAir(serviceId)?.equals(ecm);
    return hasChanged && triesLeft > 1 ? this.askAbout(card, serviceId, triesLeft - 1) : { ...quote, ecm };
  }

  private async buyFrom(
    card: Card,
    serviceId: number,
    order: Order,
    confirm: (offer: Offer) => string,
  ): Promise<void> {
    const { ecmResults, history } = this;
    const { ecm, access, offer } = await this.askAbout(card, serviceId);
    if (!isForSale(access) || !fits(order, offer)) throw new Refusal('offerChanged');
    const { broadcaster, programmeNumber, price, recording } = order;
    const cardId = toHex(card.settings.cardId);
    await history.open({ title: confirm(offer), cardId, broadcaster, programmeNumber, price, recording });
    // Every component and service of the programme is asked about again, even if the reply is lost.
    ecmResults.forget(order);
    const reply = await card.call('PPV', {
      broadcaster,
      programmeNumber,
      recordingRequest: Number(recording),
      ecm,
    });
    const isBought = accessOf(reply.returnCode) === 'bought';
    await history.close(isBought);
    if (!isBought) throw new Refusal('cardRefused', meaningOfReturnCode(reply.returnCode));
    ecmResults.record(ecm, reply, offer);
  }
}
