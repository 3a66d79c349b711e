import { RecentMap } from '../../util/recent-map.js';
import type { Reply } from '../../card/codec.js';
import type { ProgrammeName, ResponseOf } from '../../card/commands.js';
import type { Quote } from '../status.js';

export type EcmReply = Reply<ResponseOf<'ECM'>>;

const PROGRAMME_LIMIT = 64;
/** Over an hour of one programme. */
const ECM_LIMIT = 4096;

const keyOf = ({ broadcaster, programmeNumber }: ProgrammeName): string =>
  `${broadcaster} ${programmeNumber}`;

/**
 * The previews that are under way in a recording. The card counts an ECM each time that it gets it (reference 1,
 * section 6), so a part that is played again is opened with the answers that it gave the first time.
 */
export class Previews {
  private readonly programmes = new RecentMap<string, { quote: Quote; replies: RecentMap<string, EcmReply> }>(
    PROGRAMME_LIMIT,
  );

  get isEmpty(): boolean {
    return this.programmes.size === 0;
  }

  /** Any other answer about the programme ends its preview, for the parts that have been seen too. */
  feedReply(ecm: Buffer, reply: EcmReply, quote: Quote): void {
    if (quote.offer && quote.access === 'preview')
      this.programmes
        .obtain(keyOf(quote.offer), () => ({ quote, replies: new RecentMap(ECM_LIMIT) }))
        .replies.set(ecm.toString('latin1'), reply);
    else if (quote.offer) this.forget(quote.offer);
  }

  answerTo(ecm: Buffer): { reply: EcmReply; quote: Quote } | undefined {
    for (const { quote, replies } of this.programmes.values()) {
      const reply = replies.get(ecm.toString('latin1'));
      if (reply) return { reply, quote };
    }
    return undefined;
  }

  quoteFor(programme: ProgrammeName): Quote | undefined {
    return this.programmes.get(keyOf(programme))?.quote;
  }

  /** One programme, or all. */
  forget(programme?: ProgrammeName): void {
    if (programme) this.programmes.delete(keyOf(programme));
    else this.programmes.clear();
  }
}
