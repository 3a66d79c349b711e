/** The scenarios of STD-B25 reference 1, section 8: our client with the test card and the test centre. */
import { describe, expect, it } from 'vitest';
import { TestCard, TestCentre, emulatorReader } from '../../card-emulator/index.js';
import { CardKeeper, callCentre, formatCardId, sendDirdData } from '../../src/index.js';
import { hex, noise } from '../support/bytes.js';
import {
  EVEN_KEY,
  NOW,
  ODD_KEY,
  buy,
  commandLog,
  connectTestCard,
  contractInfo,
  ecm,
  emm,
  messageCode,
} from '../support/cards.js';
import { atEnd } from '../support/clean-up.js';

const CARD_ID = '0D1BD0000001';
const FILM = {
  recording: 'purchaserOnly',
  ppv: { programmeNumber: 7, price: 500, recordingPrice: 700, previewSeconds: 60 },
};
const later = (minutes) => new Date(NOW.getTime() + minutes * 60_000);

async function receiver(testCard = TestCard.create()) {
  const { onExchange, sent } = commandLog();
  const requests = [];
  const keeper = new CardKeeper(emulatorReader(testCard), {
    onExchange,
    onRequest: (request) => requests.push(request),
  });
  atEnd(() => keeper.close());
  await keeper.start();
  const centre = new TestCentre({ now: () => NOW });
  return {
    keeper,
    centre,
    requests,
    sent,
    atPowerOn: sent(),
    call: (name, request = {}) => keeper.use((card) => card.call(name, request)),
    dial: (line = async () => centre.answer()) => keeper.use((card) => callCentre(card, line)),
  };
}

describe('the scenarios', () => {
  it('8.1 a card is inserted', async () => {
    const testCard = TestCard.create();
    await (
      await connectTestCard(testCard)
    ).card.call('EMM', {
      emm: emm({
        broadcaster: 2,
        joinGroup: '200000000001',
        powerOn: { baseDate: '2026-05-01', networkId: 6, transportStreamId: 7 },
      }),
    });
    const { keeper, atPowerOn } = await receiver(testCard);
    expect(atPowerOn).toBe('INT WUI WUI UDT IDI');
    expect(keeper.state).toBe('valid');
    expect(keeper.facts).toMatchObject({
      ids: { length: 2 },
      powerOnWindows: [{ broadcaster: 1 }, { broadcaster: 2, baseDate: '2026-05-01' }],
      nextCall: new Date('2025-12-25T03:00+09:00'),
    });
  });

  it('8.2 group IDs change, up to seven', async () => {
    const { keeper, call, sent } = await receiver();
    for (const first of ['2', '4', '6', '8', 'A', 'C', 'E', '3'])
      await call('EMM', { emm: emm({ joinGroup: `${first}00000000001` }) });
    expect(sent()).toBe(Array(8).fill('EMM IDI').join(' '));
    expect(keeper.facts.ids.map(({ id }) => id[0])).toEqual([0x0d, 0x30, 0x40, 0x60, 0x80, 0xa0, 0xc0, 0xe0]);
  });

  it('8.3 an ECM of a tier', async () => {
    const { call, sent } = await receiver();
    expect(await call('ECM', { ecm: ecm({ recording: 'forbidden' }) })).toMatchObject({
      returnCode: 0x0800,
      fields: { oddKey: ODD_KEY, evenKey: EVEN_KEY, recordingControl: 0 },
    });
    expect(await call('ECM', { ecm: ecm({ tiers: [2] }) })).toMatchObject({
      returnCode: 0x8901,
      fields: { oddKey: Buffer.alloc(8), evenKey: Buffer.alloc(8) },
    });
    expect(sent()).toBe('ECM ECM');
  });

  it('8.4 a programme is bought, on air and by reservation', async () => {
    const { call } = await receiver();
    expect(await call('ECM', { ecm: ecm(FILM) })).toMatchObject({
      returnCode: 0x4280,
      fields: { oddKey: ODD_KEY },
    });
    expect((await call('PVS', { ecm: ecm(FILM) })).fields).toMatchObject({
      broadcaster: 1,
      programmeNumber: 7,
      price: 500,
      recordingPrice: 700,
      recordingControl: 0x10,
    });
    const order = (programmeNumber, terms) =>
      call('PPV', { broadcaster: 1, programmeNumber, recordingRequest: 1, ecm: ecm(terms) });
    expect(await order(7, FILM)).toMatchObject({
      returnCode: 0x0200,
      fields: { oddKey: ODD_KEY, recordingControl: 1 },
    });
    expect((await call('ECM', { ecm: ecm(FILM) })).returnCode).toBe(0x0200);
    expect((await order(8, FILM)).returnCode).toBe(0x4040);
    expect((await order(8, { ppv: { programmeNumber: 8, price: 1 } })).returnCode).toBe(0x0200);
  });

  it('8.5 an EMM raises instructions, and each is followed', async () => {
    const { call, dial, sent, requests } = await receiver();
    const orders = {
      deletePassword: true,
      forceCall: true,
      reinitialise: true,
      nextCall: '2027-01-01',
      joinGroup: '200000000001',
      powerOn: { baseDate: '2026-05-01', networkId: 6, transportStreamId: 7 },
    };
    expect((await call('EMM', { emm: emm(orders) })).instructions).toBe(0x0187);
    await call('CRQ', { now: NOW });
    await dial();
    expect(sent()).toBe('EMM INT WUI UDT IDI CRQ UTN TLS CRD CRD UDT');
    expect(requests).toEqual(['deletePassword', 'call']);
  });

  it('8.6 contracts are checked', async () => {
    const { call } = await receiver();
    const check = (terms, date = '2026-04-01') => call('CHK', { date, contractInfo: contractInfo(terms) });
    expect(
      (await Promise.all([check({}), check({ tiers: [2] }), check({}, '2100-01-01')])).map(
        ({ returnCode }) => returnCode,
      ),
    ).toEqual([0x0800, 0x8901, 0x8902]);
    expect(await check({ ppv: { ...FILM.ppv, reservationMinutes: 90 } })).toMatchObject({
      returnCode: 0x8300,
      fields: { price: 500, reservationDeadline: 0x0130 },
    });
  });

  const message = (messageControl, typed) => ({
    cardId: hex(CARD_ID),
    protocol: 0xe0,
    broadcaster: 1,
    messageControl,
    messageCode: messageCode(typed),
  });

  it('8.7 an automatic message is stored, and read when tuning', async () => {
    const { keeper, call } = await receiver();
    await keeper.use((card) =>
      card.openMessage(message(1, { kind: 'automatic', preset: 9, text: '気象', expires: '2026-04-02' })),
    );
    const tune = (date) => call('EMD', { date, broadcaster: 1, gracePeriod: 0 });
    expect((await tune('2026-04-02')).fields).toEqual({
      expires: '2026-04-02',
      presetNumber: 9,
      extraFormat: 1,
      extra: hex('3524 3E5D'),
    });
    expect((await tune('2026-04-03')).returnCode).toBe(0xa101);
  });

  it('8.8 mail is deciphered in pieces', async () => {
    const { keeper, sent } = await receiver();
    const clear = await keeper.use((card) =>
      card.openMessage(message(2, { kind: 'mail', text: '気'.repeat(100) })),
    );
    expect(clear).toEqual(hex(`00000000 0000 01 00C8 ${'3524'.repeat(100)}`));
    expect(sent()).toBe('EMG EMG EMG');
  });

  it('8.9 the viewing log is uploaded, and an EMM comes back', async () => {
    const { keeper, call, dial, centre, sent } = await receiver();
    for (let number = 10; number < 25; number++) await keeper.use((card) => buy(card, number));
    centre.queueEmm(CARD_ID, emm({ tiers: [5] }));
    sent();
    expect((await call('CRQ', { now: NOW })).instructions).toBe(0x0008);
    await dial();
    expect(sent()).toBe('CRQ UTN TLS CRD RQD RQD CRD CRD UDT');
    expect(centre.purchases.map(({ price }) => price)).toEqual([300, ...Array(15).fill(100)]);
    expect(keeper.facts.nextCall).toEqual(later(30 * 24 * 60));
    expect((await call('ECM', { ecm: ecm({ tiers: [5] }) })).returnCode).toBe(0x0800);
  });

  it('8.10 with nothing to upload, only the date moves', async () => {
    const { keeper, call, sent, requests } = await receiver(TestCard.create({ blank: true }));
    await call('EMM', { emm: emm({ nextCall: '2026-04-01 20:00' }) });
    await call('CRQ', { now: NOW });
    expect(sent()).toBe('EMM UDT CRQ UDT');
    expect(requests).toEqual([]);
    expect(keeper.facts.nextCall).toEqual(later(30 * 24 * 60));
  });

  it('8.11 DIRD data goes to the centre, and its answer comes back', async () => {
    const { keeper, sent } = await receiver();
    const centre = new TestCentre({ onDirdData: (data) => Buffer.concat([data, hex('0102')]) });
    const send = (messages) =>
      keeper.use((card) =>
        sendDirdData(card, { broadcaster: 1, centreId: 1 }, messages, async () => centre.answer()),
      );
    await send([noise(1, 200)]);
    expect(sent()).toBe('IRS TLS CRD CRY CRY UNC UNC IRR CRD');
    const messages = [0, 1, 91, 92, 93, 108, 111, 112, 113, 224, 3000].map((length) => noise(length, length));
    expect(await send(messages)).toEqual(messages.map((data) => Buffer.concat([data, hex('0102')])));
  });

  it('8.12 the prepaid balance is read', async () => {
    const { call } = await receiver(TestCard.create({ kind: 'prepaid' }));
    await call('PPV', {
      broadcaster: 1,
      programmeNumber: 7,
      recordingRequest: 0,
      ecm: ecm({ ppv: { ...FILM.ppv, prepaid: true } }),
    });
    expect((await call('PRP')).fields.balance).toBe(500);
  });

  it('8.13 the card ID is shown', async () => {
    const { call } = await receiver(TestCard.create({ id: '00000000007B' }));
    expect((await call('IDI')).fields.ids.map(formatCardId)).toEqual([
      expect.stringMatching(/^0000 0000 0000 123\d \d{4}$/),
    ]);
  });

  it('8.14 after three failed calls, the user asks for one', async () => {
    const { call, dial, centre, sent, requests } = await receiver();
    for (const minutes of [0, 10, 20]) {
      await call('CRQ', { now: later(minutes) });
      await expect(dial(() => Promise.reject(new Error('busy')))).rejects.toThrow('busy');
    }
    expect(requests).toEqual(['call', 'call', 'call', 'retryOver']);
    sent();
    expect((await call('UUR', { now: later(21) })).instructions).toBe(0x0008);
    await dial();
    expect(sent()).toBe('UUR UTN TLS CRD CRD UDT');
    expect(centre.purchases.length).toBe(1);
    expect((await call('CRQ', { now: later(22) })).instructions).toBe(0);
  });

  it.each([1, 2])(
    'a line that is cut after the centre has had upload %i neither loses the purchase nor bills it twice',
    async (cutAt) => {
      const { call, dial, centre } = await receiver();
      await call('CRQ', { now: NOW });
      const line = centre.answer();
      let count = 0;
      const exchange = async (data) =>
        line.exchange(data).then((answer) => (++count === cutAt ? Promise.reject(new Error('cut')) : answer));
      await expect(dial(async () => ({ ...line, exchange }))).rejects.toThrow('cut');
      await call('CRQ', { now: later(10) });
      await dial();
      expect(centre.purchases).toMatchObject([{ serial: 1, price: 300 }]);
    },
  );
});
