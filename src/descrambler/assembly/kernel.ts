// The MULTI2 kernel, in AssemblyScript. ../multi2.ts is the readable version, and ../kernel.ts describes
// the memory that this works on. Threads share that memory, so there is no static data and no allocation.
//
// A vector holds the left or the right words of four blocks. CBC decryption has no chain between blocks,
// so the 23 blocks of a payload run as six vectors side by side, which hides each instruction's latency.

const KEY_SIZE: usize = 48;
const KEY_CBC_INIT: usize = 32;
const KEY_ROUNDS: usize = 40;
const JOB_SIZE: usize = 8;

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

  @inline static swapBytes(words: v128): v128 {
    return i8x16.swizzle(words, i8x16(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12));
  }

  @inline static loadLeft(blocks: usize): v128 {
    return Lanes.swapBytes(i32x4.shuffle(v128.load(blocks), v128.load(blocks, 16), 0, 2, 4, 6));
  }

  @inline static loadRight(blocks: usize): v128 {
    return Lanes.swapBytes(i32x4.shuffle(v128.load(blocks), v128.load(blocks, 16), 1, 3, 5, 7));
  }

  @inline static store(blocks: usize, left: v128, right: v128): void {
    v128.store(blocks, Lanes.swapBytes(i32x4.shuffle(left, right, 0, 4, 1, 5)));
    v128.store(blocks, Lanes.swapBytes(i32x4.shuffle(left, right, 2, 6, 3, 7)), 16);
  }
}

/** Deciphers the 24 blocks at `from` into `to`. Blocks past the payload are computed and never used. */
function decryptBlocks(from: usize, to: usize, key: usize): void {
  let l0 = Lanes.loadLeft(from), r0 = Lanes.loadRight(from);
  let l1 = Lanes.loadLeft(from + 32), r1 = Lanes.loadRight(from + 32);
  let l2 = Lanes.loadLeft(from + 64), r2 = Lanes.loadRight(from + 64);
  let l3 = Lanes.loadLeft(from + 96), r3 = Lanes.loadRight(from + 96);
  let l4 = Lanes.loadLeft(from + 128), r4 = Lanes.loadRight(from + 128);
  let l5 = Lanes.loadLeft(from + 160), r5 = Lanes.loadRight(from + 160);
  const ones = i32x4.splat(-1);
  // Each turn undoes π4 to π1 with one half of the work key, the second half first.
  for (let turn = load<u32>(key, KEY_ROUNDS) * 2; turn > 0; turn--) {
    const half = key + <usize>((~turn & 1) << 4);
    const k4 = v128.load32_splat(half, 12);
    l0 = v128.xor(l0, Lanes.pi4(r0, k4, ones));
    l1 = v128.xor(l1, Lanes.pi4(r1, k4, ones));
    l2 = v128.xor(l2, Lanes.pi4(r2, k4, ones));
    l3 = v128.xor(l3, Lanes.pi4(r3, k4, ones));
    l4 = v128.xor(l4, Lanes.pi4(r4, k4, ones));
    l5 = v128.xor(l5, Lanes.pi4(r5, k4, ones));
    const k2 = v128.load32_splat(half, 4), k3 = v128.load32_splat(half, 8);
    r0 = v128.xor(r0, Lanes.pi3(l0, k2, k3, ones));
    r1 = v128.xor(r1, Lanes.pi3(l1, k2, k3, ones));
    r2 = v128.xor(r2, Lanes.pi3(l2, k2, k3, ones));
    r3 = v128.xor(r3, Lanes.pi3(l3, k2, k3, ones));
    r4 = v128.xor(r4, Lanes.pi3(l4, k2, k3, ones));
    r5 = v128.xor(r5, Lanes.pi3(l5, k2, k3, ones));
    const k1 = v128.load32_splat(half);
    l0 = v128.xor(l0, Lanes.pi2(r0, k1, ones));
    l1 = v128.xor(l1, Lanes.pi2(r1, k1, ones));
    l2 = v128.xor(l2, Lanes.pi2(r2, k1, ones));
    l3 = v128.xor(l3, Lanes.pi2(r3, k1, ones));
    l4 = v128.xor(l4, Lanes.pi2(r4, k1, ones));
    l5 = v128.xor(l5, Lanes.pi2(r5, k1, ones));
    r0 = v128.xor(r0, l0);
    r1 = v128.xor(r1, l1);
    r2 = v128.xor(r2, l2);
    r3 = v128.xor(r3, l3);
    r4 = v128.xor(r4, l4);
    r5 = v128.xor(r5, l5);
  }
  Lanes.store(to, l0, r0);
  Lanes.store(to + 32, l1, r1);
  Lanes.store(to + 64, l2, r2);
  Lanes.store(to + 96, l3, r3);
  Lanes.store(to + 128, l4, r4);
  Lanes.store(to + 160, l5, r5);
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

function descramblePayload(payload: usize, length: usize, key: usize, scratch: usize): void {
  const cbcInit = load<u64>(key, KEY_CBC_INIT);
  let at = length & ~7;
  if (at < length) {
    let mask = tailMask(at > 0 ? load<u64>(payload + at - 8) : cbcInit, key);
    for (let byte = payload + at; byte < payload + length; byte++, mask >>= 8) {
      store<u8>(byte, load<u8>(byte) ^ <u8>mask);
    }
  }
  if (at == 0) return;
  decryptBlocks(payload, scratch, key);
  // From the back, so that each cipher block is still there when its successor needs it.
  while (at >= 24) {
    at -= 16;
    v128.store(payload + at, v128.xor(v128.load(scratch + at), v128.load(payload + at - 8)));
  }
  if (at == 16) store<u64>(payload, load<u64>(scratch, 8) ^ load<u64>(payload), 8);
  store<u64>(payload, load<u64>(scratch) ^ cbcInit);
}

export function descramble(jobs: usize, count: usize, keys: usize, scratch: usize): void {
  for (let job = jobs, end = jobs + count * JOB_SIZE; job < end; job += JOB_SIZE) {
    const key = keys + <usize>load<u32>(job, 4) * KEY_SIZE;
    if (load<u32>(key, KEY_ROUNDS) == 0) continue;
    const packet = <usize>load<u32>(job);
    const flags = load<u8>(packet, 3);
    store<u8>(packet, flags & 0x3f, 3);
    const offset: usize = flags & 0x20 ? 5 + <usize>load<u8>(packet, 4) : 4;
    if (flags & 0x10 && offset < 188) descramblePayload(packet + offset, 188 - offset, key, scratch);
  }
}
