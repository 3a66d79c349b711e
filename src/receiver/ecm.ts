import { RecentMap } from '../base/recent-map.js';
import type { EcmAnswer, KeySource } from './key-source.js';

/** About half an hour of one channel. */
const REMEMBERED_ECMS = 1024;

/** One ECM. Its body is opaque: it is compared and handed to the key source, never read. */
export class Ecm {
  /** The answer, once it has come. */
  known: EcmAnswer | undefined;
  private asked: { answer: Promise<EcmAnswer>; generation: number } | undefined;

  constructor(
    /** The body as a string; equal for equal ECMs. */
    readonly id: string,
    private readonly source: KeySource,
    private readonly earlier?: Promise<EcmAnswer>,
  ) {}

  /** Only the first call reaches the key source. */
  ask(): Promise<EcmAnswer> {
    this.asked ??= {
      generation: this.source.generation,
      answer: this.source
        .openEcm(Buffer.from(this.id, 'latin1'), this.earlier)
        .then((answer) => (this.known = answer)),
    };
    return this.asked.answer;
  }

  /** Itself, or a second try where a refusal may no longer hold. */
  renewed(): Ecm {
    if (!this.asked || this.known?.keys || this.asked.generation === this.source.generation) return this;
    return new Ecm(this.id, this.source, this.asked.answer);
  }
}

/** Makes repeats of an ECM, on any PID, the same object, so that each is sent once. */
export class EcmCatalog {
  private readonly ecms = new RecentMap<string, Ecm>(REMEMBERED_ECMS);

  constructor(private readonly source: KeySource) {}

  get(body: Buffer): Ecm {
    const id = body.toString('latin1');
    const ecm = this.ecms.get(id)?.renewed() ?? new Ecm(id, this.source);
    this.ecms.set(id, ecm);
    return ecm;
  }
}
