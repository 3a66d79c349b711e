/** CCID messages as a GemPC Twin carries them on a serial line: 03 06, the message, and the XOR of all that. */
import type { Inbox } from '../../src/util/byte-pipe.js';
import { xorOf } from '../../src/iso7816/atr.js';

const SYNC = 0x03;
const ACK = 0x06;
const HEADER_SIZE = 10;
/** The reader's dwMaxCCIDMessageLength is 271. */
const DATA_LIMIT = 271 - HEADER_SIZE;
/** The driver writes a frame in one piece, so one that pauses for this long has been cut off. */
const PAUSE_LIMIT_MS = 500;

/** Asks the driver for its frame again. */
export const NAK_FRAME = Buffer.of(SYNC, 0x15, 0x16);

export interface CcidMessage {
  type: number;
  slot: number;
  sequence: number;
  /** The header's last three bytes. In an answer they are bStatus, bError and one that depends on the type. */
  parameters: Buffer;
  data: Buffer;
}

export function encodeFrame({ type, slot, sequence, parameters, data }: CcidMessage): Buffer {
  const start = Buffer.of(SYNC, ACK, type, 0, 0, 0, 0, slot, sequence);
  start.writeUInt32LE(data.length, 3);
  const frame = Buffer.concat([start, parameters, data]);
  return Buffer.concat([frame, Buffer.of(xorOf(frame))]);
}

async function readExactly(inbox: Inbox, count: number): Promise<Buffer | undefined> {
  let bytes: Buffer = Buffer.alloc(0);
  while (bytes.length < count) {
    const more = await inbox.read(count - bytes.length, PAUSE_LIMIT_MS);
    if (more.length === 0) return undefined;
    bytes = Buffer.concat([bytes, more]);
  }
  return bytes;
}

/** The next message, or undefined for a damaged frame. Bytes before a frame are passed over. Rejects when the line goes. */
export async function readFrame(inbox: Inbox): Promise<CcidMessage | undefined> {
  for (let last: number | undefined; ;) {
    const byte = (await inbox.read(1, Infinity)).at(0);
    if (last === SYNC && byte === ACK) break;
    last = byte;
  }
  const header = await readExactly(inbox, HEADER_SIZE);
  if (!header || header.readUInt32LE(1) > DATA_LIMIT) return undefined;
  const rest = await readExactly(inbox, header.readUInt32LE(1) + 1);
  if (!rest || (xorOf(header) ^ xorOf(rest)) !== (SYNC ^ ACK)) return undefined;
  return {
    type: header[0],
    slot: header[5],
    sequence: header[6],
    parameters: header.subarray(7),
    data: rest.subarray(0, -1),
  };
}
