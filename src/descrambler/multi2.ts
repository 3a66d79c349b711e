/** MULTI2 as STD-B25 3.1.3 and 3.1.4 write it. The SIMD kernel is tested against this version. */

export const BLOCK_SIZE = 8;
export const BROADCAST_STAGES = 32;

export interface Multi2Parameters {
  /** 32 bytes, from the card's INT response. */
  systemKey: Uint8Array;
  /** The scramble key Ks, 8 bytes. */
  dataKey: Uint8Array;
  /** 8 bytes, from the card's INT response. */
  cbcInit: Uint8Array;
  stages?: number;
}

/** Two 32-bit words. */
interface Block {
  left: number;
  right: number;
}

function rotateLeft(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

function pi2(right: number, key: number): number {
  const y = (right + key) | 0;
  const z = (rotateLeft(y, 1) + y - 1) | 0;
  return rotateLeft(z, 4) ^ z;
}

function pi3(left: number, firstKey: number, secondKey: number): number {
  const y = (left + firstKey) | 0;
  const z = (rotateLeft(y, 2) + y + 1) | 0;
  const b = ((rotateLeft(z, 8) ^ z) + secondKey) | 0;
  const c = (rotateLeft(b, 1) - b) | 0;
  return rotateLeft(c, 16) ^ (c | left);
}

function pi4(right: number, key: number): number {
  const y = (right + key) | 0;
  return (rotateLeft(y, 2) + y + 1) | 0;
}

/** Stages cycle through π1 to π4, on the first and the second half of the key in turn. Each undoes itself. */
function applyStage(block: Block, stage: number, key: Int32Array): void {
  const half = stage & 4;
  switch (stage & 3) {
    case 0:
      block.right ^= block.left;
      break;
    case 1:
      block.left ^= pi2(block.right, key[half]);
      break;
    case 2:
      block.right ^= pi3(block.left, key[half + 1], key[half + 2]);
      break;
    default:
      block.left ^= pi4(block.right, key[half + 3]);
  }
}

function readWord(bytes: Uint8Array, at: number): number {
  return (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
}

function writeWord(bytes: Uint8Array, at: number, word: number): void {
  bytes[at] = word >> 24;
  bytes[at + 1] = word >> 16;
  bytes[at + 2] = word >> 8;
  bytes[at + 3] = word;
}

function readBlock(bytes: Uint8Array, at: number): Block {
  return { left: readWord(bytes, at), right: readWord(bytes, at + 4) };
}

function writeBlock(bytes: Uint8Array, at: number, left: number, right: number): void {
  writeWord(bytes, at, left);
  writeWord(bytes, at + 4, right);
}

/** w1 to w8: the data key is enciphered under the system key, and each stage gives one word. */
function expandKey(systemKey: Uint8Array, dataKey: Uint8Array): Int32Array {
  const systemWords = Int32Array.from({ length: 8 }, (_, index) => readWord(systemKey, index * 4));
  const block = readBlock(dataKey, 0);
  applyStage(block, 0, systemWords);
  return Int32Array.from({ length: 8 }, (_, index) => {
    applyStage(block, index + 1, systemWords);
    return index % 2 === 0 ? block.left : block.right;
  });
}

/** The two keys of an ECM. */
export function multi2Pair(
  { systemKey, cbcInit }: Pick<Multi2Parameters, 'systemKey' | 'cbcInit'>,
  { evenKey, oddKey }: { evenKey: Uint8Array; oddKey: Uint8Array },
  stages: number | undefined,
): { even: Multi2; odd: Multi2 } {
  const [even, odd] = [evenKey, oddKey].map((dataKey) => new Multi2({ systemKey, cbcInit, dataKey, stages }));
  return { even, odd };
}

/** One scramble key, ready for use. Payloads are changed in place. */
export class Multi2 {
  readonly workKey: Int32Array;
  readonly cbcInit: Uint8Array;
  readonly stages: number;

  constructor({ systemKey, dataKey, cbcInit, stages = BROADCAST_STAGES }: Multi2Parameters) {
    if (systemKey.length !== 32 || dataKey.length !== BLOCK_SIZE || cbcInit.length !== BLOCK_SIZE) {
      throw new RangeError(
        'MULTI2 takes a 32-byte system key, an 8-byte data key and an 8-byte initial value',
      );
    }
    this.workKey = expandKey(systemKey, dataKey);
    this.cbcInit = cbcInit;
    this.stages = stages;
  }

  /** CBC for whole blocks, then OFB for the rest (3.1.2). */
  scramble(payload: Uint8Array): void {
    const chain = readBlock(this.cbcInit, 0);
    let at = 0;
    for (; at + BLOCK_SIZE <= payload.length; at += BLOCK_SIZE) {
      chain.left ^= readWord(payload, at);
      chain.right ^= readWord(payload, at + 4);
      this.encrypt(chain);
      writeBlock(payload, at, chain.left, chain.right);
    }
    this.maskTail(payload, at, chain);
  }

  /** The first block of a payload alone, which is enough to test a key. */
  descrambleFirstBlock(payload: Uint8Array): void {
    const block = readBlock(payload, 0);
    const chain = readBlock(this.cbcInit, 0);
    this.decrypt(block);
    writeBlock(payload, 0, block.left ^ chain.left, block.right ^ chain.right);
  }

  private encrypt(block: Block): void {
    for (let stage = 0; stage < this.stages; stage++) applyStage(block, stage, this.workKey);
  }

  private decrypt(block: Block): void {
    for (let stage = this.stages - 1; stage >= 0; stage--) applyStage(block, stage, this.workKey);
  }

  /** The last 1 to 7 bytes are masked with the encryption of the last cipher block. */
  private maskTail(payload: Uint8Array, start: number, chain: Block): void {
    if (start === payload.length) return;
    this.encrypt(chain);
    const mask = new Uint8Array(BLOCK_SIZE);
    writeBlock(mask, 0, chain.left, chain.right);
    for (let at = start; at < payload.length; at++) payload[at] ^= mask[at - start];
  }
}
