/** Recordings as rain, a full disk and `cat` leave them. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Broadcast, ONE, TWO, descramble, opaqueCard, unopened } from '../support/broadcast.js';
import { digest, isScrambled, packetsOf } from '../support/bytes.js';
import { joinFitted, openedByLastEcm, withLoss } from '../support/packet-loss.js';

/** Three packets of tables and four pictures of nine. */
const BEAT = 39;
const PERIOD = 10 * BEAT;
const record = (seed, services, options) => new Broadcast(seed).onAir(services, 0, 6, options).packets;
const [MONDAY, TUESDAY] = ['monday', 'tuesday'].map((seed) => record(seed, [ONE]));
const BOTH = record('both', [ONE, TWO]);

const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);
const placesLeft = async (packets, options) =>
  (await unopened(packets, options)).map((packet) => packets.indexOf(packet));

describe('lost packets', () => {
  it.each([0.01, 0.1, 0.3])('leave nothing scrambled that the last ECM would open, at a rate of %f', (rate) =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom(MONDAY, BOTH),
        fc.nat(800),
        fc.nat(600),
        fc.nat(),
        async (packets, head, tail, seed) => {
          const damaged = withLoss(packets.slice(head, packets.length - tail), rate, seed);
          const left = new Set(await unopened(damaged, { threads: 0 }));
          expect(openedByLastEcm(damaged).filter((packet) => left.has(packet))).toEqual([]);
        },
      ),
      { numRuns: fc.readConfigureGlobal().numRuns / 4 },
    ),
  );

  it('may take two whole key periods with them, so that the parity does not change', async () => {
    expect(await unopened(MONDAY.toSpliced(PERIOD + 100, 2 * PERIOD + 3))).toEqual([]);
  });
});

describe('a join at which the parity, every counter and the clock fit', () => {
  const joinedAt = (at) => joinFitted(MONDAY.slice(0, at), TUESDAY.slice(at));

  it('leaves scrambled only what lies between the PES starts on its two sides', async () => {
    const picture = 2 * PERIOD + 2 * BEAT + 3 + 9;
    const packets = joinedAt(picture + 4);
    expect(await placesLeft(packets)).toEqual(range(picture + 1, picture + 9));
  });

  it('makes no garbage wherever in a key period it lies', async () => {
    for (let at = PERIOD; at < 2 * PERIOD + BEAT; at += 5)
      expect((await unopened(joinedAt(at), { threads: 0 })).length).toBeLessThan(BEAT / 2);
  });

  it('shows by its ECMs alone in a stream without PES starts', async () => {
    const [first, second] = ['a', 'b'].map((seed) => new Broadcast(seed).periods([ONE], 0, 4).packets);
    const packets = joinFitted(first.slice(0, 48), second.slice(48));
    expect(await placesLeft(packets, { everyEcm: true })).toEqual(range(47, 55));
  });

  it('opens a piece of another recording no more than its own ECM does', async () => {
    const piece = TUESDAY.slice(PERIOD + 3, PERIOD + BEAT);
    const packets = joinFitted(joinFitted(MONDAY.slice(0, PERIOD + 3), piece), MONDAY.slice(PERIOD + BEAT));
    expect(await placesLeft(packets)).toEqual(range(PERIOD + 3, PERIOD + BEAT));
  });
});

describe('any mixture of loss, bursts, repeats, cuts and joins', () => {
  const recordings = [
    [MONDAY, TUESDAY, record('late', [ONE], { clockAhead: 3600 })],
    [BOTH, record('both again', [ONE, TWO]), record('other', [TWO])],
  ].flat();
  /** Pieces of one recording make bursts and repeats. Each is long enough to hold a PES start after the loss. */
  const piece = fc.record({
    recording: fc.option(fc.nat(recordings.length - 1), { freq: 2 }),
    shift: fc.oneof(fc.integer({ min: -40, max: 40 }), fc.integer({ min: -1200, max: 1200 })),
    length: fc.integer({ min: 200, max: 700 }),
    isFitted: fc.boolean(),
    /** The bytes of a packet that was cut short behind it. */
    stub: fc.oneof(fc.constant(0), fc.integer({ min: 1, max: 187 })),
  });
  const scenario = fc.record({
    pieces: fc.array(piece, { minLength: 1, maxLength: 5 }),
    rate: fc.constantFrom(0, 0, 0.01, 0.1, 0.3),
    seed: fc.nat(),
    doubled: fc.array(fc.nat(2000), { maxLength: 5 }),
    firstByte: fc.nat(187),
  });
  const circumstances = fc.record({
    chunkSizes: fc.array(fc.integer({ min: 100, max: 100_000 }), { minLength: 1, maxLength: 3 }),
    threads: fc.constantFrom(0, 0, 0, 1, 3),
    everyEcm: fc.boolean(),
    cardTurns: fc.nat(30),
  });

  function assemble({ pieces, rate, seed, doubled }) {
    let packets = [];
    let source = MONDAY;
    let next = 0;
    for (const { recording, shift, length, isFitted, stub } of pieces) {
      source = recordings[recording] ?? source;
      const start = Math.abs(next + shift) % (source.length - length);
      next = start + length;
      const taken = source.slice(start, next);
      taken.push({ ...taken.pop(), stub: source.at(next % source.length).scrambled.subarray(0, stub) });
      packets = isFitted ? joinFitted(packets, taken) : [...packets, ...taken];
    }
    return withLoss(packets, rate, seed).flatMap((packet, index) =>
      doubled.includes(index) ? [packet, packet] : packet,
    );
  }

  /** Found by longer runs. A piece is its recording, shift, length, fit and stub. */
  const examples = [
    [0.01, 0, 1, [3, -4, 200, false, 1], [0, 0, 200, false, 0]],
    [0.3, 65220718, 0, [3, 242, 265, false, 0], [null, 29, 200, false, 0], [0, 0, 200, false, 1]],
    [0, 0, 0, [0, -822, 700, false, 0], [null, 1, 223, true, 0], [null, 1061, 696, false, 1]],
    [0.1, 166207495, 0, [0, -681, 556, false, 0], [null, -465, 200, false, 0], [null, 0, 200, false, 0]],
    [0.3, 440428291, 0, [0, -1190, 250, false, 3], [3, 27, 200, false, 0], [0, 0, 200, false, 1]],
    [0, 0, 0, [3, -21, 388, false, 1], [0, -803, 200, true, 0]],
    [0.01, 69947730, 0, [0, 0, 202, false, 1], [1, -16, 200, true, 1], [null, 0, 200, false, 0]],
    [0.01, 69947730, 0, [0, 0, 202, false, 1], [1, 0, 200, false, 1], [null, 0, 200, false, 0]],
  ].map(([rate, seed, firstByte, ...rows]) => {
    const pieces = rows.map(([recording, shift, length, isFitted, stub]) => ({
      recording,
      shift,
      length,
      isFitted,
      stub,
    }));
    return [
      { pieces, rate, seed, firstByte, doubled: [] },
      { chunkSizes: [100], everyEcm: true, cardTurns: 0 },
    ];
  });

  it('marks no wrong packet as clear, and gives one output for any chunk size, thread count and card speed', async () => {
    const share = { opened: 0, media: 0 };
    await fc.assert(
      fc.asyncProperty(scenario, circumstances, async (damage, { cardTurns, ...options }) => {
        const packets = assemble(damage);
        const pieces = packets.flatMap(({ scrambled, stub }) => (stub ? [scrambled, stub] : scrambled));
        const input = Buffer.concat(pieces).subarray(damage.firstByte);
        const wait = async () => {
          for (let turn = 0; turn < cardTurns; turn++) await nextTurn();
        };
        const plain = await descramble(input, { threads: 0 });
        const varied = await descramble(input, { ...options, card: opaqueCard({ wait }) });
        const right = new Set(packets.map(({ clear }) => clear.toString('latin1')));
        const wrong = packetsOf(plain.output).findIndex(
          (packet) =>
            !isScrambled(packet) && !right.has(packet.toString('latin1')) && !input.includes(packet),
        );
        expect(wrong, 'the index of a garbled packet').toBe(-1);
        expect(digest(varied.output)).toBe(digest(plain.output));
        share.opened += plain.report.descrambled;
        share.media += packets.filter(({ kind }) => kind === 'media').length;
      }),
      { examples },
    );
    expect(share.opened / share.media).toBeGreaterThan(0.95);
  });
});
