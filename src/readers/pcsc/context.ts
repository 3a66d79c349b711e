/** The part of PC/SC that dird uses. Each binding, koffi or pcsclite, implements it. */
import type { Message } from '../../messages/message.js';
import { DirdError } from '../../util/errors.js';

/** Result codes, which are the same on every platform. */
export const Result = {
  internalError: 0x80100001,
  cancelled: 0x80100002,
  invalidHandle: 0x80100003,
  noMemory: 0x80100006,
  insufficientBuffer: 0x80100008,
  unknownReader: 0x80100009,
  timeout: 0x8010000a,
  sharingViolation: 0x8010000b,
  noCard: 0x8010000c,
  protocolMismatch: 0x8010000f,
  invalidValue: 0x80100011,
  communicationError: 0x80100013,
  notTransacted: 0x80100016,
  readerUnavailable: 0x80100017,
  noService: 0x8010001d,
  serviceStopped: 0x8010001e,
  /** In pcsc-lite alone. Windows has another number for it. */
  unsupportedFeature: 0x8010001f,
  noReaders: 0x8010002e,
  dataLost: 0x8010002f,
  unresponsiveCard: 0x80100066,
  unpoweredCard: 0x80100067,
  resetCard: 0x80100068,
  removedCard: 0x80100069,
  securityViolation: 0x8010006a,
} as const;

/** Bits of dwEventState. */
export const SlotState = { present: 0x20, inUse: 0x100 } as const;

/**
 * This variable makes pcsc-lite refuse a command while another program holds the card. Otherwise the call would wait,
 * and a held card would look like a mute one.
 */
export const NO_BLOCKING_VARIABLE = 'PCSCLITE_NO_BLOCKING';

/** Far more than the 258 bytes that an STD-B25 card answers with at most. */
export const RESPONSE_LIMIT = 4096;

export interface SlotStatus {
  name: string;
  /** Bits of `SlotState`. */
  state: number;
  /** Empty where there is no card, or a mute one. */
  atr: Buffer;
}

export function hasCard({ state }: SlotStatus): boolean {
  return (state & SlotState.present) !== 0;
}

/** The event counter of a slot, which grows each time that the service sees a card come or go. */
export function insertionsOf({ state }: SlotStatus): number {
  return state >>> 16;
}

/** A call that PC/SC has refused. */
export class PcscFailure extends DirdError {
  constructor(
    detail: Message,
    /** One of `Result`, or any other. */
    readonly result?: number,
  ) {
    super(detail);
  }
}

/** The binding cannot load here. */
export class NoBinding extends Error {
  constructor(
    /** Whether the npm package is missing, or the system's own PC/SC library. */
    readonly missing: 'package' | 'library',
    options: ErrorOptions,
  ) {
    super(`no ${missing}`, options);
  }
}

/**
 * A connection to the PC/SC service, and through it to one card at most. Make one call at a time. A call never
 * blocks the caller's thread, but may stay unsettled for ever.
 */
export interface PcscContext {
  /** The first call. Rejects with NoBinding where the binding cannot load. */
  establish(): Promise<void>;
  list(): Promise<SlotStatus[]>;
  /** In shared mode. A `direct` connection needs no card that works, and is good only for `reconnect(true)`. */
  connect(name: string, direct?: boolean): Promise<void>;
  /** Lets go of the card, if there is one, without a reset. It ends a transaction. */
  disconnect(): Promise<void>;
  /** Takes note of another program's reset, or resets the card. */
  reconnect(reset: boolean): Promise<void>;
  transmit(apdu: Buffer): Promise<Buffer>;
  /** Waits until no other program holds the card. Both are absent where the binding has no transactions. */
  beginTransaction?(): Promise<void>;
  endTransaction?(): Promise<void>;
  /** Lets go of the card without a reset. It may be called during a call, and returns at once. */
  close(): void;
}
