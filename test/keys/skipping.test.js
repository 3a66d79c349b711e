import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Broadcast, ONE, TWO, descramble, opaqueCard, scrambledOf, unopened } from '../support/broadcast.js';
import { digest } from '../support/bytes.js';

const { packets } = new Broadcast().periods([ONE], 0, 8);

async function asked(input, { judge, ...options } = {}) {
  const card = opaqueCard({ judge });
  await descramble(scrambledOf(input), { card, ...options });
  return card.ecms.map(({ period }) => period).join(' ');
}

describe('asking the card less', () => {
  it('opens a file with every second ECM', async () => {
    expect(await asked(packets)).toBe('-1 1 3 5 7');
    expect(await unopened(packets)).toEqual([]);
  });

  it.each([{ everyEcm: true }, { live: true }, { emm: true }])('sends every ECM with %j', async (options) => {
    expect(await asked(packets, options)).toBe('-1 0 1 2 3 4 5 6 7');
  });

  it.each([0x0200, 0x4280, 0x8901])('sends every ECM, in order, while the answer is %i', async (code) => {
    expect(await asked(packets, { judge: () => code })).toBe('-1 0 1 2 3 4 5 6 7');
  });

  it('sends the ECM before a refusal after all', async () => {
    expect(await asked(packets, { judge: ({ period }) => (period < 3 ? 0x0800 : 0x8902) })).toBe(
      '-1 1 3 2 4 5 6 7',
    );
  });

  it('sends an ECM whose time has a gap', async () => {
    const lost = packets.findIndex(({ kind, period }) => kind === 'media' && period === 3);
    expect(await asked(packets.toSpliced(lost, 1))).toBe('-1 1 2 4 6 7');
  });

  it('sends ECMs that change with the key, since nothing shows which keys they hold', async () => {
    const broadcast = new Broadcast().tables([ONE]);
    for (let period = 0; period < 6; period++)
      broadcast.ecm(ONE.ecmPid, period).media(0x111, ONE.ecmPid, period, 3);
    expect(await asked(broadcast.packets)).toBe('0 1 2 3 4 5');
  });

  it('gives the output of sending every ECM, across gaps, joins, and contracts that start or end', async () => {
    const recordings = ['a', 'b'].flatMap((seed) =>
      [[ONE], [ONE, TWO]].map((services) => new Broadcast(seed).periods(services, 0, 12).packets),
    );
    const piece = fc.record({
      recording: fc.constantFrom(...recordings.keys()),
      start: fc.nat(400),
      length: fc.integer({ min: 20, max: 600 }),
    });
    const scenario = fc.record({
      pieces: fc.array(piece, { minLength: 1, maxLength: 3 }),
      gaps: fc.array(fc.tuple(fc.nat(900), fc.oneof(fc.integer({ min: 1, max: 3 }), fc.nat(150))), {
        maxLength: 4,
      }),
      lostEcm: fc.nat(24),
      // A lapse of one single ECM between two that are granted is the one thing that cannot show.
      change: fc.record({
        from: fc.nat(12),
        length: fc.integer({ min: 2, max: 12 }),
        codes: fc.constantFrom([0x0800, 0x8902], [0x8901, 0x0800], [0x0800, 0x4280], [0x0200, 0x8300]),
      }),
      // A thread takes longer to start than a scenario takes to run.
      threads: fc.constantFrom(0, 0, 0, 0, 0, 0, 0, 1),
    });
    let saved = 0;
    await fc.assert(
      fc.asyncProperty(
        scenario,
        async ({ pieces, gaps, lostEcm, change: { from, length, codes }, threads }) => {
          const joined = pieces.flatMap(({ recording, start, length: count }) =>
            recordings[recording].slice(start, start + count),
          );
          const damaged = gaps
            .reduce((list, [at, count]) => list.toSpliced(at + 5, count), joined)
            .filter(({ kind, period }) => kind !== 'ecm' || period !== lostEcm);
          const judge = ({ period }) => codes[Number(period >= from && period < from + length)];
          const run = (everyEcm) =>
            descramble(scrambledOf(damaged), { card: opaqueCard({ judge }), everyEcm, threads });
          const few = await run(false);
          const every = await run(true);
          expect(digest(few.output)).toBe(digest(every.output));
          saved += every.report.ecmsSent - few.report.ecmsSent;
        },
      ),
      { numRuns: Math.max(400, fc.readConfigureGlobal().numRuns) },
    );
    // It is 392 with the usual seed. An ECM at the very end of a file, or at a gap, is sent although no packet lies
    // behind it, since its keys show whether the packets before it are of the same recording.
    expect(saved).toBeGreaterThan(390);
  });
});
