import { formatTime } from '../util/broadcast-time.js';
import { asBuffer, toHex } from '../util/bytes.js';
import { systemClock, type Clock } from '../util/clock.js';
import { UsageError, asMessage } from '../util/errors.js';
import { CardKeeper } from '../card/card-keeper.js';
import type { Card } from '../card/card.js';
import type { CardOptions } from '../card/channel.js';
import type { Dialler } from '../centre/line.js';
import { pcscReader } from '../readers/pcsc/pcsc-reader.js';
import type { CardReader } from '../readers/reader.js';
import type { DescrambleJob } from '../receiver/job.js';
import { startJob } from '../receiver/start-job.js';
import { NotAStreamError } from '../io/not-a-stream.js';
import { message } from '../messages/message.js';
import { notify, type NoticeOptions } from '../messages/notice.js';
import { AutomaticMessage } from './messages/automatic-message.js';
import { CardRequestHandler } from './card-request-handler.js';
import { PurchaseGuard } from './ppv/purchase-guard.js';
import type { Context } from './context.js';
import { Guide } from './epg/guide.js';
import { guideRows } from './epg/guide-rows.js';
import { History } from './ppv/history.js';
import { Mailbox } from './messages/mailbox.js';
import { Password } from './parental/password.js';
import { Reservations } from './ppv/reservations.js';
import { Services } from './services.js';
import { PpvPurchase, type Order } from './ppv/ppv-purchase.js';
import type { GuideRow, Limits, Quote, ViewerStatus } from './status.js';
import { Store } from './store.js';

const TROUBLE_LIMIT = 200;
/** An input that has been silent for this long may be showing a programme that is over. */
const STALL_MS = 10_000;

/** How to set a viewer up. */
export interface ViewerOptions extends CardOptions, NoticeOptions {
  /** The default is the first PC/SC reader with a card of a CA system that the stream names. */
  card?: CardReader;
  /** The stream is played back, so its EMMs and individual messages are ignored (2.2.2.11). The default is false. */
  isRecording?: boolean;
  /** The file for settings, purchases, mail and reservations. Without one they last until `close`. */
  statePath?: string;
  /** The line to the centre. Without one, a call that is due is only a notice. */
  dial?: Dialler;
  /** Called when a service changes between its odd and its even scramble key. */
  onKeyChange?: (serviceId: number, isOdd: boolean) => void;
}

/** The receiver of STD-B25 Part 1 as a viewer uses it. It runs on the stream's time. What it will not do rejects with a `Refusal`. */
export class Viewer {
  private readonly context: Context;
  private readonly services: Services;
  private readonly history: History;
  private readonly purchase: PpvPurchase;
  private readonly reservations: Reservations;
  private readonly mailbox: Mailbox;
  private readonly automaticMessage: AutomaticMessage;
  private readonly cardRequests: CardRequestHandler;
  private job: DescrambleJob;
  private readonly clock: Clock;
  private readonly guard: PurchaseGuard;
  private lastInput = -Infinity;
  private hasEnded = false;
  private hasJumped = false;
  private isPaused = false;
  private isClosed = false;

  private constructor(
    store: Store,
    private readonly options: ViewerOptions,
  ) {
    this.clock = options.clock ?? systemClock;
    const context = (this.context = this.makeContext(store));
    this.history = new History(context);
    const services = (this.services = new Services(context, (card, quote) => this.feedQuote(card, quote)));
    this.purchase = new PpvPurchase(context, services.ecmResults, this.history);
    this.guard = new PurchaseGuard(context, services, this.purchase, this.history, this.clock);
    this.reservations = new Reservations(context, services, this.purchase, this.history);
    this.mailbox = new Mailbox(context);
    this.automaticMessage = new AutomaticMessage(context, this.mailbox);
    this.cardRequests = new CardRequestHandler(context, options.dial);
    this.job = this.newJob();
  }

  /** Resolves after the first attempt at the card. Call `close` when done. */
  static async open(options: ViewerOptions = {}): Promise<Viewer> {
    const viewer = new Viewer(await Store.open(options.statePath), options);
    await viewer.context.keeper.start();
    return viewer;
  }

  /** Seconds of stream so far. */
  get seconds(): number {
    return this.context.guide.clock.seconds;
  }

  /** Takes the stream, a TS or MMT/TLV, at the pace at which it is to be watched. */
  async write(chunk: Uint8Array): Promise<void> {
    const { guide } = this.context;
    guide.reader.push(chunk);
    this.lastInput = this.clock.now();
    this.services.tick();
    this.guard.tick();
    const first = guide.services.find(({ pmt }) => pmt);
    if (first && this.services.selected === undefined) this.services.select(first.serviceId);
    this.automaticMessage.tick(this.services.selected, this.services.selection);
    this.reservations.tick();
    await this.job.write(asBuffer(chunk));
  }

  /** Says that the stream has ended. The card, mail and settings can still be used. */
  async end(): Promise<void> {
    this.hasEnded = true;
    this.guard.tick();
    await this.job.end().catch((error: unknown) => {
      // A jump to the very end leaves no packet to read.
      if (!(this.hasJumped && error instanceof NotAStreamError)) throw error;
    });
    this.services.end();
    await this.mailbox.received;
  }

  /** What is written next comes from another place in the recording, even after `end`. Await any `write` first. */
  jump(): void {
    if (!this.context.isRecording || this.isClosed) throw new UsageError(message('jumpNeedsRecording'));
    this.job.abort(new Error('The recording goes on from another place'));
    this.services.jump();
    this.context.guide.jump();
    this.job = this.newJob();
    this.hasEnded = false;
    this.hasJumped = true;
    this.lastInput = this.clock.now();
  }

  /** Says whether a recording is paused. One that is paused has not stalled, so what it offers can still be bought. */
  setPaused(isPaused: boolean): void {
    if (this.isPaused) this.lastInput = this.clock.now();
    this.isPaused = isPaused && this.context.isRecording;
  }

  /** Stops, and lets go of the card and the state file. It first waits for a purchase that is under way. */
  async close(): Promise<void> {
    this.isClosed = true;
    this.guard.tick();
    this.job.abort(new Error('The viewer was closed'));
    await this.job.finished.catch(() => undefined);
    // A purchase that is under way gets its answer written down.
    await this.purchase.inTurn(() => this.context.keeper.close());
    await this.context.store.close();
  }

  /** All that there is to show now. It is a copy, which the caller may keep. */
  status(): ViewerStatus {
    const { guide, store, isRecording } = this.context;
    const { purchases, mail, reservations, troubles, limits, password } = store.state;
    return structuredClone({
      time: formatTime(guide.now),
      seconds: this.seconds,
      isRecording,
      hasEnded: this.hasEnded,
      selected: this.services.selected ?? null,
      services: this.services.status,
      message: this.automaticMessage.shown,
      notices: [...this.services.warnings, ...this.cardRequests.notices],
      card: this.cardRequests.status,
      purchases,
      spentThisMonth: this.history.spentIn(formatTime(this.context.now())),
      mail: mail.map(({ id, time, text, isRead }) => ({ id, time, text, isRead })),
      reservations,
      troubles,
      limits,
      hasPassword: password !== null,
    });
  }

  /** The programme guide, as far as the stream has told it. */
  guide(): GuideRow[] {
    return guideRows(this.context.guide);
  }

  /** Tunes to a service: its automatic message begins, and so does its preview. */
  select(serviceId: number): void {
    this.services.select(serviceId);
    this.automaticMessage.tick(serviceId, this.services.selection);
  }

  /** Hands `write` the service's clear stream, a TS even of MMT/TLV, unless parental control holds it back. Returns a function that stops it. */
  openService(serviceId: number, write: (bytes: Buffer) => void): () => void {
    return this.services.open(serviceId, write);
  }

  /** Resolves when `isLocked` is final: at once, or with an age limit when the service's EIT has come, or after 6 s. */
  awaitRating(serviceId: number): Promise<void> {
    return this.guard.awaitRating(serviceId);
  }

  /** Lifts parental control for the service's present programme. */
  unlock(serviceId: number, password: string | undefined): Promise<void> {
    return this.guard.unlock(serviceId, password);
  }

  /** **Spends money.** One password serves for both age and price (4.2.3.3). It may first wait up to 6 s for the EIT or the TOT. */
  buy(serviceId: number, order: Order, password?: string): Promise<void> {
    return this.guard.buy(serviceId, order, password);
  }

  /** Asks the card, with CHK, about a programme that is still to come. */
  quote(serviceId: number, eventId: number): Promise<Quote> {
    return this.reservations.check(serviceId, eventId);
  }

  /** A programme that is for sale needs an `order`, which **spends money** when it begins. */
  reserve(serviceId: number, eventId: number, order?: Order, password?: string): Promise<void> {
    return this.reservations.add(serviceId, eventId, order, password);
  }

  /** Removes a reservation, if there is one for that programme. */
  cancelReservation(serviceId: number, eventId: number): Promise<void> {
    return this.purchase.inTurn(() => this.reservations.remove({ serviceId, eventId }));
  }

  /** Takes the automatic message off the screen, unless the broadcaster forbids that. */
  eraseMessage(): void {
    this.automaticMessage.erase();
  }

  /** Marks the mail with that ID as read. */
  markMailRead(id: string): Promise<void> {
    return this.mailbox.markRead(id);
  }

  /** Deletes the mail with that ID. It does not come back, though it may still be on air. */
  deleteMail(id: string): Promise<void> {
    return this.mailbox.remove(id);
  }

  /** Sets or changes the password. Null removes it, and the limits then no longer bind. */
  setPassword(next: string | null, present?: string): Promise<void> {
    return this.context.password.change(next, present);
  }

  /** Sets the limits on age and price, and locks again what the password has opened. A password must have been set. */
  async setLimits(limits: Limits, password: string | undefined): Promise<void> {
    await this.context.password.setLimits(limits, password);
    this.services.lock.lockAgain();
  }

  /** Calls the centre, if the card wants to or has given up retrying. */
  callCentre(): Promise<void> {
    return this.cardRequests.callNow();
  }

  private newJob(): DescrambleJob {
    const { context, services } = this;
    // What was on its way out at a jump belongs to the old place.
    const deliver = (pieces: Buffer[]): void => {
      if (job === this.job) services.deliver(pieces);
    };
    const job = startJob((pieces) => Promise.resolve(pieces).then(deliver), {
      ...this.options,
      live: true,
      emm: !context.isRecording,
      supervisor: { keeper: context.keeper, ecms: services.ecmResults },
    });
    return job;
  }

  private async feedQuote(card: Card, { access, offer }: Quote): Promise<void> {
    if (!offer) return;
    await this.context.tolerate(
      this.history.feedPurchaseState(toHex(card.settings.cardId), offer, access === 'bought'),
    );
  }

  private makeContext(store: Store): Context {
    const { options } = this;
    const { isRecording = false, onKeyChange = () => undefined } = options;
    const guide = new Guide({ onEmmMessage: (section) => this.mailbox.feedSection(section), onKeyChange });
    const now = (): Date => (isRecording ? new Date() : guide.now);
    const tolerate = async (work: Promise<unknown>): Promise<void> => {
      await work.catch((error: unknown) => this.isClosed || notify(options, asMessage(error)));
    };
    const inBackground = (work: Promise<unknown>): void => void tolerate(work);
    const keeper = new CardKeeper(options.card ?? pcscReader(), {
      ...options,
      poll: true,
      now,
      onRequest: (request) => this.cardRequests.feedRequest(request),
      onState: (state, reason) => {
        if (state === 'absent' || state === 'invalid') this.services.ecmResults.forget();
        if (reason) notify(options, asMessage(reason));
        this.cardRequests.feedState(state, reason);
      },
    });
    return {
      keeper,
      guide,
      store,
      isRecording,
      now,
      inBackground,
      tolerate,
      previewSecondsLeft: () => options.card?.previewSecondsLeft?.(),
      isFlowing: () =>
        !this.hasEnded && !this.isClosed && (this.isPaused || this.clock.now() - this.lastInput < STALL_MS),
      password: new Password(store, this.clock),
      noteTrouble: (kind, detail) => {
        if (this.isClosed) return;
        const trouble = { time: formatTime(now()), kind, detail };
        inBackground(
          store.update((state) => (state.troubles = [...state.troubles, trouble].slice(-TROUBLE_LIMIT))),
        );
      },
    };
  }
}
