/** Command and response APDUs (ISO/IEC 7816-4). */

export interface CommandApdu {
  cla: number;
  ins: number;
  p1: number;
  p2: number;
  data: Buffer;
  /** Absent when the command expects no data back; 0 asks for all there is. */
  le: number | undefined;
}

export const APDU_HEADER_SIZE = 4;
export const SHORT_DATA_LIMIT = 255;

/** Data that a one-byte Lc cannot count goes in the extended form, for the card to take or refuse. */
export function encodeCommand({ cla, ins, p1, p2, data, le }: CommandApdu): Buffer {
  const extended = data.length > SHORT_DATA_LIMIT;
  const lc = extended ? [0, data.length >> 8, data.length] : data.length > 0 ? [data.length] : [];
  const leField = le === undefined ? [] : extended ? [le >> 8, le] : [le];
  return Buffer.concat([Buffer.of(cla, ins, p1, p2, ...lc), data, Buffer.from(leField)]);
}

/** Reads the four short cases. Undefined where the lengths do not add up. */
export function decodeCommand(apdu: Buffer): CommandApdu | undefined {
  if (apdu.length < APDU_HEADER_SIZE) return undefined;
  const [cla, ins, p1, p2] = apdu;
  const body = apdu.subarray(APDU_HEADER_SIZE);
  if (body.length <= 1) return { cla, ins, p1, p2, data: Buffer.alloc(0), le: body.at(0) };
  const lc = body[0];
  if (lc === 0 || (body.length !== 1 + lc && body.length !== 2 + lc)) return undefined;
  return { cla, ins, p1, p2, data: body.subarray(1, 1 + lc), le: body.at(1 + lc) };
}

export interface ResponseApdu {
  data: Buffer;
  /** SW1 and SW2. */
  status: number;
}

export function decodeResponse(apdu: Buffer): ResponseApdu | undefined {
  return apdu.length < 2
    ? undefined
    : { data: apdu.subarray(0, -2), status: apdu.readUInt16BE(apdu.length - 2) };
}
