import type { CardKeeper } from '../card/card-keeper.js';
import type { Guide } from './epg/guide.js';
import type { Password } from './parental/password.js';
import type { Trouble } from './status.js';
import type { Store } from './store.js';

/** What the parts of a viewer share. */
export interface Context {
  readonly keeper: CardKeeper;
  readonly guide: Guide;
  readonly store: Store;
  readonly password: Password;
  readonly isRecording: boolean;
  /** The real time: the broadcast's, or this computer's while a recording plays. */
  now(): Date;
  /** Whether the input still comes. Nothing is sold from one that has ended or stalled. */
  isFlowing(): boolean;
  /** As of the last ECM, where the card can tell. */
  previewSecondsLeft(): number | undefined;
  /** Lets work go on that nobody waits for. A failure becomes a notice. */
  inBackground(work: Promise<unknown>): void;
  /** As `inBackground`, and resolves when the work is over. */
  tolerate(work: Promise<unknown>): Promise<void>;
  noteTrouble(kind: Trouble['kind'], detail: string): void;
}
