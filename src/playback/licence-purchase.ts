/** Every purchase of stored content goes through here, so that the user hears of every charge, even of an uncertain one. */
import type { Reply } from '../card/codec.js';
import { ReturnCode } from '../card/codes.js';
import { message, type Message } from '../messages/message.js';
import { notify, type NoticeOptions } from '../messages/notice.js';

const BOUGHT: number[] = [ReturnCode.postpaidViewing, ReturnCode.prepaidViewing];
/** A purchase is sent again only after the card has said that it is not bought, and only once. */
const LOST_ANSWER_LIMIT = 2;

export class LicencePurchase {
  /** Purchases whose answer was lost, by ID. */
  private readonly unsure = new Map<string, { item: Message; losses: number }>();

  constructor(
    private readonly isAgreed: (id: string) => boolean,
    private readonly options: NoticeOptions = {},
  ) {}

  get isUnsure(): boolean {
    return this.unsure.size > 0;
  }

  mayBuy(id: string): boolean {
    return this.isAgreed(id) && (this.unsure.get(id)?.losses ?? 0) < LOST_ANSWER_LIMIT;
  }

  /** `item` names the item and its price. */
  async pay<Fields>(id: string, item: Message, send: () => Promise<Reply<Fields>>): Promise<Reply<Fields>> {
    const reply = await send().catch((error: unknown) => {
      const losses = this.unsure.get(id)?.losses ?? 0;
      this.unsure.set(id, { item, losses: losses + 1 });
      if (losses === 0) notify(this.options, message('purchaseAnswerLost', { item }));
      throw error;
    });
    this.unsure.delete(id);
    if (BOUGHT.includes(reply.returnCode)) notify(this.options, message('itemBought', { item }));
    return reply;
  }

  /** The card's next answer about an item shows whether a purchase whose answer was lost was made. */
  feedReturnCode(id: string, returnCode: number): void {
    const lost = this.unsure.get(id);
    if (!lost || !BOUGHT.includes(returnCode)) return;
    this.unsure.delete(id);
    notify(this.options, message('itemBought', { item: lost.item }));
  }
}
