/** Recovery by reset, on fake time, against a model of pcscd with libccid. test/system runs the real ones. */
import { describe, expect, it } from 'vitest';
import { TestCard } from '../../card-emulator/index.js';
import { Card, CardError, CardKeeper } from '../../src/index.js';
import { PcscFailure } from '../../src/readers/pcsc/context.js';
import { PcscLink } from '../../src/readers/pcsc/link.js';
import { Recovery } from '../../src/readers/pcsc/recovery.js';
import { resetLock } from '../../src/readers/pcsc/reset-lock.js';
import { PcscSession } from '../../src/readers/pcsc/session.js';
import { commandWithIns } from '../../src/card/commands.js';
import { buy, ecm } from '../support/cards.js';
import { fakeClock } from '../support/fake-clock.js';

const NOT_TRANSACTED = 0x80100016;
const RESET = 0x80100068;

/** `loses(name)` says whether an answer is lost. Unless the driver `survives` that, it takes no command until a reset. */
async function rig({ survives = false, hasLock = true } = {}) {
  const clock = fakeClock();
  const testCard = TestCard.create();
  const line = { loses: () => false, isDead: false, wasReset: false, seen: [], resetTimes: [] };
  const reset = () => {
    testCard.reset();
    line.isDead = false;
  };
  const context = {
    async transmit(apdu) {
      if (line.wasReset) throw new PcscFailure('reset', RESET);
      if (line.isDead) throw new PcscFailure('dead', NOT_TRANSACTED);
      const name = commandWithIns(apdu[1]);
      line.seen.push(name);
      const response = await testCard.execute(apdu);
      if (!line.loses(name)) return response;
      line.isDead = !survives;
      throw new PcscFailure('lost', NOT_TRANSACTED);
    },
    async reconnect(resets) {
      line.wasReset = false;
      if (!resets) return;
      line.seen.push('reset');
      line.resetTimes.push(clock.now());
      reset();
    },
    close() {},
  };
  const recovery = new Recovery(clock, { take: async () => hasLock, release() {} });
  const reader = {
    async connect(skip) {
      if (skip?.has('Twin')) throw new CardError('no-card', 'No other.');
      if (recovery.currentFailure) throw recovery.currentFailure;
      return new PcscLink(
        new PcscSession('pcsclite', context),
        { name: 'Twin', atr: testCard.atr },
        { clock, recovery },
      );
    },
  };
  const card = await Card.connect(reader, { clock });
  line.seen.length = 0;
  return {
    clock,
    line,
    reader,
    card,
    seen: () => line.seen.splice(0).join(' '),
    ask: () => clock.run(card.call('ECM', { ecm: ecm() })),
    loseNext: (count) => (line.loses = () => count-- > 0),
    resetByAnother() {
      reset();
      line.wasReset = true;
    },
  };
}

describe('a lost answer', () => {
  it.each([
    [1, 'ECM reset INT ECM'],
    [3, 'ECM reset INT reset INT reset INT ECM'],
  ])('%i in a row: reset, INT, and the ECM again', async (count, expected) => {
    const { ask, loseNext, seen } = await rig();
    loseNext(count);
    expect((await ask()).returnCode).toBe(0x0800);
    expect(seen()).toBe(expected);
  });

  it('brings no reset where the card still answers', async () => {
    const { ask, loseNext, seen } = await rig({ survives: true });
    loseNext(1);
    await ask();
    expect(seen()).toBe('ECM INT ECM');
  });

  it('to a purchase brings a reset, and no second purchase', async () => {
    const { clock, card, loseNext, seen } = await rig();
    loseNext(1);
    await expect(clock.run(buy(card, 7))).rejects.toMatchObject({ kind: 'unanswered' });
    expect(seen()).toBe('PPV reset INT');
  });

  it('to every ECM costs the first one sixteen tries, and the next ones one each', async () => {
    const { ask, line, seen, loseNext } = await rig();
    line.loses = (name) => name === 'ECM';
    await expect(ask()).rejects.toThrow('answers keep getting lost');
    expect(seen()).toBe(Array(16).fill('ECM reset INT').join(' '));
    await expect(ask()).rejects.toThrow('answers keep getting lost');
    expect(seen()).toBe('ECM reset INT');
    loseNext(0);
    await ask();
    loseNext(1);
    expect((await ask()).returnCode).toBe(0x0800);
  });

  it('to a piece of a command sends all its pieces again', async () => {
    const { clock, card, line, seen } = await rig();
    const request = {
      now: new Date(0x19d_0000_0000),
      licence: Buffer.alloc(100),
      contentEcm: Buffer.alloc(50),
    };
    const { returnCode } = await card.call('KCP', request);
    expect(seen()).toBe('KCP KCP');
    line.loses = () => line.seen.length === 2;
    expect((await clock.run(card.call('KCP', request))).returnCode).toBe(returnCode);
    expect(seen()).toBe('KCP KCP reset INT KCP KCP');
  });
});

describe('a card that stays dead', () => {
  it('gets nine resets in 8.1 s and then one every 5 s, with one report, until it is back', async () => {
    const { clock, reader, line } = await rig();
    const states = [];
    const onState = (state, reason) => states.push(reason?.kind ?? state);
    const keeper = new CardKeeper(reader, { clock, reads: 0, onState });
    await keeper.start();
    line.loses = () => true;
    const asking = keeper.use((card) => card.call('ECM', { ecm: ecm() }), 'safe-to-repeat');
    await expect(clock.run(asking)).rejects.toThrow('"Twin" does not answer, even after a reset');
    await clock.advance(16_000);
    expect(line.resetTimes).toEqual([0, 0, 100, 300, 700, 1500, 3100, 5600, 8100, 13_100, 18_100, 23_100]);
    line.loses = () => false;
    await clock.advance(5000);
    expect(states).toEqual(['valid', 'unresponsive', 'valid']);
    await keeper.close();
  });

  it('is left to the dird that has the lock', async () => {
    const { clock, ask, loseNext, seen, resetByAnother } = await rig({ hasLock: false });
    loseNext(1);
    clock.after(3000, resetByAnother);
    await ask();
    expect(seen()).toBe('ECM INT ECM');
    expect(clock.now()).toBeLessThan(3300);
  });

  it('is reset after a minute all the same, since that dird may be suspended', async () => {
    const { clock, reader, line } = await rig({ hasLock: false });
    line.isDead = true;
    const keeper = new CardKeeper(reader, { clock, reads: 0 });
    void keeper.start();
    await clock.advance(59_000);
    expect(line.resetTimes).toEqual([]);
    await clock.advance(4000);
    expect(keeper.state).toBe('valid');
    await keeper.close();
  });

  it('keeps no timer running once it is closed', async () => {
    const { clock, card, line } = await rig();
    line.loses = () => true;
    const asking = card.call('ECM', { ecm: ecm() }).catch((error) => error);
    await clock.advance(4000);
    await card.close();
    expect(await asking).toMatchObject({ kind: 'lost' });
  });
});

it.runIf(process.platform === 'linux')("the lock of a reader's resets has one holder at a time", async () => {
  const name = `${'A very long name '.repeat(8)}${process.pid}`;
  const [first, second] = Array.from({ length: 2 }, () => resetLock(`${name} 00`));
  const ofAnotherSlot = resetLock(`${name} 01`);
  expect(await first.take(60_000)).toBe(true);
  expect(await first.take(60_000)).toBe(true);
  expect(await second.take(60_000)).toBe(false);
  expect(await ofAnotherSlot.take(1)).toBe(true);
  first.release();
  expect(await second.take(1)).toBe(true);
  await expect.poll(() => first.take(1)).toBe(true);
});
