import { RecentMap } from '../util/recent-map.js';
import type { EcmAnswer, EcmMessage, KeyPair, KeySource } from './key-source.js';

/** About half an hour of one channel. */
const REMEMBERED_ECMS = 1024;

/** One ECM. Its body is opaque: it is compared and handed to the key source, never read. */
export class Ecm {
  /** Settles only after `ask` or `inferBetween`. Never rejects. */
  readonly answer: Promise<EcmAnswer>;
  /** The answer, once it has come. */
  known: EcmAnswer | undefined;
  /** The source's generation when the answer was requested. */
  private generation: number | undefined;
  private resolve: (answer: EcmAnswer) => void = () => undefined;

  constructor(
    /** The body as a string; equal for equal ECMs. */
    readonly id: string,
    private readonly origin: Omit<EcmMessage, 'body'>,
    private readonly source: KeySource,
    private readonly earlier?: Promise<EcmAnswer>,
  ) {
    this.answer = new Promise((resolve) => (this.resolve = resolve));
  }

  get isRequested(): boolean {
    return this.generation !== undefined;
  }

  /** Only the first call reaches the key source. */
  ask(): void {
    if (!this.isRequested) this.request(this.source.openEcm(this.message, { earlier: this.earlier }));
  }

  /**
   * Asks for `after`, and takes this ECM's keys from its two neighbours if a standing contract covers both and they
   * pass `fits`. `before` holds the key that was current when this one came, which is the odd one if `startsOdd`.
   */
  inferBetween(before: Ecm, after: Ecm, startsOdd: boolean, fits: (keys: KeyPair) => boolean): void {
    if (this.isRequested) {
      after.ask();
      return;
    }
    const standing = async (ecm: Ecm): Promise<EcmAnswer | undefined> =>
      (await ecm.answer).isStanding ? ecm.known : undefined;
    // Where `before` already rules it out, this ECM keeps its turn, since a preview depends on the order.
    const inTurn = this.source.openEcm(this.message, { instead: () => standing(before) });
    after.ask();
    const instead = async (): Promise<EcmAnswer | undefined> => {
      const first = (await standing(before))?.keys;
      const second = (await standing(after))?.keys;
      if (!first) return inTurn;
      if (!second) return undefined;
      const keys = startsOdd ? { odd: first.odd, even: second.even } : { even: first.even, odd: second.odd };
      return fits(keys) ? { keys, isInferred: true } : undefined;
    };
    this.request(this.source.openEcm(this.message, { instead }));
  }

  /** This ECM, or a new one to be sent again if it was refused and the card may have changed its answer. */
  renewed(): Ecm {
    if (!this.isRequested || this.known?.keys || this.generation === this.source.generation) return this;
    return new Ecm(this.id, this.origin, this.source, this.answer);
  }

  /** For when the stream has refuted its keys: the same ECM, sent to a card that has not answered it, if there is one. */
  retried(): Ecm | undefined {
    const { known } = this;
    if (!known?.keys || !(known.isInferred ?? known.askAnother)) return undefined;
    const retry = new Ecm(this.id, this.origin, this.source);
    retry.request(known.askAnother?.() ?? this.source.openEcm(this.message, {}));
    return retry;
  }

  private get message(): EcmMessage {
    return { ...this.origin, body: Buffer.from(this.id, 'latin1') };
  }

  private request(answer: Promise<EcmAnswer>): void {
    this.generation = this.source.generation;
    void answer.then((known) => this.resolve((this.known = known)));
  }
}

/** Makes repeats of an ECM, on any PID, the same object, so that each is sent once. */
export class EcmCatalog {
  private readonly ecms = new RecentMap<string | number, Ecm>(REMEMBERED_ECMS);

  constructor(private readonly source: KeySource) {}

  get({ body, ...origin }: EcmMessage): Ecm {
    const id = body.toString('latin1');
    // A source that follows the stream may answer otherwise when an ECM comes back, so only the last of each PID is kept for it.
    const key = this.source.follower ? origin.pid : id;
    const known = this.ecms.get(key);
    const ecm = known?.id === id ? known.renewed() : new Ecm(id, origin, this.source);
    this.ecms.set(key, ecm);
    return ecm;
  }
}
