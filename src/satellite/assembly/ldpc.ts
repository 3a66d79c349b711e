// The LDPC decoder, in AssemblyScript. test/satellite/ldpc-readable.js is the readable version, and
// ../codes/ldpc-layout.ts lays out the memory. Threads share it, so there is no static data and no allocation.
//
// A vector holds 16-bit beliefs or messages of eight checks of one layer. For each vector of beliefs that a step reads,
// the plan has two 16-bit indices: its own, and that of a copy that has to be kept equal, or else its own again.

const VECTORS_OF_A_LAYER: usize = 47;
const GROUP_BITS: usize = 374;
const GROUP_SIZE: usize = 800;
const LOUDEST_MESSAGE: i16 = 960;
/** In the scratch memory, what each bit says comes first, and then how sure the bits before it are together. */
const PARTIALS = 512;

class Check {
  @inline static sureOfSum(a: v128, b: v128, reach: v128, half: v128): v128 {
    const least = i16x8.min_s(a, b);
    const near = i16x8.sub_sat_u(reach, i16x8.sub(i16x8.max_s(a, b), least));
    const far = i16x8.sub_sat_u(reach, i16x8.add(a, b));
    const squares = i16x8.mul(i16x8.sub(near, far), i16x8.add(near, far));
    return i16x8.sub(least, i16x8.shr_u(i16x8.add(squares, half), 9));
  }

  @inline static scaled(size: v128): v128 {
    return i16x8.sub(i16x8.sub(size, i16x8.shr_u(size, 3)), i16x8.shr_u(size, 4));
  }

  /** The last vector of a layer has two lanes too many. They send nothing. */
  @inline static limitOf(vector: usize): v128 {
    const limit = i16x8.splat(LOUDEST_MESSAGE);
    return vector == VECTORS_OF_A_LAYER - 1 ? i32x4.replace_lane(limit, 3, 0) : limit;
  }

  @inline static belief(plan: usize, beliefs: usize): v128 {
    return v128.load(beliefs + 2 * <usize>load<u16>(plan));
  }

  /** The belief is read again, since two edges of a step may share bits. */
  @inline static send(plan: usize, beliefs: usize, messageAt: usize, size: v128, signs: v128, isFirst: bool): void {
    const negative = i16x8.shr_s(signs, 15);
    const message = i16x8.sub(v128.xor(size, negative), negative);
    const at = beliefs + 2 * <usize>load<u16>(plan);
    const belief = i16x8.add(isFirst ? v128.load(at) : i16x8.sub(v128.load(at), v128.load(messageAt)), message);
    v128.store(messageAt, message);
    v128.store(at, belief);
    v128.store(beliefs + 2 * <usize>load<u16>(plan, 2), belief);
  }

  @inline static minSum(plan: usize, layers: usize, degree: usize, beliefs: usize, messages: usize, scratch: usize, isFirst: bool): void {
    const end = scratch + 16 * degree;
    for (let layer: usize = 0; layer < layers; layer++) {
      for (let vector: usize = 0; vector < VECTORS_OF_A_LAYER; vector++) {
        let least = i16x8.splat(0x7fff);
        let second = least;
        let signs = i16x8.splat(0);
        let step = plan;
        let message = messages;
        let edge = scratch;
        do {
          const heard = isFirst ? Check.belief(step, beliefs) : i16x8.sub(Check.belief(step, beliefs), v128.load(message));
          const size = i16x8.abs(heard);
          v128.store(edge, heard);
          signs = v128.xor(signs, heard);
          second = i16x8.min_s(second, i16x8.max_s(least, size));
          least = i16x8.min_s(least, size);
          step += 4;
          message += 16;
        } while ((edge += 16) < end);
        const limit = Check.limitOf(vector);
        const usual = i16x8.min_s(Check.scaled(least), limit);
        const more = i16x8.sub(i16x8.min_s(Check.scaled(second), limit), usual);
        edge = scratch;
        do {
          const heard = v128.load(edge);
          const size = i16x8.add(usual, v128.and(more, i16x8.eq(i16x8.abs(heard), least)));
          Check.send(plan, beliefs, messages, size, v128.xor(signs, heard), isFirst);
          plan += 4;
          messages += 16;
        } while ((edge += 16) < end);
      }
    }
  }
}

/** Takes the old messages for 0, without reading them. */
export function iterateFirst(plan: usize, layers: usize, degree: usize, beliefs: usize, messages: usize, scratch: usize): void {
  Check.minSum(plan, layers, degree, beliefs, messages, scratch, true);
}

export function iterateQuickly(plan: usize, layers: usize, degree: usize, beliefs: usize, messages: usize, scratch: usize): void {
  Check.minSum(plan, layers, degree, beliefs, messages, scratch, false);
}

export function iterateExactly(plan: usize, layers: usize, degree: usize, beliefs: usize, messages: usize, scratch: usize): void {
  const reach = i16x8.splat(105);
  const half = i16x8.splat(256);
  for (let layer: usize = 0; layer < layers; layer++) {
    for (let vector: usize = 0; vector < VECTORS_OF_A_LAYER; vector++) {
      let before = i16x8.splat(0x7fff);
      let after = before;
      let signs = i16x8.splat(0);
      for (let edge: usize = 0; edge < degree; edge++) {
        const belief = Check.belief(plan + 4 * edge, beliefs);
        const heard = i16x8.sub(belief, v128.load(messages + 16 * edge));
        v128.store(scratch + 16 * edge, heard);
        v128.store(scratch + 16 * edge, before, PARTIALS);
        signs = v128.xor(signs, heard);
        before = Check.sureOfSum(before, i16x8.abs(heard), reach, half);
      }
      const limit = Check.limitOf(vector);
      for (let edge = degree; edge-- > 0;) {
        const heard = v128.load(scratch + 16 * edge);
        const size = i16x8.min_s(Check.sureOfSum(v128.load(scratch + 16 * edge, PARTIALS), after, reach, half), limit);
        after = Check.sureOfSum(after, i16x8.abs(heard), reach, half);
        Check.send(plan + 4 * edge, beliefs, messages + 16 * edge, size, v128.xor(signs, heard), false);
      }
      plan += 4 * degree;
      messages += 16 * degree;
    }
  }
}

/** How many checks fail. It stops at `enough`. */
export function countFailures(plan: usize, layers: usize, degree: usize, beliefs: usize, enough: i32): i32 {
  let count = 0;
  for (let layer: usize = 0; layer < layers && count < enough; layer++) {
    for (let vector: usize = 0; vector < VECTORS_OF_A_LAYER; vector++) {
      let signs = i16x8.splat(0);
      for (const end = plan + 4 * degree; plan < end; plan += 4)
        signs = v128.xor(signs, Check.belief(plan, beliefs));
      count += popcnt(i16x8.bitmask(signs) & (vector == VECTORS_OF_A_LAYER - 1 ? 0x3f : 0xff));
    }
  }
  return count;
}

/** Far faster than memory.fill, which goes byte by byte in shared memory. `size` is a multiple of 16. */
export function clear(at: usize, size: usize): void {
  const zero = i16x8.splat(0);
  for (const end = at + size; at < end; at += 16) v128.store(at, zero);
}

/** Repeats the first bits of each group behind its last, so that a vector can run over the end. */
export function wrapGroups(first: usize, groups: usize): void {
  for (; groups > 0; groups--, first += GROUP_SIZE) v128.store(first, v128.load(first), 2 * GROUP_BITS);
}

/** Packs the likelier value of each bit into bytes, high bit first. */
export function decide(first: usize, groups: usize, out: usize): void {
  let pending: u32 = 0;
  let count: u32 = 0;
  for (; groups > 0; groups--, first += GROUP_SIZE) {
    for (let bit: usize = 0; bit < GROUP_BITS; bit += 16) {
      const tops = i8x16.shuffle(v128.load(first + 2 * bit), v128.load(first + 2 * bit, 16), 31, 29, 27, 25, 23, 21, 19, 17, 15, 13, 11, 9, 7, 5, 3, 1);
      const taken = <u32>min(16, GROUP_BITS - bit);
      pending = (pending << taken) | (<u32>i8x16.bitmask(tops) >> (16 - taken));
      count += taken;
      if (count < 16) continue;
      count -= 16;
      store<u8>(out, pending >> (count + 8));
      store<u8>(out, pending >> count, 1);
      out += 2;
    }
  }
  pending <<= 16 - count;
  store<u8>(out, pending >> 8);
  store<u8>(out, pending, 1);
}
