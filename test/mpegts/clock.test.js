import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  ClockFollower,
  Clocks,
  MMTP_SCALE,
  StreamClock,
  secondsBetween,
  timeBetween,
  wrapped,
} from '../../src/mpegts/clock.js';
import { hex } from '../support/bytes.js';

const WRAP = 8_589_934_592;

describe('the arithmetic of time stamps', () => {
  it('goes across the wrap at 33 bits', () => {
    expect(wrapped(-1)).toBe(WRAP - 1);
    expect(timeBetween(WRAP - 10, 5)).toBe(15);
    expect(timeBetween(5, WRAP - 10)).toBe(-15);
    expect(secondsBetween(WRAP - 45_000, 45_000)).toBe(1);
  });

  it('goes across the wrap of an MMTP time stamp', () => {
    expect(secondsBetween(0xffff_8000, 0x0001_0000, MMTP_SCALE)).toBe(1.5);
  });
});

describe('a clock', () => {
  it('counts steps of up to a second from any start, and takes all others for jumps', () =>
    fc.assert(
      fc.property(
        fc.oneof(fc.integer({ min: 0, max: WRAP - 1 }), fc.constant(WRAP - 100_000)),
        fc.array(fc.oneof(fc.nat(90_000), fc.constantFrom(90_000, 90_001, -1, -900_000))),
        (start, steps) => {
          const clock = new ClockFollower();
          expect(clock.feed(start)).toBe(true);
          let ticks = start;
          let counted = 0;
          for (const step of steps) {
            const follows = step >= 0 && step <= 90_000;
            ticks = (ticks + step + WRAP) % WRAP;
            expect(clock.feed(ticks)).toBe(follows);
            if (follows) counted += step;
          }
          expect(clock.seconds).toBeCloseTo(counted / 90_000, 9);
        },
      ),
    ));

  it('is one of several, of which the furthest gives the time', () => {
    const clocks = new Clocks();
    clocks.feed(1, 0, 10);
    clocks.feed(2, 5_000_000, 11);
    clocks.feed(1, 45_000, 12);
    expect(clocks.feed(2, 5_009_000, 13)).toBeUndefined();
    expect(clocks.seconds).toBe(0.5);
    expect(clocks.feed(2, 0, 14)).toBe(13);
    clocks.feed(2, 22_500, 15);
    expect(clocks.seconds).toBe(0.75);
  });
});

describe("a stream's clock", () => {
  const withPcr = (base) => hex(`47 0100 20 B7 10 ${base} 7E00`);

  it('follows the first PID that has a PCR', () => {
    const clock = new StreamClock();
    clock.feed(withPcr('00000000'), 0, 0x100);
    const start = clock.seconds;
    clock.feed(withPcr('00001000'), 0, 0x200);
    clock.feed(withPcr('000057E4'), 0, 0x100);
    expect(clock.seconds - start).toBeCloseTo(0.5, 9);
  });

  it('counts packets at 17 Mbit/s where there is none', () => {
    const clock = new StreamClock();
    const packet = hex('47 1FFF 10');
    for (let count = 0; count < 11_303; count++) clock.feed(packet, 0, 0x1fff);
    expect(clock.seconds).toBeCloseTo(1, 3);
  });
});
