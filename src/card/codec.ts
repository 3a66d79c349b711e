/** Commands to bytes, and bytes to responses (STD-B25 4.3.3.1, 4.3.3.2). */
import { message, type Message } from '../messages/message.js';
import { decodeResponse, encodeCommand } from '../iso7816/apdu.js';
import { CardError } from '../readers/reader.js';
import { StatusWord, isRefusal, explainStatusWord } from './codes.js';
import { CLA, specOf, type CommandName, type RequestOf, type ResponseOf } from './commands.js';
import { decodeFields, encodeFields } from './fields.js';

/** The instruction bits and the return code. */
const UNIT_0_HEADER_SIZE = 4;

/** One part of a response (figure 4-24). */
export interface ProtocolUnit {
  /** The protocol unit number. The standard defines only 0. */
  number: number;
  /** The bytes that follow the unit's number and length. */
  payload: Buffer;
}

/** What a card answered. */
export interface Reply<Fields> {
  /** One of `ReturnCode`, or a code that the standard does not list. */
  returnCode: number;
  /** The bits of `Instruction`. */
  instructions: number;
  /** The fields of the response. They are absent only where a refusal comes with a short body. */
  fields: Fields | undefined;
  /** Protocol units other than 0, which the standard leaves to later versions. */
  otherUnits: ProtocolUnit[];
}

/** The card answered with a status word other than 9000. */
export class StatusError extends CardError {
  constructor(
    command: CommandName,
    readonly status: number,
    detail: string | Message = message('cardRefusedWithStatus', {
      command,
      status: explainStatusWord(status),
    }),
  ) {
    super('status', detail);
  }
}

/** Whether the card has reported that its memory has failed (table 4-54). */
export function isMemoryFault(error: unknown): boolean {
  return (
    error instanceof StatusError &&
    [StatusWord.memoryCorrupt, StatusWord.memoryWriteFailed].includes(error.status)
  );
}

export function encodeRequest<Name extends CommandName>(
  name: Name,
  request: RequestOf<Name>,
  acas = false,
): Buffer {
  const spec = specOf(name);
  const p2 = acas ? (spec.acasP2 ?? 0) : 0;
  return encodeCommand({
    cla: CLA,
    ins: spec.ins,
    p1: 0,
    p2,
    data: encodeFields(spec.request, request),
    le: 0,
  });
}

/** Undefined unless the units fill `data` exactly. */
export function splitUnits(data: Buffer): ProtocolUnit[] | undefined {
  const units: ProtocolUnit[] = [];
  for (let at = 0; at < data.length; at += 2 + data[at + 1]) {
    if (!(at + 2 + data[at + 1] <= data.length)) return undefined;
    units.push({ number: data[at], payload: data.subarray(at + 2, at + 2 + data[at + 1]) });
  }
  return units;
}

/** Throws a CardError for anything but a well-formed response with status 9000. */
export function decodeReply<Name extends CommandName>(name: Name, apdu: Buffer): Reply<ResponseOf<Name>> {
  const malformed = (): CardError =>
    new CardError('bad-response', message('cardAnswerMalformed', { command: name }));
  const response = decodeResponse(apdu);
  if (!response) throw malformed();
  if (response.status !== StatusWord.ok) throw new StatusError(name, response.status);

  // A wrong unit length alone does not spoil an answer: what follows the header is then taken as one unit.
  const units = splitUnits(response.data) ?? [
    { number: response.data[0], payload: response.data.subarray(2) },
  ];
  const payload = units.find(({ number }) => number === 0)?.payload;
  if (!payload || payload.length < UNIT_0_HEADER_SIZE) throw malformed();
  const returnCode = payload.readUInt16BE(2);
  const fields = decodeFields(specOf(name).response, payload.subarray(UNIT_0_HEADER_SIZE))?.values;
  if (!fields && !isRefusal(returnCode)) throw malformed();
  return {
    returnCode,
    instructions: payload.readUInt16BE(0),
    fields,
    otherUnits: units.filter(({ number }) => number !== 0),
  };
}
