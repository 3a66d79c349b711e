/** From a command APDU to its response APDU (STD-B25 4.3.3.1, 4.3.3.2). */
import { uint16Bytes } from '../../src/util/bytes.js';
import { Cursor } from '../../src/util/cursor.js';
import { ReturnCode, StatusWord } from '../../src/card/codes.js';
import {
  CLA,
  AES_CAMELLIA_KEY_UNIT,
  commandWithIns,
  isOwnCommand,
  specOf,
  type CommandName,
} from '../../src/card/commands.js';
import { decodeFields, encodeFields, readFields, rest, type Layout } from '../../src/card/fields.js';
import { joinOwnCommand } from '../../src/card/own-pieces.js';
import { APDU_HEADER_SIZE, decodeCommand } from '../../src/iso7816/apdu.js';
import { scheduleHandlers } from './call-schedule.js';
import { callHandlers } from './call.js';
import { contractHandlers } from './contracts.js';
import { dirdDataHandlers } from './dird-data.js';
import type { Context, Handlers } from './handler.js';
import { identityHandlers } from './identity.js';
import { takeInstructions } from './instructions.js';
import { messageHandlers } from './messages.js';
import { playbackHandlers } from './playback.js';
import { rmpHandlers } from './rmp-bench.js';
import { viewingHandlers } from './viewing.js';

type AnyHandler = (
  request: Record<string, unknown>,
  context: Context,
) => { returnCode: number; fields?: Record<string, unknown>; aesCamelliaKeys?: Buffer };

const HANDLERS: Handlers<CommandName> = {
  ...identityHandlers,
  ...viewingHandlers,
  ...contractHandlers,
  ...messageHandlers,
  ...scheduleHandlers,
  ...callHandlers,
  ...dirdDataHandlers,
  ...playbackHandlers,
  ...rmpHandlers,
};

/** The shortest body of a layout, all zero. */
function emptyBody(layout: Layout): Buffer {
  const zeros = Buffer.alloc(0xff);
  const cursor = new Cursor(zeros);
  readFields(Object.fromEntries(Object.entries(layout).filter(([, field]) => field !== rest)), cursor);
  return zeros.subarray(cursor.remaining);
}

/** The command and its fields, or the status word that refuses it (table 4-54). */
function parse(
  apdu: Buffer,
  isAcas: boolean,
): { name: CommandName; request: Record<string, unknown> } | number {
  if (apdu.length < APDU_HEADER_SIZE) return StatusWord.wrongLength;
  const [cla, ins, p1, p2] = apdu;
  if (cla >> 4 !== CLA >> 4) return StatusWord.unknownClass;
  if (cla !== CLA) return StatusWord.unsupportedClaFunction;
  const name = commandWithIns(ins);
  if (!name) return StatusWord.unknownInstruction;
  const spec = specOf(name);
  if (p1 !== 0 || p2 !== (isAcas ? (spec.acasP2 ?? 0) : 0)) return StatusWord.wrongParameters;
  const command = decodeCommand(apdu);
  const decoded = command?.le === 0 ? decodeFields(spec.request, command.data) : undefined;
  const lacksData = command?.data.length === 0 && Object.keys(spec.request).length > 0;
  return decoded?.excess === 0 && !lacksData ? { name, request: decoded.values } : StatusWord.wrongLength;
}

/** Answers any bytes. */
export function dispatch(apdu: Buffer, context: Context): Buffer {
  const named = apdu[0] === CLA ? commandWithIns(apdu[1]) : undefined;
  const whole = named && isOwnCommand(named) ? joinOwnCommand(apdu, (context.session.pieces ??= [])) : apdu;
  if (whole === 'kept') return uint16Bytes(StatusWord.ok);
  const command = parse(whole, context.state.kind === 'acas');
  if (typeof command === 'number') return uint16Bytes(command);
  const { name, request } = command;
  const handler: AnyHandler = context.state.unusable
    ? () => ({ returnCode: ReturnCode.cardUnusable })
    : (HANDLERS[name] as AnyHandler);
  const { returnCode, fields, aesCamelliaKeys } = handler(request, context);
  const { response } = specOf(name);
  const payload = Buffer.concat([
    uint16Bytes(takeInstructions(name, context)),
    uint16Bytes(returnCode),
    fields ? encodeFields(response, fields) : emptyBody(response),
  ]);
  return Buffer.concat([
    Buffer.of(0, payload.length),
    payload,
    ...(aesCamelliaKeys ? [Buffer.of(AES_CAMELLIA_KEY_UNIT, aesCamelliaKeys.length), aesCamelliaKeys] : []),
    uint16Bytes(StatusWord.ok),
  ]);
}
