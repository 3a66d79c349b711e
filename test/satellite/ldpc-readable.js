/**
 * One iteration of the LDPC decoder, written to be read. src/satellite/assembly/ldpc.ts is the fast one, and gives the same numbers.
 *
 * A belief is 32 × ln(P(0) / P(1)). Each check tells each of its bits what the other bits say of it, and that message
 * replaces the check's earlier one in the bit's belief at once (layered decoding).
 */
import { GROUP_BITS } from '../../src/satellite/modes.js';
import { CERTAIN, layersOf } from '../../src/satellite/codes/ldpc.js';

const LOUDEST_MESSAGE = 960;
/** The kernel's lanes: so many checks read their bits before any of them writes. */
const ROWS_AT_ONCE = 8;

/** ln(1 + e^−x), in 512ths of a belief's unit, by a parabola that ends at x = 3.3. */
const correction = (x) => Math.max(0, 105 - x) ** 2;

/** How sure the sum of two bits is. */
const sureOfSum = (a, b) => Math.min(a, b) - ((correction(Math.abs(a - b)) - correction(a + b) + 256) >> 9);

/** What one check tells each of its bits, from what they have told it. */
function messagesFrom(heard, isExact) {
  const both = isExact ? sureOfSum : Math.min;
  const before = [0x7fff];
  const after = [0x7fff];
  for (let count = 0; count < heard.length - 1; count++) {
    before.push(both(before[count], Math.abs(heard[count])));
    after.push(both(after[count], Math.abs(heard[heard.length - 1 - count])));
  }
  const isOdd = heard.filter((belief) => belief < 0).length % 2 === 1;
  return heard.map((belief, index) => {
    const others = both(before[index], after[heard.length - 1 - index]);
    // The quick rule, min-sum, takes 13/16 of the least sure bit.
    const size = Math.min(isExact ? others : others - (others >> 3) - (others >> 4), LOUDEST_MESSAGE);
    return isOdd === belief < 0 ? size : -size;
  });
}

export class ReadableDecoder {
  /** In the codeword's order. One more follows, for the parity bit before the first, which is 0. */
  beliefs;
  steps = [];

  constructor(channel, rate) {
    this.beliefs = Int16Array.of(...channel, CERTAIN);
    const layers = layersOf(rate);
    for (const [layer, edges] of layers.entries())
      for (let row = 0; row < GROUP_BITS; row++) {
        const parity = rate * GROUP_BITS + row * layers.length + layer;
        const bits = edges.map(
          ({ group, shift }) => group * GROUP_BITS + ((row + GROUP_BITS - shift) % GROUP_BITS),
        );
        bits.push(parity, row + layer === 0 ? channel.length : parity - 1);
        if (row % ROWS_AT_ONCE === 0) this.steps.push([]);
        this.steps.at(-1)?.push({ bits, messages: bits.map(() => 0) });
      }
  }

  iterate(isExact) {
    const { beliefs } = this;
    for (const checks of this.steps) {
      const sent = checks.map(({ bits, messages }) =>
        messagesFrom(
          bits.map((bit, index) => beliefs[bit] - messages[index]),
          isExact,
        ),
      );
      checks.forEach((check, row) => {
        check.bits.forEach((bit, index) => (beliefs[bit] += sent[row][index] - check.messages[index]));
        check.messages = sent[row];
      });
    }
  }
}
