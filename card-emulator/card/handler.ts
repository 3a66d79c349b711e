/** What the handlers of the test card's commands get and give. */
import { toHex } from '../../src/util/bytes.js';
import type { CommandName, RequestOf, ResponseOf } from '../../src/card/commands.js';
import type { TamperCounter } from '../../src/rmp/rights.js';
import type { RmpState } from '../../src/rmp/state.js';
import type { CallKeys } from '../crypto/call.js';
import type { Broadcaster, CardState } from './state.js';

/** A DIRD message on its way through CRY or UNC. */
export interface DirdTransfer {
  key: Uint8Array;
  pieces: Uint8Array[];
  lastPduNumber: number;
}

export interface Call {
  stage: 'dialling' | 'greeting' | 'uploading' | 'dirdData' | 'closing';
  /** The addressee of DIRD data. Without it, the call is for the viewing log. */
  dird?: { broadcaster: number; centreId: number; awaitsAnswer: boolean; transfer?: DirdTransfer };
  /** The start of a long EMM from the centre. */
  emmPieces?: Uint8Array[];
  hello?: Uint8Array;
  keys?: CallKeys;
  /** The upload that RQD is handing out, and the number of its next PDU. */
  upload?: { pdus: Uint8Array[]; next: number };
}

/** The RMP receiver that scripts test. */
export interface RmpBench {
  state: RmpState;
  transportStreamId: number;
  pmts: Map<number, Uint8Array>;
  guards: Map<number, TamperCounter>;
}

/** What a card forgets at a reset. */
export interface Session {
  /** The time of the last CRQ or UUR. */
  now?: Date;
  call?: Call;
  rmp?: RmpBench;
  /** The preview time that was left at the last ECM. No response carries it. */
  previewSecondsLeft?: number;
  /** The start of one of our own commands that comes in pieces. */
  pieces?: Uint8Array[];
  /** The instruction bits that a reset clears. */
  instructions: number;
  /** The power-on entries that WUI has handed out since they changed. */
  powerOnRead: number[];
}

/** A handler may change both parts; the card keeps the changes only if it can save them. */
export interface Context {
  state: CardState;
  session: Session;
}

/** Without `fields`, the response has its full length and is zero. */
export interface Result<Name extends CommandName> {
  returnCode: number;
  fields?: ResponseOf<Name>;
  /** The payload of protocol unit 01. */
  aesCamelliaKeys?: Buffer;
}

export type Handlers<Names extends CommandName> = {
  [Name in Names]: (request: RequestOf<Name>, context: Context) => Result<Name>;
};

export function newSession(): Session {
  return { instructions: 0, powerOnRead: [] };
}

export function broadcasterOf(state: CardState, id: number): Broadcaster | undefined {
  return state.broadcasters.find((broadcaster) => broadcaster.id === id);
}

/** The master key for the card's own ID or one of its groups. */
export function masterKeyFor(state: CardState, id: Uint8Array): Buffer | undefined {
  const key =
    toHex(id) === state.cardId
      ? state.masterKey
      : state.groups.find((group) => group.id === toHex(id))?.masterKey;
  return key === undefined ? undefined : Buffer.from(key, 'hex');
}
