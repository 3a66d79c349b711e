// The MULTI2 kernel, in AssemblyScript. ../multi2.ts is the readable version, and ../kernel.ts describes
// the memory that this works on. Threads share that memory, so there is no static data and no allocation.
//
// CBC decryption has no chain between blocks. So the blocks of up to 16 packets with one key are gathered back to
// back, whatever their lengths, and each stage runs over all of them before the next begins. Left to itself, the
// compiler would finish one vector before it starts the next, and the processor would wait on every instruction.

const KEY_SIZE: usize = 48;
const KEY_CBC_INIT: usize = 32;
const KEY_ROUNDS: usize = 40;
const JOB_SIZE: usize = 8;

// A thread's scratch memory: 16 queues, then the gathered blocks. A queue is a key's address, a count and packets.
const QUEUES: usize = 16;
const QUEUE_LENGTH: usize = 16;
const QUEUE_SIZE: usize = 128;
const QUEUE_COUNT: usize = 4;
const QUEUE_PACKETS: usize = 8;

/** A vector holds the left or the right words of four blocks. */
class Lanes {
  /** rol(y, 2) + y + 1 */
  @inline static spread(y: v128, allOnes: v128): v128 {
    return i32x4.add(v128.or(i32x4.shl(y, 2), i32x4.shr_u(y, 30)), i32x4.sub(y, allOnes));
  }

  @inline static pi2(right: v128, key: v128, allOnes: v128): v128 {
    const y = i32x4.add(right, key);
    // rol(y, 1) + y - 1 is 3y, less one unless the top bit is set.
    const z = i32x4.add(i32x4.add(y, y), i32x4.add(y, i32x4.gt_s(y, allOnes)));
    return v128.xor(v128.or(i32x4.shl(z, 4), i32x4.shr_u(z, 28)), z);
  }

  @inline static pi3(left: v128, firstKey: v128, secondKey: v128, allOnes: v128): v128 {
    const z = Lanes.spread(i32x4.add(left, firstKey), allOnes);
    const zRol8 = i8x16.swizzle(z, i8x16(3, 0, 1, 2, 7, 4, 5, 6, 11, 8, 9, 10, 15, 12, 13, 14));
    const b = i32x4.add(v128.xor(zRol8, z), secondKey);
    // rol(b, 1) - b
    const c = i32x4.add(b, i32x4.shr_u(b, 31));
    const cRol16 = i8x16.swizzle(c, i8x16(2, 3, 0, 1, 6, 7, 4, 5, 10, 11, 8, 9, 14, 15, 12, 13));
    return v128.xor(cRol16, v128.or(c, left));
  }

  @inline static pi4(right: v128, key: v128, allOnes: v128): v128 {
    return Lanes.spread(i32x4.add(right, key), allOnes);
  }

  @inline static undoPi2AndPi1(at: usize, key: v128, allOnes: v128): void {
    const right = v128.load(at, 16);
    const left = v128.xor(v128.load(at), Lanes.pi2(right, key, allOnes));
    v128.store(at, left);
    v128.store(at, v128.xor(right, left), 16);
  }

  @inline static swapBytes(words: v128): v128 {
    return i8x16.swizzle(words, i8x16(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12));
  }

  /** Where a packet's payload starts; 188 if it has none. */
  @inline static payloadOffset(packet: usize): usize {
    const flags = load<u8>(packet, 3);
    return flags & 0x10 ? (flags & 0x20 ? min<usize>(188, 5 + <usize>load<u8>(packet, 4)) : 4) : 188;
  }
}

/** Deciphers the blocks from `start` to `end` in place, and up to seven more, which are never used. */
function decryptBlocks(start: usize, end: usize, key: usize): void {
  for (let at = start; at < end; at += 32) {
    const first = Lanes.swapBytes(v128.load(at)), second = Lanes.swapBytes(v128.load(at, 16));
    v128.store(at, i32x4.shuffle(first, second, 0, 2, 4, 6));
    v128.store(at, i32x4.shuffle(first, second, 1, 3, 5, 7), 16);
  }
  const ones = i32x4.splat(-1);
  // Each turn undoes π4 to π1 with one half of the work key, the second half first.
  for (let turn = load<u32>(key, KEY_ROUNDS) * 2; turn > 0; turn--) {
    const half = key + <usize>((~turn & 1) << 4);
    const k1 = v128.load32_splat(half), k2 = v128.load32_splat(half, 4);
    const k3 = v128.load32_splat(half, 8), k4 = v128.load32_splat(half, 12);
    for (let at = start; at < end; at += 64) {
      v128.store(at, v128.xor(v128.load(at), Lanes.pi4(v128.load(at, 16), k4, ones)));
      v128.store(at, v128.xor(v128.load(at, 32), Lanes.pi4(v128.load(at, 48), k4, ones)), 32);
    }
    for (let at = start; at < end; at += 64) {
      v128.store(at, v128.xor(v128.load(at, 16), Lanes.pi3(v128.load(at), k2, k3, ones)), 16);
      v128.store(at, v128.xor(v128.load(at, 48), Lanes.pi3(v128.load(at, 32), k2, k3, ones)), 48);
    }
    for (let at = start; at < end; at += 64) {
      Lanes.undoPi2AndPi1(at, k1, ones);
      Lanes.undoPi2AndPi1(at + 32, k1, ones);
    }
  }
  for (let at = start; at < end; at += 32) {
    const left = Lanes.swapBytes(v128.load(at)), right = Lanes.swapBytes(v128.load(at, 16));
    v128.store(at, i32x4.shuffle(left, right, 0, 4, 1, 5));
    v128.store(at, i32x4.shuffle(left, right, 2, 6, 3, 7), 16);
  }
}

/** The OFB mask for the last 1 to 7 bytes: the encryption of `chain`, both in memory order. */
function tailMask(chain: u64, key: usize): u64 {
  let left = bswap<u32>(<u32>chain), right = bswap<u32>(<u32>(chain >> 32));
  const turns = load<u32>(key, KEY_ROUNDS) * 2;
  for (let turn: u32 = 0; turn < turns; turn++) {
    const half = key + <usize>((turn & 1) << 4);
    right ^= left;
    let y = right + load<u32>(half);
    let z = rotl<u32>(y, 1) + y - 1;
    left ^= rotl<u32>(z, 4) ^ z;
    y = left + load<u32>(half, 4);
    z = rotl<u32>(y, 2) + y + 1;
    const b = (rotl<u32>(z, 8) ^ z) + load<u32>(half, 8);
    const c = b + (b >> 31);
    right ^= rotl<u32>(c, 16) ^ (c | left);
    y = right + load<u32>(half, 12);
    left ^= rotl<u32>(y, 2) + y + 1;
  }
  return <u64>bswap<u32>(left) | (<u64>bswap<u32>(right) << 32);
}

/** Undoes the OFB tail, and the chaining of the whole blocks, whose deciphered copies lie at `blocks`. */
function finishPayload(payload: usize, length: usize, key: usize, blocks: usize): void {
  const cbcInit = load<u64>(key, KEY_CBC_INIT);
  let at = length & ~7;
  if (at < length) {
    let mask = tailMask(at > 0 ? load<u64>(payload + at - 8) : cbcInit, key);
    for (let byte = payload + at; byte < payload + length; byte++, mask >>= 8) {
      store<u8>(byte, load<u8>(byte) ^ <u8>mask);
    }
  }
  // From the back, so that each cipher block is still there when its successor needs it.
  while (at >= 24) {
    at -= 16;
    v128.store(payload + at, v128.xor(v128.load(blocks + at), v128.load(payload + at - 8)));
  }
  if (at == 16) store<u64>(payload, load<u64>(blocks, 8) ^ load<u64>(payload), 8);
  if (at > 0) store<u64>(payload, load<u64>(blocks) ^ cbcInit);
}

function emptyQueue(queue: usize, blocks: usize): void {
  const key = <usize>load<u32>(queue);
  const queueEnd = queue + <usize>load<u32>(queue, QUEUE_COUNT) * 4;
  if (queueEnd == queue) return;
  store<u32>(queue, 0, QUEUE_COUNT);
  let end = blocks;
  for (let entry = queue; entry < queueEnd; entry += 4) {
    const packet = <usize>load<u32>(entry, QUEUE_PACKETS);
    const offset = Lanes.payloadOffset(packet);
    const size: usize = (188 - offset) & ~7;
    for (let at: usize = 0; at < size; at += 32) {
      v128.store(end + at, v128.load(packet + offset + at));
      v128.store(end + at, v128.load(packet + offset + at, 16), 16);
    }
    end += size;
  }
  decryptBlocks(blocks, end, key);
  for (let entry = queue; entry < queueEnd; entry += 4) {
    const packet = <usize>load<u32>(entry, QUEUE_PACKETS);
    const offset = Lanes.payloadOffset(packet);
    finishPayload(packet + offset, 188 - offset, key, blocks);
    store<u8>(packet, load<u8>(packet, 3) & 0x3f, 3);
    blocks += (188 - offset) & ~7;
  }
}

export function descramble(jobs: usize, count: usize, keys: usize, scratch: usize): void {
  const blocks = scratch + QUEUES * QUEUE_SIZE;
  for (let job = jobs, end = jobs + count * JOB_SIZE; job < end; job += JOB_SIZE) {
    const keyIndex = <usize>load<u32>(job, 4);
    const key = keys + keyIndex * KEY_SIZE;
    if (load<u32>(key, KEY_ROUNDS) == 0) continue;
    const queue = scratch + (keyIndex % QUEUES) * QUEUE_SIZE;
    if (<usize>load<u32>(queue) != key || <usize>load<u32>(queue, QUEUE_COUNT) == QUEUE_LENGTH) emptyQueue(queue, blocks);
    const queued = load<u32>(queue, QUEUE_COUNT);
    store<u32>(queue, <u32>key);
    store<u32>(queue + <usize>queued * 4, load<u32>(job), QUEUE_PACKETS);
    store<u32>(queue, queued + 1, QUEUE_COUNT);
  }
  for (let queue = scratch; queue < blocks; queue += QUEUE_SIZE) emptyQueue(queue, blocks);
}
