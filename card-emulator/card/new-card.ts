/** A card as it is issued. It loads neither zod nor yaml, which would double the time that a command takes to start. */
import { message } from '../../src/messages/message.js';
import { parseHex, toHex } from '../../src/util/bytes.js';
import { UsageError } from '../../src/util/errors.js';
import { idClassOf } from '../../src/card/card-id.js';
import { CARD_ID_SIZE } from '../../src/card/fields.js';
import { DEFAULT_CARD_ID, householdKeyOf, masterKeyOf, workKeyOf } from '../crypto/keys.js';
import { FAR_FUTURE, FORMAT, VERSION, VIEWING_LOG_CAPACITY } from './state-constants.js';
import type { Broadcaster, CardState } from './state.js';

/** How to make a new test card. */
export interface NewCardOptions {
  /** The card ID, as six bytes in hex. The default is the card that the head-end addresses unless told otherwise. */
  id?: string;
  /** Makes a card without work key or contract, so that it needs an EMM first. */
  blank?: boolean;
  /** A prepaid card pays from a balance, and an ACAS card takes the parameters of ACAS. The default is 'standard'. */
  kind?: 'standard' | 'prepaid' | 'acas';
  /** Cards with the same number play what any of them has stored from broadcaster 1. */
  household?: number;
}

export function newBroadcaster(id: number): Broadcaster {
  return {
    id,
    workKeys: [],
    updateNumbers: [],
    expires: FAR_FUTURE,
    tiers: [],
    postpaid: false,
    prepaid: false,
    restricted: false,
  };
}

function subscription(prepaid: boolean): Partial<CardState> {
  const purchase = { broadcaster: 1, programmeNumber: 1, recording: false };
  return {
    broadcasters: [
      {
        ...newBroadcaster(1),
        workKeys: [{ id: 1, key: toHex(workKeyOf(1, 1)) }],
        tiers: [1],
        postpaid: !prepaid,
        prepaid,
        powerOn: {
          baseDate: FAR_FUTURE,
          startOffsetDays: 14,
          periodDays: 14,
          holdHours: 2,
          networkId: 0x0004,
          transportStreamId: 0x4010,
        },
      },
    ],
    balance: prepaid ? 1000 : 0,
    // One unsent purchase and a call that is due, so that a call can be tried at once.
    purchases: [{ ...purchase, validUntil: '2025-12-24' }],
    viewingLog: [{ serial: 1, ...purchase, time: '2025-12-24T21:00:00+09:00', price: 300, prepaid }],
    lastSerial: 1,
    nextCall: '2025-12-25T03:00:00+09:00',
  };
}

export function newCardState({
  id = DEFAULT_CARD_ID,
  blank = false,
  kind = 'standard',
  household,
}: NewCardOptions = {}): CardState {
  const idBytes = parseHex(id);
  if (idBytes?.length !== CARD_ID_SIZE || idClassOf(idBytes) !== 0) {
    throw new UsageError(message('notACardId', { id }));
  }
  const state: CardState = {
    format: FORMAT,
    version: VERSION,
    cardId: toHex(idBytes),
    masterKey: toHex(masterKeyOf(toHex(idBytes))),
    kind,
    unusable: false,
    groups: [],
    broadcasters: [],
    balance: 0,
    previews: [],
    purchases: [],
    viewingLog: [],
    viewingLogCapacity: VIEWING_LOG_CAPACITY,
    lastSerial: 0,
    forcedCall: false,
    failedCalls: 0,
    callCount: 0,
    instructions: 0,
    ...(blank ? {} : subscription(kind === 'prepaid')),
  };
  if (household === undefined) return state;
  if (!(Number.isInteger(household) && household >= 1 && household <= 0xffffffff))
    throw new UsageError(message('householdOutOfRange'));
  const households = [{ id: household, key: toHex(householdKeyOf(1, household)), expires: FAR_FUTURE }];
  return { ...state, broadcasters: [{ ...(state.broadcasters.at(0) ?? newBroadcaster(1)), households }] };
}
