/** IRS, CRY, UNC and IRR: the receiver's own data, ciphered by the card (scenario 8.11). */
import { ReturnCode } from '../../src/card/codes.js';
import type { RequestOf } from '../../src/card/commands.js';
import {
  DIRD_CENTRE_ID,
  DIRD_HEADER_SIZE,
  DIRD_SPLIT_LENGTH,
  cipherDirdData,
  dirdHeader,
  nextKey,
  peekDirdData,
  sealDirdData,
  sealMessage,
  unsealDirdData,
  type CallKeys,
} from '../crypto/call.js';
import { failCall } from './call-schedule.js';
import { upload } from './call.js';
import { broadcasterOf, type Call, type Handlers, type Session, type DirdTransfer } from './handler.js';

interface DirdExchange {
  call: Call;
  dird: NonNullable<Call['dird']>;
  keys: CallKeys;
}

function exchangeWith(
  { broadcaster, centreId }: RequestOf<'IRS'>,
  { call }: Session,
): DirdExchange | undefined {
  const { dird, keys, stage } = call ?? {};
  const isOurs = stage === 'dirdData' && dird?.broadcaster === broadcaster && dird.centreId === centreId;
  return call && keys && isOurs ? { call, dird, keys } : undefined;
}

/** Adds a piece to the message under way, or gives the return code that refuses it (tables 4-41 and 4-43). */
function addPiece(
  command: 'CRY' | 'UNC',
  request: RequestOf<'UNC'>,
  exchange: DirdExchange | undefined,
): DirdTransfer | number {
  if (exchange?.dird.awaitsAnswer !== (command === 'UNC')) return ReturnCode.commandOutOfSequence;
  const { dird, keys } = exchange;
  const { pduNumber, lastPduNumber, data } = request;
  const isInSequence =
    pduNumber === (dird.transfer?.pieces.length ?? 0) &&
    lastPduNumber === (dird.transfer?.lastPduNumber ?? lastPduNumber);
  if (!isInSequence) return ReturnCode.wrongPduNumber;
  const isLast = pduNumber === lastPduNumber;
  if (isLast ? data.length > DIRD_SPLIT_LENGTH : data.length !== DIRD_SPLIT_LENGTH)
    return ReturnCode.otherError;
  const transfer: DirdTransfer = dird.transfer ?? { key: nextKey(keys), pieces: [], lastPduNumber };
  transfer.pieces.push(data);
  dird.transfer = isLast ? undefined : transfer;
  if (isLast) dird.awaitsAnswer = command === 'CRY';
  return transfer;
}

export const dirdDataHandlers: Handlers<'IRS' | 'CRY' | 'UNC' | 'IRR'> = {
  IRS({ broadcaster, centreId }, { state, session }) {
    if (session.call) return { returnCode: ReturnCode.commandOutOfSequence };
    if (!broadcasterOf(state, broadcaster) || centreId !== DIRD_CENTRE_ID)
      return { returnCode: ReturnCode.callConditionsUnmet };
    session.call = { stage: 'dialling', dird: { broadcaster, centreId, awaitsAnswer: false } };
    return { returnCode: ReturnCode.ok, fields: { splitLength: DIRD_SPLIT_LENGTH } };
  },

  CRY(request, { session }) {
    const { broadcaster, totalLength, pduNumber, lastPduNumber } = request;
    const exchange = exchangeWith(request, session);
    const isLast = pduNumber === lastPduNumber;
    const hasWrongLength = isLast && totalLength !== pduNumber * DIRD_SPLIT_LENGTH + request.data.length;
    const isNext =
      exchange?.dird.awaitsAnswer === false && pduNumber === (exchange.dird.transfer?.pieces.length ?? 0);
    const transfer = isNext && hasWrongLength ? ReturnCode.otherError : addPiece('CRY', request, exchange);
    if (typeof transfer === 'number') return { returnCode: transfer };
    const soFar = Buffer.concat(transfer.pieces);
    const sealed = isLast
      ? sealDirdData(transfer.key, broadcaster, soFar)
      : Buffer.concat([dirdHeader(broadcaster, totalLength), cipherDirdData(transfer.key, soFar)]);
    const alreadyGiven = pduNumber === 0 ? 0 : DIRD_HEADER_SIZE + pduNumber * DIRD_SPLIT_LENGTH;
    return { returnCode: ReturnCode.ok, fields: { pduNumber, data: sealed.subarray(alreadyGiven) } };
  },

  UNC(request, context) {
    const { pduNumber, lastPduNumber } = request;
    const transfer = addPiece('UNC', request, exchangeWith(request, context.session));
    if (typeof transfer === 'number') return { returnCode: transfer };
    const clear = (pduNumber === lastPduNumber ? unsealDirdData : peekDirdData)(
      transfer.key,
      Buffer.concat(transfer.pieces),
    );
    if (!clear) return { returnCode: failCall(context) };
    const alreadyGiven = Math.max(0, pduNumber * DIRD_SPLIT_LENGTH - DIRD_HEADER_SIZE);
    return { returnCode: ReturnCode.ok, fields: { pduNumber, data: clear.subarray(alreadyGiven) } };
  },

  IRR(request, { session }) {
    const exchange = exchangeWith(request, session);
    if (!exchange) return { returnCode: ReturnCode.commandOutOfSequence };
    // A message whose last PDU never came.
    if (exchange.dird.transfer) return { returnCode: ReturnCode.wrongPduNumber };
    if (exchange.dird.awaitsAnswer) return { returnCode: ReturnCode.commandOutOfSequence };
    exchange.call.stage = 'closing';
    return upload(exchange.call, sealMessage(exchange.keys, { name: 'dirdEnd' }));
  },
};
