import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { FramingLoop, LEADING_JUNK_LIMIT } from '../../src/io/framing-loop.js';
import { chunked, hex } from '../support/bytes.js';

const PACKETS = Buffer.concat(
  Array.from({ length: 40 }, (_, index) =>
    Buffer.concat([Buffer.of(0x47, 0x01, 0x00, 0x10 | (index & 15)), Buffer.alloc(184, index)]),
  ),
);

describe('the framing loop', () => {
  it('gives each packet at its position in the input, for any chunks and steps in reused memory', () =>
    fc.assert(
      fc.property(
        fc.array(fc.integer({ min: 1, max: 3000 }), { minLength: 1 }),
        fc.integer({ min: 50, max: 4000 }),
        (sizes, stepSize) => {
          const input = Buffer.concat([hex('01 02 03'), PACKETS, hex('47 01 00 18 AA')]);
          const memory = Buffer.alloc(8192);
          const loop = new FramingLoop();
          const runs = [];
          const onRun = (start, end) => {
            expect(loop.origin + start).toBe(3 + Buffer.concat(runs).length);
            runs.push(Buffer.from(memory.subarray(start, end)));
          };
          for (const chunk of chunked(input, sizes)) {
            loop.moveTo(memory, 4096);
            loop.fill(chunk.copy(memory, 4096));
            loop.frame('more', onRun, { size: stepSize, onDone() {} });
          }
          loop.frame('end', onRun);
          expect(Buffer.concat(runs).equals(PACKETS)).toBe(true);
          expect(loop.framer).toMatchObject({ packetSize: 188, junkBytes: 3, cutOffBytes: 5 });
        },
      ),
    ));

  /** Returns the state of the input in which it is refused. */
  function refusalOf(refusal, junkBytes) {
    const loop = new FramingLoop(refusal);
    const memory = Buffer.alloc(2 << 20);
    let state = 'more';
    try {
      while (loop.bytesRead < junkBytes) {
        loop.moveTo(memory, 1 << 20);
        loop.fill(Math.min(1 << 20, junkBytes - loop.bytesRead));
        loop.frame(state, expect.unreachable);
      }
      state = 'end';
      loop.frame(state, expect.unreachable);
      return 'accepted';
    } catch (error) {
      return `${state}: ${error.detail.code}`;
    }
  }

  it.each([
    ['early', 0, 'end: inputEmpty'],
    ['early', LEADING_JUNK_LIMIT, 'end: notAStream'],
    ['early', LEADING_JUNK_LIMIT + 1, 'more: notAStream'],
    ['atEnd', LEADING_JUNK_LIMIT + 1, 'end: notAStream'],
    ['never', 1000, 'accepted'],
  ])('with the refusal "%s" and %i bytes of junk gives "%s"', (refusal, junkBytes, expected) => {
    expect(refusalOf(refusal, junkBytes)).toBe(expected);
  });
});
