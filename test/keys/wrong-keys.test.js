/** Cards that say 0800 and give keys that do not open the stream. `leftScrambled` fails on any garbled packet. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { allCards, createDescrambleStream } from '../../src/index.js';
import {
  Broadcast,
  ONE,
  TWO,
  descramble,
  keysOfEcm,
  leftScrambled,
  opaqueCard,
  readerOf,
  scrambledOf,
  unopened,
} from '../support/broadcast.js';
import { digest, noise } from '../support/bytes.js';
import { atEnd } from '../support/clean-up.js';
import { fakeClock } from '../support/fake-clock.js';
import { withLoss } from '../support/packet-loss.js';

const { packets } = new Broadcast('wrong keys').onAir([ONE], 0, 10);
const BEAT = packets.length / 100;
const mediaOf = (list) => list.filter(({ kind }) => kind === 'media');
const periodsOf = (list) => [...new Set(list.map(({ period }) => period))];

const inverted = (key) => key.map((byte) => ~byte);
/** The ways in which keys are wrong: by one rule, so that neighbouring ECMs still agree, or each in its own way. */
const SPOILERS = {
  'by one rule': ({ odd, even }) => ({ odd: inverted(odd), even: inverted(even) }),
  'at random': ({ period }) => ({ odd: noise(`odd ${period}`, 8), even: noise(`even ${period}`, 8) }),
};
const wrongCard = (spoil, isWrong = () => true, options = {}) =>
  opaqueCard({ keysFor: (ecm) => (isWrong(ecm) ? spoil(ecm) : ecm), ...options });
const inThreeEcms = ({ period }) => period >= 3 && period <= 5;

/** Plays `packets` at a broadcast's pace. Gives those left scrambled, and the most packets that were ever held. */
async function live(options) {
  const clock = fakeClock();
  const chunks = [];
  const stream = createDescrambleStream({ clock, live: true, threads: 0, ...options });
  atEnd(() => stream.destroy());
  stream.on('data', (chunk) => chunks.push(chunk));
  let mostHeld = 0;
  for (let at = 0; at < packets.length; at += 3) {
    stream.write(scrambledOf(packets.slice(at, at + 3)));
    await clock.advance(600 / BEAT);
    mostHeld = Math.max(mostHeld, at + 3 - Buffer.concat(chunks).length / 188);
  }
  await clock.run(new Promise((resolve) => stream.end().on('end', resolve)));
  return { left: leftScrambled(packets, Buffer.concat(chunks)), mostHeld, report: stream.report() };
}

describe.each(Object.entries(SPOILERS))('keys that are wrong %s', (_, spoil) => {
  it.each([false, true])('open nothing, and are named, with everyEcm %s', async (everyEcm) => {
    const { output, report } = await descramble(scrambledOf(packets), { card: wrongCard(spoil), everyEcm });
    expect(digest(output)).toBe(digest(scrambledOf(packets)));
    expect(report.reasons).toEqual({ wrongKey: mediaOf(packets).length });
  });

  it('open nothing of a recording that starts and ends anywhere, and has losses', () =>
    fc.assert(
      fc.asyncProperty(
        fc.nat(1500),
        fc.integer({ min: 3 * BEAT, max: 1500 }),
        fc.constantFrom(0, 0, 0.01, 0.1, 0.3),
        fc.nat(),
        async (start, length, rate, seed) => {
          const input = scrambledOf(withLoss(packets.slice(start, start + length), rate, seed));
          const { report } = await descramble(input, { card: wrongCard(spoil), threads: 0 });
          expect(report.descrambled).toBe(0);
        },
      ),
    ));

  it.each([false, true])('in three ECMs cost only their time, with everyEcm %s', async (everyEcm) => {
    const card = wrongCard(spoil, inThreeEcms);
    const { output, report } = await descramble(scrambledOf(packets), { card, everyEcm });
    const left = leftScrambled(packets, output);
    expect(periodsOf(left)).toEqual([3, 4, 5, 6]);
    expect(report.reasons).toEqual({ wrongKey: left.length });
  });

  it('in any ECMs make no garbage, and one output for any chunk size and card speed', () =>
    fc.assert(
      fc.asyncProperty(
        fc.uniqueArray(fc.integer({ min: -1, max: 9 })),
        fc.constantFrom('odd', 'even', 'both'),
        fc.integer({ min: 100, max: 100_000 }),
        fc.nat(30),
        fc.boolean(),
        async (periods, which, chunkSize, turns, everyEcm) => {
          const spoilSome = (ecm) => (which === 'both' ? spoil(ecm) : { ...ecm, [which]: spoil(ecm)[which] });
          const run = (wait, chunkSizes) => {
            const card = wrongCard(spoilSome, ({ period }) => periods.includes(period), { wait });
            return descramble(scrambledOf(packets), { card, chunkSizes, everyEcm, threads: 0 });
          };
          const slowly = async () => {
            for (let turn = 0; turn < turns; turn++) await nextTurn();
          };
          const { output } = await run();
          leftScrambled(packets, output);
          expect(digest((await run(slowly, [chunkSize])).output)).toBe(digest(output));
        },
      ),
      { numRuns: fc.readConfigureGlobal().numRuns / 2 },
    ));

  it('open nothing of live input, and do not hold it up', async () => {
    const { left, mostHeld, report } = await live({ card: wrongCard(spoil) });
    expect(report.reasons).toEqual({ wrongKey: mediaOf(packets).length });
    expect(left.length).toBe(mediaOf(packets).length);
    expect(mostHeld).toBeLessThan(BEAT);
  });

  it('in three ECMs of live input cost only their time', async () => {
    expect(periodsOf((await live({ card: wrongCard(spoil, inThreeEcms) })).left)).toEqual([3, 4, 5, 6]);
  });

  it.each([0, 1])('from card %i of two are replaced by those of the other', async (slot) => {
    const cards = [opaqueCard()].toSpliced(slot, 0, wrongCard(spoil));
    const notices = [];
    const options = { keys: allCards(readerOf(cards)), onNotice: (notice) => notices.push(notice) };
    expect(await unopened(packets, options)).toEqual([]);
    expect(notices).toEqual([
      `The card in "slot ${slot}" gives keys that do not open the stream, so the other cards are asked first. Ask its operator about it.`,
    ]);
  });

  it('from one card of two cost live input nothing, and that card is not asked again', async () => {
    const cards = [wrongCard(spoil), opaqueCard()];
    expect((await live({ keys: allCards(readerOf(cards)) })).left).toEqual([]);
    expect(cards[0].ecms.length).toBe(1);
  });

  it('from every card open nothing', async () => {
    const keys = allCards(readerOf([wrongCard(spoil), wrongCard(SPOILERS['at random'])]));
    const { report } = await descramble(scrambledOf(packets), { keys });
    expect(report.reasons).toEqual({ wrongKey: mediaOf(packets).length });
  });
});

describe('wrong keys', () => {
  it('are also what the wrong number of rounds gives', async () => {
    const { report } = await descramble(scrambledOf(packets), { rounds: 5 });
    expect(report.reasons).toEqual({ wrongKey: mediaOf(packets).length });
  });

  it('may be the right ones of an earlier ECM', async () => {
    const card = opaqueCard({ keysFor: (ecm) => keysOfEcm({ ...ecm, period: Math.min(ecm.period, 2) }) });
    expect(periodsOf(await unopened(packets, { card }))).toEqual([4, 5, 6, 7, 8, 9]);
  });

  it('of one service leave the other whole', async () => {
    const both = new Broadcast('wrong keys').onAir([ONE, TWO], 0, 4).packets;
    const card = wrongCard(SPOILERS['at random'], ({ ecmPid }) => ecmPid === TWO.ecmPid);
    expect(await unopened(both, { card })).toEqual(both.filter(({ ecmPid }) => ecmPid === TWO.ecmPid));
  });

  it('of its neighbours do not pass for those of an ECM that was skipped', async () => {
    const card = wrongCard(SPOILERS['by one rule'], ({ period }) => period % 2 !== 0);
    const left = new Set(await unopened(packets, { card }));
    const underRightEcm = packets.slice(45 * BEAT, 54 * BEAT);
    expect(underRightEcm.filter((packet) => left.has(packet))).toEqual([]);
  });

  it('are not assumed for one damaged PES start', async () => {
    const short = packets.slice(0, 10 * BEAT + 12);
    const at = short.findLastIndex(({ pid, scrambled }) => pid === ONE.pids[0] && scrambled[1] & 0x40);
    const input = scrambledOf(short.slice(0, at + 5));
    input[at * 188 + 13] ^= 1;
    expect((await descramble(input)).report.reasons).not.toHaveProperty('wrongKey');
  });
});
