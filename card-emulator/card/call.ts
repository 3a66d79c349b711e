/** TLS, RQD and CRD: a call to the centre (scenario 8.9). */
import { asBuffer, splitBytes } from '../../src/util/bytes.js';
import { Instruction, ReturnCode } from '../../src/card/codes.js';
import { LineState } from '../../src/card/commands.js';
import { encodeFields } from '../../src/card/fields.js';
import {
  CHALLENGE_TYPE,
  HELLO,
  HELLO_TYPE,
  NONCE_SIZE,
  nextKey,
  sealMessage,
  startKeys,
  unsealMessage,
  type CallKeys,
} from '../crypto/call.js';
import { unseal } from '../crypto/cipher.js';
import { endCall, failCall } from './call-schedule.js';
import { receiveEmm } from './contracts.js';
import type { Call, Context, Handlers, Result } from './handler.js';

const UPLOAD_PDU_SIZE = 128;

/** Answers with the first PDU of `message`, and keeps the rest for RQD. */
export function upload(call: Call, message: Buffer): Result<'CRD'> {
  const pdus = splitBytes(message, UPLOAD_PDU_SIZE);
  call.upload = pdus.length > 1 ? { pdus, next: 1 } : undefined;
  return {
    returnCode: ReturnCode.ok,
    fields: { pduNumber: 0, lastPduNumber: pdus.length - 1, data: pdus[0] },
  };
}

function answerChallenge(challenge: Buffer, call: Call, hello: Uint8Array, context: Context): Result<'CRD'> {
  const { masterKey, viewingLog } = context.state;
  const keys = startKeys(Buffer.from(masterKey, 'hex'), hello, challenge.subarray(1, 1 + NONCE_SIZE));
  if (challenge[0] !== CHALLENGE_TYPE || !unseal(nextKey(keys), challenge, 1 + NONCE_SIZE))
    return { returnCode: failCall(context) };
  call.keys = keys;
  call.stage = call.dird ? 'dirdData' : 'uploading';
  if (call.dird) return { returnCode: ReturnCode.readyForDirdData };
  const entries = viewingLog.map((entry) => ({ ...entry, time: new Date(entry.time) }));
  return upload(call, sealMessage(keys, { name: 'log', entries }));
}

function answerMessage(sealed: Buffer, call: Call, keys: CallKeys, context: Context): Result<'CRD'> {
  const message = unsealMessage(keys, sealed);
  if (message?.name === 'emmPiece') {
    (call.emmPieces ??= []).push(message.piece);
    return upload(call, sealMessage(keys, { name: 'nextPiece' }));
  }
  if (message?.name === 'emm') {
    const emm = Buffer.concat([...(call.emmPieces ?? []), message.emm]);
    call.emmPieces = undefined;
    return upload(call, sealMessage(keys, { name: 'emmResult', returnCode: receiveEmm(emm, context) }));
  }
  if (message?.name !== 'goodbye') return { returnCode: failCall(context) };
  // Only now is the log safe at the centre. Until here, a cut line means that it is sent again.
  context.state.viewingLog = context.state.viewingLog.filter(({ serial }) => serial > message.lastSerial);
  endCall(context, message.nextCall);
  return { returnCode: ReturnCode.ok };
}

export const callHandlers: Handlers<'TLS' | 'RQD' | 'CRD'> = {
  TLS({ pduNumber, lineState }, context) {
    const { state, session } = context;
    const { call } = session;
    if (pduNumber !== 0 || lineState > LineState.cut) return { returnCode: ReturnCode.otherError };
    if (!call || (lineState !== LineState.cut && call.stage !== 'dialling'))
      return { returnCode: ReturnCode.commandOutOfSequence };
    session.instructions &= ~Instruction.call;
    if (lineState !== LineState.connected) return { returnCode: failCall(context) };

    state.callCount = (state.callCount + 1) >>> 0;
    const nonce = Buffer.alloc(NONCE_SIZE);
    nonce.writeUInt32BE(state.callCount, NONCE_SIZE - 4);
    const hello = encodeFields(HELLO, {
      type: HELLO_TYPE,
      cardId: Buffer.from(state.cardId, 'hex'),
      nonce,
      forDirdData: call.dird !== undefined,
    });
    call.stage = 'greeting';
    call.hello = hello;
    return upload(call, hello);
  },

  RQD({ pduNumber }, { session: { call } }) {
    if (!call?.upload) return { returnCode: ReturnCode.commandOutOfSequence };
    const { pdus, next } = call.upload;
    if (pduNumber !== next) return { returnCode: ReturnCode.wrongPduNumber };
    call.upload = next + 1 < pdus.length ? { pdus, next: next + 1 } : undefined;
    return {
      returnCode: ReturnCode.ok,
      fields: { pduNumber, lastPduNumber: pdus.length - 1, data: pdus[pduNumber] },
    };
  },

  CRD({ pduNumber, data }, context) {
    const { call } = context.session;
    if (!call?.hello || call.upload || call.stage === 'dirdData')
      return { returnCode: ReturnCode.commandOutOfSequence };
    if (pduNumber !== 0) return { returnCode: ReturnCode.wrongPduNumber };
    return call.keys
      ? answerMessage(asBuffer(data), call, call.keys, context)
      : answerChallenge(asBuffer(data), call, call.hello, context);
  },
};
