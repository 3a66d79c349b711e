/** 4.3.2.3 (7-2): every command must fit one block of the test card, whose IFSC is 124. */
import { expect, it } from 'vitest';
import { TestCard, TestCentre, emulatorReader } from '../../card-emulator/index.js';
import { Card, CardError, callCentre, sendDirdData } from '../../src/index.js';
import { hex, noise } from '../support/bytes.js';
import { INT_RESPONSE, NOW, emm } from '../support/cards.js';

async function connect() {
  const longest = {};
  const card = await Card.connect(emulatorReader(TestCard.create()), {
    onExchange: ({ command }) => (longest[command[1]] = Math.max(longest[command[1]] ?? 0, command.length)),
  });
  return { card, longest };
}

it('keeps CRY and UNC within the IFSC', async () => {
  const { card, longest } = await connect();
  await sendDirdData(card, { broadcaster: 1, centreId: 1 }, [noise(1, 1000)], async () =>
    new TestCentre().answer(),
  );
  expect(longest[0x72]).toBe(124);
  expect(longest[0x74]).toBe(122);
});

it('has the centre send a long EMM in pieces that fit', async () => {
  const { card, longest } = await connect();
  const centre = new TestCentre();
  const powerOn = { baseDate: '2026-03-01', networkId: 4, transportStreamId: 16 };
  const long = emm({
    workKey: 2,
    tiers: [5],
    postpaid: true,
    powerOn,
    joinGroup: '2D1BD0000077',
    leaveGroup: '4D1BD0000001',
  });
  expect(long).toHaveLength(101);
  for (const queued of [long, noise(1, 255), emm({ joinGroup: '6D1BD0000078' })])
    centre.queueEmm('0D1BD0000001', queued);
  await card.call('CRQ', { now: NOW });
  await callCentre(card, async () => centre.answer());
  expect(longest[0x56]).toBe(124);
  expect((await card.readIds()).slice(1).map(({ id }) => Buffer.from(id))).toEqual([
    hex('2D1BD0000077'),
    hex('6D1BD0000078'),
  ]);
});

it('sends a long command of our own in pieces, which the card judges as it does the whole', async () => {
  const exchanges = [];
  const testCard = TestCard.create();
  const card = await Card.connect(emulatorReader(testCard), {
    onExchange: (exchange) => exchanges.push(exchange),
  });
  await card.call('REM', { rmpEmm: noise(1, 250) });
  const pieces = exchanges.slice(1);
  expect(pieces.map(({ command }) => command.toString('hex', 0, 5))).toEqual([
    '90b6800076',
    '90b6810076',
    '90b602000e',
  ]);
  expect(pieces[2].response).toEqual(
    await testCard.execute(Buffer.of(0x90, 0xb6, 0, 0, 250, ...noise(1, 250), 0)),
  );
  expect(await TestCard.create().execute(pieces[2].command)).toEqual(hex('6A 86'));
});

it.each([
  ['fails', () => Promise.reject(new CardError('lost', 'It failed.'))],
  ['says 6700', async () => hex('67 00')],
])('names the IFSC when a reader that does its own chaining %s', async (_, refuse) => {
  const link = {
    readerName: 'test',
    atr: hex('3B F0 12 00 FF 91 81 B1 7C 45 1F 03 99'),
    transmit: async (apdu) => (apdu[1] === 0x30 ? hex(INT_RESPONSE) : refuse()),
  };
  const failure = async (size) => {
    const card = await Card.connect({ connect: async () => link });
    return card.call('EMM', { emm: noise(1, size) }).catch(({ message }) => message);
  };
  expect(await failure(119)).toContain("The APDU of 125 bytes exceeds the card's IFSC of 124");
  expect(await failure(118)).not.toContain('IFSC');
});
