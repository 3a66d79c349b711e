/** Live input through pcscd and the real libccid. */
import { aroundEach, describe, expect, it } from 'vitest';
import { isScrambled, packetsOf } from '../support/bytes.js';
import { withOwnCleanUp } from '../support/clean-up.js';
import { DIRD, until } from '../support/cli.js';
import { clip, mediaOf } from '../support/clip.js';
import { decoder } from '../support/decoder.js';
import { watchedCcidStack } from '../support/pcscd.js';

const CLEAR = mediaOf(clip);
const scrambledIn = (bytes) => packetsOf(bytes).filter(isScrambled).length;
const count = (log, wanted) => log.filter((entry) => entry === wanted).length;

/** Decoders that have the card in use. `log` gives what the card has seen since. */
async function running(context, { decoders = 1, ...options } = {}) {
  const { stack, card } = await watchedCcidStack(context, options, ['scriptor']);
  const all = Array.from({ length: decoders }, (_, index) =>
    decoder(stack, index % 2 ? [DIRD, 'descramble', '--quiet', '-', '-'] : undefined),
  );
  let round = 0;
  const play = () => {
    round++;
    return Promise.all(all.map((each, index) => each.play({ seed: `tuner ${index}, round ${round}` })));
  };
  await play();
  await until(async () => (await play()).every((bytes) => mediaOf(bytes) === CLEAR));
  const start = card.log().length;
  return {
    stack,
    card,
    play,
    log: () => card.log().slice(start),
    messages: () => all.map(({ stderr }) => stderr().split('\n').slice(0, -1)),
    async expectClear() {
      expect((await play()).map(mediaOf)).toEqual(all.map(() => CLEAR));
    },
  };
}

aroundEach(withOwnCleanUp);

describe('live input behind libccid', () => {
  it('loses nothing to three lost answers in a row, when the reader waits BWT for each', async (context) => {
    const { card, log, messages, expectClear } = await running(context, { muteAfterMs: 1400 });
    await card.order({ lose: { 34: 2, 30: 1 } });
    await expectClear();
    expect(count(log(), 'lost')).toBe(3);
    expect(messages()).toEqual([[]]);
  });

  it('four dirds lose nothing, and reset the card once for each lost answer', async (context) => {
    const { card, log, messages, expectClear } = await running(context, { decoders: 4, eachMs: 5 });
    for (const lost of [1, 2, 4]) {
      await card.order({ lose: { 34: lost } });
      await expectClear();
    }
    expect(
      log()
        .filter((entry) => entry === 'lost' || entry === 'reset')
        .join(' '),
    ).toMatch(/^(lost reset ?){7}$/);
    expect(messages().flat()).toEqual([]);
  });

  // Each test has a pcscd of its own, so these run side by side. The two above have little time to spare.
  it.concurrent.for(['dead', 'noAtr'])(
    'loses nothing to a card that five resets do not bring back (%s)',
    async (fault, context) => {
      const { card, log, messages, expectClear } = await running(context, { decoders: 2 });
      await card.order({ lose: { 34: 1 }, [fault]: true });
      // The driver tries three voltages for a card that gives no ATR.
      const resets = fault === 'noAtr' ? 15 : 5;
      const mended = until(() => count(log(), 'reset') >= resets).then(() => card.order({ [fault]: false }));
      await Promise.all([expectClear(), mended]);
      expect(messages().flat()).toEqual([]);
    },
  );

  it.concurrent(
    'three dirds give a card that stays dead the tries of one, and one message each',
    async (context) => {
      const { card, play, log, messages, expectClear } = await running(context, { decoders: 3 });
      await card.order({ dead: true });
      for (const bytes of await play()) expect(scrambledIn(bytes)).toBeGreaterThan(1000);
      await until(() => messages().every((lines) => lines.length > 0));
      expect(count(log(), 'reset')).toBeLessThanOrEqual(10);
      await card.order({ dead: false });
      await until(() => messages().every((lines) => lines.length > 1));
      await expectClear();
      expect(count(log(), 'reset')).toBeLessThanOrEqual(11);
      for (const lines of messages())
        expect(lines).toEqual([
          expect.stringContaining('The card in "Twin 00 00" does not answer, even after a reset. Clean'),
          expect.stringContaining('The card is back'),
        ]);
    },
  );

  it.concurrent(
    'outlives a reset by another program, a bad contact, a pulled card and a restart of pcscd',
    async (context) => {
      const { stack, card, play, messages, expectClear } = await running(context);
      await stack.run('scriptor', ['-r', 'Twin 00 00'], { input: 'reset\n' });
      await expectClear();
      // The first is over before pcscd has looked at the reader, as a rule, and the second is not.
      for (const pullAtEcm of [100, 500]) {
        await card.order({ pullAtEcm });
        await expectClear();
      }
      expect(messages()).toEqual([[]]);

      const faults = [
        [() => card.order({ pull: 600_000 }), () => card.order({ pull: 1 })],
        [() => stack.stopPcscd(), () => stack.startPcscd()],
      ];
      for (const [harm, mend] of faults) {
        const said = messages()[0].length;
        await harm();
        expect(scrambledIn((await play())[0])).toBeGreaterThan(1800);
        await mend();
        await until(() => messages()[0].length === said + 2);
        await expectClear();
        expect(messages()[0].slice(said)).toEqual([
          expect.any(String),
          expect.stringContaining('The card is back'),
        ]);
      }
    },
  );
});
