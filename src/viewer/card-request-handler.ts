/** Does what the card asks for, calls above all, and keeps the notices about it (2.2.2.7, 4.2.5, 4.2.12). */
import { formatTime } from '../util/broadcast-time.js';
import { messageOf } from '../util/errors.js';
import { describeId } from '../card/card-id.js';
import type { CardState } from '../card/card-keeper.js';
import type { Card } from '../card/card.js';
import { callCentre } from '../card/centre-call.js';
import { isCallWanted } from '../card/due-call.js';
import type { CardRequest } from '../card/instruction-follower.js';
import { withDates } from '../card/power-on.js';
import type { Dialler } from '../centre/line.js';
import type { Context } from './context.js';
import { Refusal } from './refusal.js';
import type { Notice, ViewerStatus } from './status.js';

export class CardRequestHandler {
  private readonly activeNotices = new Set<Notice['kind']>();
  private call: Promise<void> | undefined;

  constructor(
    private readonly context: Context,
    private readonly dial: Dialler | undefined,
  ) {}

  get notices(): Notice[] {
    const { state, failure } = this.context.keeper;
    const kinds = [...(state === 'valid' || state === 'poweredOff' ? [] : [state]), ...this.activeNotices];
    return kinds.map((kind) => ({ kind, detail: kind === state ? (failure?.message ?? '') : '' }));
  }

  get status(): ViewerStatus['card'] {
    const { state, card, facts } = this.context.keeper;
    const { ids = [], powerOnWindows = [], nextCall } = card ? facts : {};
    return {
      state,
      reader: card?.readerName ?? null,
      ids: ids.map(describeId),
      powerOn: powerOnWindows.map(withDates).sort((a, b) => a.firstDay.localeCompare(b.firstDay)),
      nextCall: nextCall ? formatTime(nextCall) : null,
      hasLine: this.dial !== undefined,
    };
  }

  feedState(state: CardState, reason: Error | undefined): void {
    const { context } = this;
    if (state === 'invalid' || state === 'faulty')
      context.noteTrouble('card', reason?.message ?? 'The card is out of service.');
    if (state === 'absent' || state === 'invalid') this.activeNotices.clear();
    if (state === 'valid')
      context.inBackground(context.keeper.use((card) => card.call('CRQ', { now: context.now() })));
  }

  feedRequest(request: CardRequest): void {
    const { context, dial } = this;
    if (request === 'deletePassword') context.inBackground(context.password.erase());
    else if (request !== 'call') this.activeNotices.add(request);
    else if (!dial) this.activeNotices.add('callDue');
    // It goes through the queue, so that the command which brought the request has ended.
    else
      context.inBackground(
        context.keeper.use((card) => Promise.resolve(card)).then((card) => this.callOn(card, dial)),
      );
  }

  /** Calls the centre at the user's request (2.2.2.30). */
  async callNow(): Promise<void> {
    if (!this.dial) throw new Refusal('noLine');
    if (this.call) return this.call;
    const card = await this.context.keeper.use(async (present) =>
      (await isCallWanted(present, this.context.now())) ? present : undefined,
    );
    if (!card) throw new Refusal('noCallWanted');
    return this.callOn(card, this.dial);
  }

  private callOn(card: Card, dial: Dialler): Promise<void> {
    return (this.call ??= this.makeCall(card, dial).finally(() => (this.call = undefined)));
  }

  /** Not through the keeper's queue: a call takes a minute, and ECMs have to go on between its commands. */
  private async makeCall(card: Card, dial: Dialler): Promise<void> {
    const { context, activeNotices } = this;
    activeNotices.add('calling');
    try {
      await callCentre(card, dial, { now: () => context.now() });
      activeNotices.delete('retryOver');
    } catch (error) {
      context.noteTrouble('call', messageOf(error));
      throw error;
    } finally {
      activeNotices.delete('calling');
      await context.keeper
        .use((present) => present.call('CRQ', { now: context.now() }))
        .catch(() => undefined);
    }
  }
}
