import { describe, expect, it } from 'vitest';
import { Card, CardError } from '../../src/index.js';
import { Broadcast, ONE, TWO, ca, opaqueCard, section, unopened } from '../support/broadcast.js';
import { commandLog, recitingReader } from '../support/cards.js';
import { TestCard, emulatorReader } from '../../card-emulator/index.js';

/** A reader whose slots are named by their number. An error stands for a slot that fails with it. */
function slots(...cards) {
  const reader = {
    open: 0,
    async connect(skip) {
      const index = cards.findIndex((_, slot) => !skip.has(String(slot)));
      if (index < 0) throw new CardError('no-card', 'No more.');
      if (cards[index] instanceof Error) throw cards[index];
      const link = await cards[index].connect();
      reader.open++;
      return { ...link, readerName: String(index), close: async () => void reader.open-- };
    },
  };
  return reader;
}

const of = (system) => opaqueCard({ system });
const busy = new CardError('busy', 'Held.');

describe('among several cards', () => {
  it.each([
    ['B-CAS, where no stream names a system', () => [of(7), of(5), of(5)], undefined, '1'],
    ['the first of a system that is named', () => [of(5), of(6), of(7)], [7, 6], '1'],
    [
      'the first that answers, where none fits',
      () => [recitingReader('6E00', '6E00'), of(6), of(7)],
      [5],
      '1',
    ],
    ['another than a busy one, where any will do', () => [of(7), busy], undefined, '0'],
  ])('the choice is %s', async (_, cards, caSystemIds, expected) => {
    const reader = slots(...cards());
    expect((await Card.connect(reader, { caSystemIds })).readerName).toEqual(expected);
    expect(reader.open).toBe(1);
  });

  it('a busy one is named, and not one that is of no use', async () => {
    for (const other of [of(7), recitingReader('6E00', '6E00')])
      await expect(Card.connect(slots(other, busy), { caSystemIds: [5] })).rejects.toBe(busy);
  });

  it('a stream gets the card that its PMT names, though its CAT names another first', async () => {
    const broadcast = new Broadcast().sections(1, [section(1, 0xffff, ca(0x900, 14, 0xf6))]);
    const { packets } = broadcast.periods([{ ...ONE, descriptors: ca(0x901, 7) }], 0, 3);
    const reader = slots(of(5), of(7));
    expect(await unopened(packets, { card: reader })).toEqual([]);
    expect(reader.open).toBe(0);
  });

  it('joined recordings of two systems each get their own card, however slow', async () => {
    const packets = [
      ...new Broadcast('a').periods([ONE], 0, 5).packets,
      ...new Broadcast('b', { firstCounter: 7 }).periods([{ ...TWO, descriptors: ca(0x902, 7) }], 0, 5)
        .packets,
    ];
    const wait = () => new Promise((resolve) => setTimeout(resolve, 5));
    const cards = [7, 5].map((system) => opaqueCard({ system, wait }));
    expect(await unopened(packets, { card: slots(...cards) })).toEqual([]);
    expect(cards.map(({ ecms }) => [...new Set(ecms.map(({ seed }) => seed))])).toEqual([['b'], ['a']]);
  });
});

describe('commands that belong together', () => {
  async function watched(hold) {
    const events = [];
    const { onExchange, sent } = commandLog();
    const link = await emulatorReader(TestCard.create()).connect();
    const note = (event) => void events.push(sent(), event);
    link.hold = hold ?? (async () => (note('['), async () => note(']')));
    const card = await Card.connect({ connect: async () => link }, { onExchange });
    return { card, told: () => [...events, sent()].filter(Boolean).join(' ') };
  }

  it('are sent under one hold, which ends even if they fail', async () => {
    const { card, told } = await watched();
    await card.together(async () => [await card.readPowerOnWindows(), await card.readIds()]);
    await expect(card.together(() => Promise.reject(new Error('no')))).rejects.toThrow('no');
    await card.readNextCall();
    expect(told()).toBe('INT [ WUI IDI ] [ ] UDT');
  });

  it('are not sent where the card cannot be held', async () => {
    const { card, told } = await watched(() => Promise.reject(busy));
    await expect(card.readPowerOnWindows()).rejects.toBe(busy);
    expect(told()).toBe('INT');
  });
});
