/** Texts on the line: figures 4-40 and 4-41. */
import type { Inbox } from '../util/byte-pipe.js';

/** Table 4-68. */
export const Control = {
  STX: 0x02,
  ETX: 0x03,
  EOT: 0x04,
  ENQ: 0x05,
  ACK: 0x06,
  DLE: 0x10,
  NAK: 0x15,
} as const;
export const TEXT_LIMIT = 2048;

/** A silence this long ends a damaged text. It leaves a modem room to correct errors, and is well within T2. */
const SILENCE_MS = 2000;
/** The longest text on the line, with every byte doubled. */
const LINE_LIMIT = 2 * TEXT_LIMIT + 8;

export interface Text {
  blockNumber: number;
  data: Buffer;
}

/** X^16 + X^15 + X^2 + 1, lowest bit first. */
export function crc16(bytes: Iterable<number>): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
  }
  return crc;
}

/**
 * The block check of a text. Its high byte comes first, unlike the usual CRC-16. As in JIS X 5002, it runs from behind
 * STX through ETX, less any added DLE.
 */
function checkOf({ blockNumber, data }: Text): number[] {
  const crc = crc16([blockNumber, blockNumber ^ 0xff, ...data, Control.ETX]);
  return [crc >> 8, crc & 0xff];
}

export function encodeText(text: Text): Buffer {
  const { DLE, STX, ETX } = Control;
  const stuffed = [...text.data].flatMap((byte) => (byte === DLE ? [DLE, DLE] : [byte]));
  return Buffer.of(
    DLE,
    STX,
    text.blockNumber,
    text.blockNumber ^ 0xff,
    ...stuffed,
    DLE,
    ETX,
    ...checkOf(text),
  );
}

async function nextByte(inbox: Inbox): Promise<number | undefined> {
  return (await inbox.read(1, SILENCE_MS)).at(0);
}

async function parseText(inbox: Inbox): Promise<Text | undefined> {
  if ((await nextByte(inbox)) !== Control.STX) return undefined;
  const blockNumber = await nextByte(inbox);
  if (blockNumber === undefined || (await nextByte(inbox)) !== (blockNumber ^ 0xff)) return undefined;
  const data: number[] = [];
  while (data.length <= TEXT_LIMIT) {
    const byte = await nextByte(inbox);
    const escaped = byte === Control.DLE ? await nextByte(inbox) : Control.DLE;
    if (escaped === Control.ETX) {
      const text = { blockNumber, data: Buffer.from(data) };
      const [high, low] = checkOf(text);
      return (await nextByte(inbox)) === high && (await nextByte(inbox)) === low ? text : undefined;
    }
    if (byte === undefined || escaped !== Control.DLE) return undefined;
    data.push(byte);
  }
  return undefined;
}

/** Reads the text that starts with `first`. A damaged one is read to its end, so that no byte of it passes for a control code. */
export async function readText(inbox: Inbox, first: number): Promise<Text | undefined> {
  const text = first === Control.DLE ? await parseText(inbox) : undefined;
  for (let count = 0; !text && count < LINE_LIMIT && (await nextByte(inbox)) !== undefined;) count++;
  return text;
}
