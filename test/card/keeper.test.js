import { describe, expect, it } from 'vitest';
import { TestCard, emulatorReader } from '../../card-emulator/index.js';
import { CardKeeper } from '../../src/index.js';
import { INT_RESPONSE, NOW, buy, commandLog, ecm, emm, recitingReader } from '../support/cards.js';
import { fakeClock } from '../support/fake-clock.js';

async function keep(options = {}) {
  const clock = fakeClock();
  const states = [];
  const { onExchange, sent } = commandLog();
  const reader = options.reader ?? emulatorReader(TestCard.create(), { clock });
  const keeper = new CardKeeper(reader, {
    clock,
    onExchange,
    reads: 0,
    now: () => NOW,
    onState: (state) => states.push(state),
    ...options,
  });
  await keeper.start();
  sent();
  return { clock, reader, keeper, states, sent, use: (...args) => clock.run(keeper.use(...args)) };
}

describe('looking after a card', () => {
  it('does not pile up polls behind a command that takes a minute', async () => {
    const { clock, sent, use } = await keep({ poll: true });
    await use(() => new Promise((resolve) => clock.after(61_000, resolve)));
    await clock.advance(1000);
    expect(sent().match(/CRQ/g)).toEqual(['CRQ']);
  });

  it('polls with CRQ at least every 15 s, and so notices a pulled card and its return', async () => {
    const { clock, reader, keeper, states, sent } = await keep({ poll: true });
    for (let turn = 0; turn < 4; turn++) {
      await clock.advance(15_000);
      expect(sent()).toContain('CRQ');
    }
    reader.pull();
    await clock.advance(15_000);
    reader.insert();
    await clock.advance(500);
    await keeper.close();
    expect(states).toEqual(['valid', 'absent', 'valid', 'poweredOff']);
  });

  it('knows a card of another kind, a mute one and one that is out of service', async () => {
    expect((await keep({ reader: recitingReader('6E00', '6E00') })).states).toEqual(['invalid']);
    const mute = await keep();
    mute.reader.setFaults({ mute: 1 });
    await expect(mute.use((card) => card.call('UDT', {}))).rejects.toMatchObject({ kind: 'timeout' });
    const disabled = await keep();
    await disabled.use((card) => card.call('EMM', { emm: emm({ disableCard: true }) }));
    await disabled.use((card) => card.call('ECM', { ecm: ecm() }));
    expect(mute.states).toEqual(['valid', 'faulty']);
    expect(disabled.states).toEqual(['valid', 'faulty']);
  });

  it('repeats an ECM after a lost reply, and never a purchase', async () => {
    const { reader, use, sent } = await keep({ patienceMs: 5000 });
    const loseNextReply = (work) => (card) => {
      reader.setFaults({ pulled: sent().includes('INT') ? 0 : 1 });
      return work(card).finally(() => reader.setFaults({}));
    };
    expect(
      (
        await use(
          loseNextReply((card) => card.call('ECM', { ecm: ecm() })),
          'safe-to-repeat',
        )
      ).returnCode,
    ).toBe(0x0800);
    await expect(use(loseNextReply((card) => buy(card, 7)))).rejects.toMatchObject({ kind: 'lost' });
    expect(
      (await use((card) => card.call('ECM', { ecm: ecm({ ppv: { programmeNumber: 7, price: 1 } }) })))
        .returnCode,
    ).toBe(0x0200);
    expect(sent()).toBe('PPV INT ECM');
  });

  it('repeats an ECM whose reply is lost four times in a row, but not for ever', async () => {
    const { reader, use, sent } = await keep({ patienceMs: 5000 });
    const losing = (count) => (card) => {
      reader.setFaults({ pulled: count-- > 0 ? 1 : 0 });
      return card.call('ECM', { ecm: ecm() }).finally(() => reader.setFaults({}));
    };
    expect((await use(losing(4), 'safe-to-repeat')).returnCode).toBe(0x0800);
    expect(sent().match(/ECM/g)).toHaveLength(5);
    await expect(use(losing(Infinity), 'safe-to-repeat')).rejects.toMatchObject({ kind: 'lost' });
    expect(sent().match(/ECM/g)).toHaveLength(6);
  });

  it('does not chase a bit that a card keeps up with every ECM', async () => {
    const refusal = '00 04 0001 8901 9000';
    const { use, sent } = await keep({
      reader: recitingReader(INT_RESPONSE, refusal, '00 04 0000 A101 9000', refusal, refusal),
    });
    for (let count = 0; count < 3; count++) await use((card) => card.call('ECM', { ecm: ecm() }));
    expect(sent()).toBe('ECM WUI ECM ECM');
  });
});
