import type { NoticeOptions } from '../messages/notice.js';
import type { CardKeeper } from '../card/card-keeper.js';
import type { Card } from '../card/card.js';
import type { CardOptions } from '../card/channel.js';
import type { Reply } from '../card/codec.js';
import type { ResponseOf } from '../card/commands.js';
import type { Multi2 } from '../descrambler/multi2.js';
import type { KeyMaterial } from '../descrambler/aes-camellia-key.js';
import type { Section } from '../mpegts/section.js';
import type { ProgramTables } from '../mpegts/program-tables.js';
import type { Reason } from './reasons.js';

export type ScrambleKey = Multi2 | KeyMaterial;

export interface KeyPair {
  even: ScrambleKey;
  odd: ScrambleKey;
}

/** What an ECM yields: both keys, or the reason for none. */
export type EcmAnswer =
  | {
      keys: KeyPair;
      reason?: undefined;
      /** Granted by a contract, as opposed to a purchase or a preview. */
      isStanding?: boolean;
      /** Taken from the neighbouring ECMs, without asking. */
      isInferred?: boolean;
      /** Where another card has not yet been asked: asks it, since the stream has refuted these keys. Never rejects. */
      askAnother?: () => Promise<EcmAnswer>;
      /** PIDs that are to stay scrambled all the same. */
      withheld?: ReadonlyMap<number, Reason>;
    }
  | {
      keys?: undefined;
      reason: Reason;
      isStanding?: undefined;
      /** Set where the whole job has to fail. */
      fatal?: Error;
    };

/** An ECM section's body, with the PID and the table_id_extension that it came under. */
export interface EcmMessage {
  body: Buffer;
  pid: number;
  extension: number;
}

/** For a source whose answers depend on more of a TS than its ECMs and EMMs. It is told in stream order. */
export interface StreamFollower {
  /** Every table and EMM message, repeats too, after `tables` has taken it. */
  onSection(pid: number, section: Section, tables: ProgramTables): void;
  onGap(): void;
}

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
  /** Whether it goes by the conditional playback descriptor where a PMT has one. */
  readonly isPlayback?: boolean;
  /** A source that has a follower gets every ECM and EMM, whatever the options say. */
  readonly follower?: StreamFollower;
  readonly sent: { ecms: number; emms: number };
  /** The ECMs and EMMs that are waiting for their turn. */
  readonly backlog: number;
  /** Grows whenever an ECM that was refused might be opened now. */
  readonly generation: number;
  /** Chooses a card of one of these systems, where it has a choice. Never rejects. */
  identify(caSystemIds: readonly number[]): Promise<void>;
  /** Never rejects. */
  openEcm(ecm: EcmMessage, shortcuts: Shortcuts): Promise<EcmAnswer>;
  offerEmms(sectionBody: Buffer): void;
  /** Resolves when every EMM has been dealt with. */
  drain(): Promise<void>;
  close(): Promise<void>;
}

/** The viewer's hold on the card: it keeps the card for longer than a job, and sends each ECM itself. */
export interface Supervisor {
  keeper: CardKeeper;
  ecms: {
    /** Grows when an ECM that was refused might be opened now. */
    readonly revision: number;
    sendEcm(card: Card, ecm: Buffer): Promise<Reply<ResponseOf<'ECM'>>>;
  };
}

export interface KeySourceOptions extends CardOptions, NoticeOptions {
  supervisor?: Supervisor;
  afterUse?: (card: Card) => Promise<void>;
  live: boolean;
  emm: boolean;
  stages: number | undefined;
  isStale: (waitedMs: number) => boolean;
  /** The time that CRQ gives. */
  now?: () => Date;
}

/** Gives a job its keys in place of a single card. Only dird makes one. */
export interface KeyProvider {
  /** The part of STD-B25 that it follows. */
  readonly part: 1 | 2 | 3;
  /** @internal */
  keySource(options: KeySourceOptions): KeySource;
}
