/** Every purchase of stored content goes through here, so that every charge is told, sure or not. */
import type { Reply } from '../card/codec.js';
import { ReturnCode } from '../card/codes.js';

const BOUGHT: number[] = [ReturnCode.postpaidViewing, ReturnCode.prepaidViewing];
/** A purchase is sent again only after the card has said that it is not bought, and only once. */
const LOST_ANSWER_LIMIT = 2;

export class LicencePurchase {
  /** Purchases whose answer was lost, by ID. */
  private readonly unsure = new Map<string, { what: string; losses: number }>();

  constructor(
    private readonly isAgreed: (id: string) => boolean,
    private readonly tell: (message: string) => void = () => undefined,
  ) {}

  get isUnsure(): boolean {
    return this.unsure.size > 0;
  }

  mayBuy(id: string): boolean {
    return this.isAgreed(id) && (this.unsure.get(id)?.losses ?? 0) < LOST_ANSWER_LIMIT;
  }

  /** `what` names the item and its price. */
  async pay<Fields>(id: string, what: string, send: () => Promise<Reply<Fields>>): Promise<Reply<Fields>> {
    const reply = await send().catch((error: unknown) => {
      const losses = this.unsure.get(id)?.losses ?? 0;
      this.unsure.set(id, { what, losses: losses + 1 });
      if (losses === 0)
        this.tell(
          `The card's answer was lost, so it may have charged for ${what}. "dird play --list" shows if it has.`,
        );
      throw error;
    });
    this.unsure.delete(id);
    if (BOUGHT.includes(reply.returnCode)) this.tell(`Bought ${what}.`);
    return reply;
  }

  /** The card's next word on an item settles a lost answer. */
  feedReturnCode(id: string, returnCode: number): void {
    const lost = this.unsure.get(id);
    if (!lost || !BOUGHT.includes(returnCode)) return;
    this.unsure.delete(id);
    this.tell(`Bought ${lost.what}.`);
  }
}
