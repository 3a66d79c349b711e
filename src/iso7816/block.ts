/** T=1 blocks (STD-B25 tables 4-1 to 4-4). */
import { xorOf } from './atr.js';

/** NAD, PCB and LEN. */
export const PROLOGUE_SIZE = 3;
export const MAX_INFORMATION_SIZE = 254;

const S_TYPES = ['RESYNCH', 'IFS', 'ABORT', 'WTX'] as const;

export const BlockError = { none: 0, checksum: 1, other: 2 } as const;

export interface IBlock {
  kind: 'I';
  sequence: number;
  more: boolean;
  data: Buffer;
}

export interface RBlock {
  kind: 'R';
  sequence: number;
  error: number;
}

export interface SBlock {
  kind: 'S';
  type: (typeof S_TYPES)[number];
  isResponse: boolean;
  /** For IFS and WTX. */
  value?: number;
}

export type Block = IBlock | RBlock | SBlock;

/** What came instead of a block, with the code for the R-block that answers it. */
export interface BadBlock {
  kind: 'bad';
  error: number;
}

function fieldsOf(block: Block): [pcb: number, information: Uint8Array] {
  switch (block.kind) {
    case 'I':
      return [(block.sequence << 6) | (block.more ? 0x20 : 0), block.data];
    case 'R':
      return [0x80 | (block.sequence << 4) | block.error, Buffer.of()];
    case 'S':
      return [
        0xc0 | (block.isResponse ? 0x20 : 0) | S_TYPES.indexOf(block.type),
        block.value === undefined ? Buffer.of() : Buffer.of(block.value),
      ];
  }
}

export function encodeBlock(block: Block): Buffer {
  const [pcb, information] = fieldsOf(block);
  const bytes = Buffer.concat([Buffer.of(0, pcb, information.length), information, Buffer.of(0)]);
  bytes[bytes.length - 1] = xorOf(bytes);
  return bytes;
}

/** Sorts errors as 4.3.2.3 (7-6) does: those of transmission, and those of coding. */
export function decodeBlock(bytes: Buffer): Block | BadBlock {
  const miscoded = { kind: 'bad', error: BlockError.other } as const;
  if (bytes.length !== PROLOGUE_SIZE + bytes[2] + 1) return miscoded;
  if (xorOf(bytes) !== 0) return { kind: 'bad', error: BlockError.checksum };
  const [nad, pcb, length] = bytes;
  const data = bytes.subarray(PROLOGUE_SIZE, -1);
  if (nad !== 0 || length > MAX_INFORMATION_SIZE) return miscoded;
  if (!(pcb & 0x80))
    return pcb & 0x1f ? miscoded : { kind: 'I', sequence: pcb >> 6, more: (pcb & 0x20) !== 0, data };
  if (!(pcb & 0x40)) {
    const error = pcb & 0x2f;
    return error > BlockError.other || length > 0 ? miscoded : { kind: 'R', sequence: (pcb >> 4) & 1, error };
  }
  const type = S_TYPES.at(pcb & 0x1f);
  const hasValue = type === 'IFS' || type === 'WTX';
  if (!type || length !== Number(hasValue)) return miscoded;
  if (type === 'IFS' && (data[0] === 0 || data[0] > MAX_INFORMATION_SIZE)) return miscoded;
  return { kind: 'S', type, isResponse: (pcb & 0x20) !== 0, value: data.at(0) };
}

/** In the notation of figures 4-19 to 4-23. */
export function describeBlock(bytes: Buffer): string {
  const block = decodeBlock(bytes);
  switch (block.kind) {
    case 'I':
      return `I(${block.sequence},${Number(block.more)})`;
    case 'R':
      return `R(${block.sequence})${['', ', checksum error', ', other error'][block.error]}`;
    case 'S':
      return `S(${block.type},${block.isResponse ? 'RES' : 'REQ'})${block.value === undefined ? '' : ` ${block.value}`}`;
    case 'bad':
      return block.error === BlockError.checksum ? 'a block with a wrong LRC' : 'a malformed block';
  }
}
