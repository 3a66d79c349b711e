import type { Multi2 } from '../descrambler/multi2.js';
import type { KeyMaterial } from '../descrambler/wide-key.js';
import type { Reason } from './reasons.js';

export type ScrambleKey = Multi2 | KeyMaterial;

/** What an ECM yields: both keys, or the reason for none. */
export type EcmAnswer =
  | {
      keys: { even: ScrambleKey; odd: ScrambleKey };
      reason?: undefined;
      /** Granted by a contract, as opposed to a purchase or a preview. */
      isStanding?: boolean;
    }
  | {
      keys?: undefined;
      reason: Reason;
      isStanding?: undefined;
      /** Set where the whole job has to fail. */
      fatal?: Error;
    };

/** Ways in which an ECM may not have to be sent when its turn comes. Each may wait only for earlier turns. */
export interface Shortcuts {
  /** The answer to the same ECM, which stands unless something has changed. */
  earlier?: Promise<EcmAnswer>;
  instead?: () => Promise<EcmAnswer | undefined>;
}

/** Turns ECMs into keys. It works through ECMs and EMMs in the order in which they are handed in. */
export interface KeySource {
  /** The CA system whose ECMs it opens. Final once `identify` has resolved with the source at hand. */
  readonly caSystemId: number;
  /** The ECMs and EMMs that are waiting for their turn. */
  readonly backlog: number;
  /** Grows whenever an ECM that was refused might be opened now. */
  readonly generation: number;
  /** Never rejects. */
  identify(): Promise<void>;
  /** Never rejects. */
  openEcm(body: Buffer, shortcuts: Shortcuts): Promise<EcmAnswer>;
  offerEmms(sectionBody: Buffer): void;
  /** Resolves when every EMM has been dealt with. */
  drain(): Promise<void>;
  close(): Promise<void>;
}
