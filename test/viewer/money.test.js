/** What is charged is what was confirmed, and is in the history. Service 1 sells; see station.js. */
import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { Card } from '../../src/index.js';
import { hex, isScrambled, pidOf } from '../support/bytes.js';
import { buy } from '../support/cards.js';
import { atEnd } from '../support/clean-up.js';
import { fixture, scratch } from '../support/files.js';
import { PASSWORD, PPV, bookkeepingCard, outcomeOf, tunedTo } from '../support/station.js';

const ECM = 0x34;
const order = (programmeNumber, price, more) => ({
  broadcaster: 1,
  programmeNumber,
  price,
  recording: false,
  ...more,
});
const FILM = order(7, 500);
const NEXT = order(8, 300);
const film = { id: 7, price: 500 };
const next = { id: 8, price: 300, at: 20 };
const selling = (...programmes) => ({ services: [{ id: 1, programmes }] });
const twoFilms = (first, second) => selling({ ...film, seconds: 20, ...first }, { ...next, ...second });
const statePath = () => scratch()('viewer.json');

function setComputerClock(time) {
  vi.useFakeTimers({ now: new Date(time), toFake: ['Date'] });
  atEnd(() => vi.useRealTimers());
}

describe('a purchase', () => {
  it('opens every component, though the sound has an ECM of its own and the programme a preview', async () => {
    const rig = await tunedTo({
      services: [
        { id: 2, clear: true, programmes: [{ id: 1 }] },
        { id: 1, hasAudioEcm: true, programmes: [{ ...film, previewSeconds: 60 }] },
      ],
    });
    await rig.play(4);
    await rig.viewer.buy(1, FILM);
    await rig.play(5);
    const packets = await rig.output(6);
    expect(new Set(packets.map(pidOf))).toEqual(new Set([0x100, 0x101]));
    expect(packets.some(isScrambled)).toBe(false);
  });

  it('is previewed with its sound', async () => {
    const rig = await tunedTo({
      services: [{ id: 1, hasAudioEcm: true, programmes: [{ ...film, previewSeconds: 60 }] }],
    });
    const packets = await rig.output(8);
    expect(new Set(packets.map(pidOf))).toEqual(new Set([0x100, 0x101]));
    expect(packets.some(isScrambled)).toBe(false);
  });

  it('is in the history once, though two services carry the programme', async () => {
    const rig = await tunedTo({
      services: [1, 2, 3].map((id) => ({ id, programmes: [id < 3 ? film : { id: 9, price: 1 }] })),
    });
    await rig.viewer.buy(1, FILM);
    expect([1, 2, 3].map((id) => rig.service(id).access)).toEqual(['bought', 'waiting', 'offer']);
    expect(await outcomeOf(rig.viewer.buy(2, FILM))).toBe('offerChanged');
    expect(rig.history()).toEqual([[7, 500, true]]);
    expect(await rig.card.charges()).toEqual([[7, 500]]);
    expect(rig.viewer.status().purchases[0]).toMatchObject({
      title: 'Event7',
      airTime: '2026-04-01T21:00:00+09:00',
    });
  });

  it('pushes the oldest of 10,000 out of the history', async () => {
    const path = statePath();
    const state = JSON.parse(readFileSync(fixture('viewer-v2.json')));
    const purchases = Array.from({ length: 10_000 }, (_, price) => ({ ...state.purchases[0], price }));
    writeFileSync(path, JSON.stringify({ ...state, password: null, purchases }));
    const rig = await tunedTo(selling(film), { statePath: path });
    await rig.viewer.buy(1, FILM);
    const history = rig.history();
    expect(history.length).toBe(10_000);
    expect(history[0]).toEqual([6, 1, true]);
    expect(history.at(-1)).toEqual([7, 500, true]);
  });

  it('of an event that the stream does not name is refused', async () => {
    const rig = await tunedTo({ services: [{ id: 1, eitFrom: 99, programmes: [film] }] });
    expect(await outcomeOf(rig.viewer.buy(1, { ...FILM, eventId: 7 }))).toBe('offerChanged');
  });

  it('has the card read the title first, where no ECM has been answered yet', async () => {
    const card = bookkeepingCard();
    card.onCommand = (apdu, send) => (apdu[1] === ECM ? hex('6400') : send());
    const rig = await tunedTo(selling(film), { card });
    card.onCommand = (apdu, send) => send();
    expect(await outcomeOf(rig.viewer.buy(1, FILM))).toBe('done');
  });

  it('is not in the history where another program has just made it', async () => {
    const rig = await tunedTo(selling(film));
    await buy(await Card.connect(rig.card), 7);
    expect(await outcomeOf(rig.viewer.buy(1, FILM))).toBe('offerChanged');
    expect(rig.history()).toEqual([]);
  });

  it('that the card refuses leaves no entry, and the earlier ones stay', async () => {
    const rig = await tunedTo(twoFilms());
    await rig.viewer.buy(1, FILM);
    await rig.play(22);
    rig.card.onCommand = (apdu, send) => (apdu[1] === PPV ? hex('00 04 0000 8141 9000') : send());
    expect(await outcomeOf(rig.viewer.buy(1, NEXT))).toBe('cardRefused');
    expect(rig.history()).toEqual([[7, 500, true]]);
  });

  it.each([
    ['another broadcaster', {}, { broadcaster: 2 }, 'offerChanged'],
    ['a right to record that is not sold', {}, { recording: true }, 'offerChanged'],
    [
      'the right to record, at its price',
      { recording: 'purchaserOnly', recordingPrice: 700 },
      { recording: true, price: 700 },
      'done',
    ],
    [
      'the right to record, at the lower price',
      { recording: 'purchaserOnly', recordingPrice: 700 },
      { recording: true },
      'offerChanged',
    ],
    ['a recordable programme that is not', { recording: 'forbidden' }, { mayRecord: true }, 'offerChanged'],
    [
      'a programme that was shown as not recordable',
      { recording: 'forbidden' },
      { mayRecord: false },
      'done',
    ],
    ['another event than the present one', {}, { eventId: 6 }, 'offerChanged'],
    ['the present event', {}, { eventId: 7 }, 'done'],
  ])('of %s', async (_, programme, change, outcome) => {
    const rig = await tunedTo(selling({ ...film, ...programme }));
    const ordered = { ...FILM, ...change };
    expect(await outcomeOf(rig.viewer.buy(1, ordered))).toEqual(outcome);
    expect(await rig.card.charges()).toEqual(outcome === 'done' ? [[7, ordered.price]] : []);
  });
});

describe('a dialog that was left open', () => {
  it.each([
    ['the input has ended', {}, ({ viewer }) => viewer.end()],
    ['the input has stalled', {}, ({ clock }) => clock.advance(9750)],
    ['the service has gone clear', { clearFrom: 2 }, ({ play }) => play(2.5)],
    ['the ECMs have stopped', { ecmsUntil: 2 }, ({ play }) => play(4)],
    ['its time is over, and no table says so', selling({ ...film, seconds: 3 }), ({ play }) => play(2.25)],
  ])('buys nothing once %s', async (_, more, wait) => {
    const rig = await tunedTo({ ...selling(film), ...more });
    expect(rig.orderShown()).toMatchObject(FILM);
    await wait(rig);
    expect(rig.orderShown()).toBe(undefined);
    expect(await outcomeOf(rig.viewer.buy(1, FILM))).toBe('offerChanged');
    expect(await rig.card.charges()).toEqual([]);
  });

  it('still buys after a short pause of the input', async () => {
    const rig = await tunedTo(selling(film));
    await rig.clock.advance(9000);
    expect(await outcomeOf(rig.viewer.buy(1, FILM))).toBe('done');
  });

  it('buys nothing once the viewer is being closed', async () => {
    const rig = await tunedTo(selling(film));
    rig.card.onCommand = (apdu, send) => (void rig.viewer.close(), send());
    expect(await outcomeOf(rig.viewer.buy(1, FILM))).toBe('offerChanged');
    expect(await rig.card.charges()).toEqual([]);
  });

  it.each([
    ['the next programme', 3, 'offerChanged', 2],
    ['the same programme', 100, 'done', 2],
  ])('asks again if the ECM of %s comes while the card answers', async (_, ecmAt, outcome, asked) => {
    const rig = await tunedTo(
      { services: [{ id: 1, eitFrom: 99, programmes: [film, { ...next, at: ecmAt }] }] },
      { seconds: 2 },
    );
    const ecms = [];
    rig.card.onCommand = async (apdu, send) => {
      if (apdu[1] === ECM && ecms.push(apdu) <= 2) await rig.play(2);
      if (apdu[1] === PPV) expect(ecms).toHaveLength(asked);
      return send();
    };
    expect(await outcomeOf(rig.viewer.buy(1, FILM))).toBe(outcome);
  });
});

describe('at a changeover', () => {
  const unlisted = { isListed: false };
  const shownOver = async (rig, seconds) => {
    const shown = new Set();
    for (let count = 0; count < seconds * 4; count++) {
      await rig.play(0.25);
      shown.add(`${rig.service().present.title} ${rig.orderShown()?.price ?? '-'}`);
    }
    return [...shown].join(', ');
  };
  const EIT_FIRST = 'Event7 500, Event8 -, Event8 300';
  const ECM_FIRST = 'Event7 500, Event7 -, Event8 300';

  it.each([
    ['the EIT changes first', twoFilms({}, { ecmAt: 31 }), EIT_FIRST],
    ['the ECM changes first', twoFilms({}, { ecmAt: 9 }), ECM_FIRST],
    [
      'the EIT changes first, and has no contract information',
      twoFilms(unlisted, { ...unlisted, ecmAt: 31 }),
      EIT_FIRST,
    ],
    ['the ECM changes first, and the EIT has none', twoFilms(unlisted, { ...unlisted, ecmAt: 9 }), ECM_FIRST],
    [
      'the next programme is not for sale',
      twoFilms({}, { price: undefined, ecmAt: 99 }),
      'Event7 500, Event8 -',
    ],
    [
      'the one before was not, and the EIT has none',
      twoFilms({ ...unlisted, price: undefined }, { ...unlisted, ecmAt: 9 }),
      'Event7 -, Event8 300',
    ],
    [
      'the same, with the EIT first',
      twoFilms({ ...unlisted, price: undefined }, { ...unlisted, ecmAt: 31 }),
      'Event7 -, Event8 -, Event8 300',
    ],
    ['one price covers both', twoFilms({}, { number: 7, price: 500 }), 'Event7 500, Event8 500'],
  ])("no title has the other programme's price where %s", async (_, broadcast, expected) => {
    expect(await shownOver(await tunedTo(broadcast), 34)).toBe(expected);
  });

  it('one price for two events that the EIT does not explain is believed after a minute', async () => {
    const rig = await tunedTo(twoFilms(unlisted, { ...unlisted, number: 7, price: 500 }), { seconds: 21 });
    expect(await shownOver(rig, 57)).toBe('Event8 -');
    expect(await shownOver(rig, 4)).toBe('Event8 -, Event8 500');
  });

  it.each([
    ['by its contract information', { at: 0, ecmAt: 10 }],
    ['by its start', { ...unlisted, at: 10, eitAt: 0 }],
  ])('a viewer that starts in between knows the early title %s', async (_, second) => {
    const rig = await tunedTo(twoFilms({}, second));
    expect(rig.orderShown()).toBe(undefined);
    expect(await outcomeOf(rig.viewer.buy(1, FILM))).toBe('offerChanged');
    expect(await rig.card.charges()).toEqual([]);
  });

  it.each([
    ['refuses', () => hex('00 04 0000 A106 9000')],
    ['fails at', () => hex('6D00')],
  ])('a card that %s the contract information still sells', async (_, answer) => {
    const card = bookkeepingCard();
    card.onCommand = (apdu, send) => (apdu[1] === 0x3c ? answer() : send());
    expect((await tunedTo(selling(film), { card })).orderShown()).toMatchObject(FILM);
  });

  it('the card is not asked about an EIT without contract information', async () => {
    const { card, orderShown } = await tunedTo(selling({ ...film, ...unlisted }));
    expect(orderShown().price).toBe(500);
    expect(card.sent.includes(0x3c)).toBe(false);
  });

  it("the contract information is checked for the programme's last day", async () => {
    const card = bookkeepingCard();
    const asked = [];
    card.onCommand = (apdu, send) => (apdu[1] === 0x3c && asked.push(apdu.readUInt16BE(5)), send());
    await tunedTo({ ...selling({ ...film, at: -3000, seconds: 3100 }), start: '2026-04-01 23:30' }, { card });
    // MJD 61,131 is 2026-04-01.
    expect(asked).toEqual([61_131]);
  });

  it('the contract information is read once, and nothing is sold before', async () => {
    const card = bookkeepingCard();
    let answer;
    card.onCommand = (apdu, send) =>
      apdu[1] === 0x3c ? new Promise((resolve) => (answer = resolve)).then(send) : send();
    const rig = await tunedTo(selling(film), { card });
    expect(rig.orderShown()).toBeUndefined();
    answer();
    await rig.play(3);
    expect(rig.orderShown().price).toBe(500);
    expect(card.sent.filter((ins) => ins === 0x3c)).toEqual([0x3c]);
  });
});

describe('a purchase whose reply is lost', () => {
  const noTot = { totFrom: Infinity };
  it.each([
    ['after', {}, [[7, 500, true]]],
    ['before', {}, []],
    ['after', noTot, [[7, 500, true]]],
    ['before', noTot, []],
  ])("%s the charge is settled by the card's next word (%j)", async (when, more, history) => {
    const rig = await tunedTo({ ...selling(film), ...more }, { seconds: 70 });
    rig.card.lose(when);
    expect(await outcomeOf(rig.viewer.buy(1, FILM))).not.toBe('done');
    expect(rig.history()).toEqual([[7, 500, false]]);
    expect(rig.viewer.status().spentThisMonth).toBe(500);
    await rig.play(3);
    expect(rig.history()).toEqual(history);
    expect(rig.card.sent.filter((ins) => ins === PPV).length).toEqual(history.length);
  });

  async function killedInPurchase(when, more = {}, options = {}) {
    const rig = await tunedTo(
      { ...selling(film), ...more },
      { statePath: statePath(), seconds: 7, ...options },
    );
    rig.card.lose(when, rig.kill);
    await outcomeOf(rig.viewer.buy(1, FILM));
    return rig;
  }
  const on = (start, more) => ({ ...selling(film), start, ...more });

  it.each([
    ['after', 'the same evening', on('2026-04-01 21:10'), [[7, 500, true]]],
    ['before', 'the same evening', on('2026-04-01 21:10'), []],
    ['after', 'the next day, when it still counts as bought', on('2026-04-02 21:00'), [[7, 500, true]]],
    ['after', 'days later, when its number is for sale again', on('2026-04-05 21:00'), [[7, 500, false]]],
    ['after', 'the same, with no TOT', on('2026-04-05 21:00', noTot), [[7, 500, false]]],
    ['before', 'the same evening, beside another programme', selling({ id: 9, price: 1 }), [[7, 500, false]]],
  ])('to SIGKILL %s the charge, with a restart %s', async (when, _, later, history) => {
    const rig = await killedInPurchase(when);
    await rig.restart(later);
    await rig.play(3);
    expect(rig.history()).toEqual(history);
  });

  it.each([
    ['had no TOT', noTot, on('2026-04-01 21:10')],
    ['has none', {}, on('2026-04-01 21:10', noTot)],
  ])(
    'stays after a restart where the stream %s, and no other purchase settles it',
    async (_, before, after) => {
      const rig = await killedInPurchase('before', before);
      await rig.restart({
        ...after,
        services: [...after.services, { id: 2, programmes: [{ id: 9, price: 1 }] }],
      });
      await rig.play(7);
      await rig.viewer.buy(2, order(9, 1));
      await rig.play(3);
      expect(rig.history()).toEqual([
        [7, 500, false],
        [9, 1, true],
      ]);
      expect(rig.notices.filter((notice) => !notice.includes('pulled'))).toEqual([]);
    },
  );

  it('is the one that is settled, though another was made since', async () => {
    const services = [
      { id: 1, programmes: [film] },
      { id: 2, programmes: [{ id: 9, price: 1 }] },
    ];
    const rig = await tunedTo({ services }, { seconds: 1.5 });
    rig.card.onCommand = (apdu, send) => (apdu[1] === PPV ? hex('6581') : send());
    await outcomeOf(rig.viewer.buy(1, FILM));
    rig.card.onCommand = (apdu, send) => send();
    await rig.viewer.buy(2, order(9, 1));
    await rig.play(3);
    expect(rig.history()).toEqual([[9, 1, true]]);
  });

  it('stays beside a later purchase of the same number', async () => {
    const rig = await killedInPurchase('after');
    await rig.restart(on('2026-04-05 21:00'));
    await rig.play(2);
    await rig.viewer.buy(1, FILM);
    await rig.play(3);
    expect(rig.history()).toEqual([
      [7, 500, false],
      [7, 500, true],
    ]);
  });

  it('stays where it was made from an old recording, whose number is for sale today', async () => {
    setComputerClock('2026-04-05T20:00:00+09:00');
    const rig = await killedInPurchase('after', {}, { isRecording: true });
    await rig.restart(on('2026-04-05 21:00'));
    await rig.play(3);
    expect(rig.history()).toEqual([[7, 500, false]]);
  });

  it('stays where it was made at midnight, since the card may have booked it to the day before', async () => {
    const rig = await killedInPurchase('before', { start: '2026-04-02 00:00:01' });
    await rig.restart(on('2026-04-02 10:00'));
    await rig.play(3);
    expect(rig.history()).toEqual([[7, 500, false]]);
  });

  it('stays, with no TOT, where the card is silent for a minute', async () => {
    const rig = await tunedTo({ ...selling(film), ...noTot }, { seconds: 7 });
    rig.card.lose('before', rig.card.pull);
    await outcomeOf(rig.viewer.buy(1, FILM));
    await rig.play(61);
    rig.card.insert();
    await rig.play(3);
    expect(rig.service().access).toBe('offer');
    expect(rig.history()).toEqual([[7, 500, false]]);
  });

  it('is not settled by the word of another card', async () => {
    const path = statePath();
    const rig = await killedInPurchase('after', {}, { statePath: path });
    await rig.restart();
    await rig.viewer.close();
    const other = await tunedTo(selling(film), {
      statePath: path,
      card: bookkeepingCard({ id: '0D1BD0000002' }),
      seconds: 3,
    });
    expect(other.history()).toEqual([[7, 500, false]]);
  });
});

describe('the limits on price', () => {
  it.each([
    [{ programmePrice: 300 }, 'done'],
    [{ programmePrice: 299 }, 'passwordNeeded'],
    [{ monthPrice: 800 }, 'done'],
    [{ monthPrice: 799 }, 'passwordNeeded'],
  ])('%j, after 500 yen this month, for 300 more: %s', async (limits, outcome) => {
    const rig = await tunedTo(twoFilms());
    await rig.viewer.buy(1, FILM);
    await rig.limit(limits);
    expect(await outcomeOf(rig.viewer.reserve(1, 8, NEXT))).toBe(outcome);
    await rig.viewer.cancelReservation(1, 8);
    await rig.play(22);
    expect(await outcomeOf(rig.viewer.buy(1, NEXT, outcome === 'done' ? undefined : ''))).toBe(outcome);
    if (outcome !== 'done') expect(await outcomeOf(rig.viewer.buy(1, NEXT, '0000'))).toBe('wrongPassword');
    await outcomeOf(rig.viewer.buy(1, NEXT, PASSWORD));
    expect(await rig.card.charges()).toEqual([
      [7, 500],
      [8, 300],
    ]);
  });

  it('start afresh with the month, for purchases and for reservations', async () => {
    const broadcast = { ...twoFilms(), start: '2026-04-30 23:59:50' };
    const rig = await tunedTo(broadcast, { limits: { monthPrice: 500 } });
    await rig.viewer.reserve(1, 8, NEXT);
    await rig.viewer.buy(1, FILM);
    await rig.play(23);
    expect(rig.history().length).toBe(2);
    expect(rig.viewer.status().spentThisMonth).toBe(300);
  });

  it('count what is reserved on any service, but not a programme twice, nor one that costs nothing', async () => {
    const others = [
      { id: 2, programmes: [{ id: 1 }, { id: 9, price: 250, at: 20 }] },
      { id: 3, programmes: [{ id: 1 }, { id: 2, at: 20 }] },
    ];
    const rig = await tunedTo(
      { services: [...twoFilms().services, ...others] },
      { limits: { monthPrice: 500 } },
    );
    await rig.viewer.reserve(3, 2);
    await rig.viewer.reserve(1, 8, NEXT);
    await rig.viewer.reserve(1, 8, NEXT);
    expect(await outcomeOf(rig.viewer.reserve(2, 9, order(9, 250)))).toBe('passwordNeeded');
    expect(rig.viewer.status().reservations.map(({ eventId }) => eventId)).toEqual([2, 8]);
  });

  it('hold where one is set while the card is being asked', async () => {
    const rig = await tunedTo(selling(film));
    rig.card.onCommand = async (apdu, send) => (
      apdu[1] === ECM && (await rig.limit({ programmePrice: 1 })),
      send()
    );
    expect(await outcomeOf(rig.viewer.buy(1, FILM))).toBe('passwordNeeded');
    expect(await rig.card.charges()).toEqual([]);
  });

  it('count a purchase that was asked for before the first TOT, and before there was a limit', async () => {
    setComputerClock('2026-09-01');
    const rig = await tunedTo({ ...selling(film), totFrom: 3 });
    await Promise.all([rig.viewer.buy(1, FILM), rig.play(3)]);
    expect(rig.viewer.status().spentThisMonth).toBe(500);
  });

  it("wait for the TOT, and do not go by the computer's month", async () => {
    setComputerClock('2026-09-01');
    const rig = await tunedTo(selling(film), { statePath: statePath(), limits: { monthPrice: 600 } });
    await rig.viewer.buy(1, FILM);
    await rig.restart({ ...selling({ ...next, at: 0 }), totFrom: 3 });
    await rig.play(1);
    const outcome = outcomeOf(rig.viewer.buy(1, NEXT));
    await rig.play(3);
    expect(await outcome).toBe('passwordNeeded');
  });

  it.each([
    ['it is a recording', { limits: { monthPrice: 500 }, isRecording: true }],
    ['none has come in 6 s', { limits: { monthPrice: 500 }, seconds: 6.25 }],
  ])('do not wait for the TOT where %s', async (_, options) => {
    const rig = await tunedTo({ ...selling(film), totFrom: Infinity }, options);
    expect(
      await rig.clock.run(outcomeOf(rig.viewer.buy(1, FILM)).then((outcome) => [outcome, rig.clock.now()])),
    ).toEqual(['done', (options.seconds ?? 1) * 1000]);
  });

  it('do not bind without a password', async () => {
    const rig = await tunedTo(selling(film), { limits: { programmePrice: 1 } });
    await rig.viewer.setPassword(null, PASSWORD);
    expect(await outcomeOf(rig.viewer.buy(1, FILM))).toBe('done');
  });
});

describe('a reservation', () => {
  const lapsed = (rig) => rig.viewer.status().troubles.map(({ kind, detail }) => `${kind} ${detail}`);

  it.each([
    ['at another price', { price: 400, listed: { price: 300 } }],
    ['as not recordable', { recording: 'forbidden', listed: { recording: 'allowed' } }],
    ['as recordable only for more', { recording: 'purchaserOnly', listed: { recording: 'allowed' } }],
    ['under another number', { number: 9, listed: { number: 8 } }],
    ['under contract, and not for sale', { price: undefined, listed: { price: 300 } }],
  ])('buys nothing that airs %s, and lapses after a minute', async (_, aired) => {
    const rig = await tunedTo(twoFilms({}, aired));
    await rig.viewer.reserve(1, 8, NEXT);
    await rig.play(79.5);
    expect(lapsed(rig)).toEqual([]);
    await rig.play(2);
    expect(await rig.card.charges()).toEqual([]);
    expect(lapsed(rig)).toEqual(['reservation Event8 (2026-04-01T21:00:20+09:00)']);
    expect(rig.viewer.status().reservations).toEqual([]);
    expect(rig.notices).toEqual([]);
  });

  it.each([
    ['was quoted as not recordable', { recording: 'forbidden' }],
    ['airs as recordable after all', { listed: { recording: 'forbidden' } }],
    ['the EIT is late for', { eitAt: 50 }],
    ['the ECM is early for', { ecmAt: 5 }],
  ])('buys at its start, under its own title, what %s', async (_, aired) => {
    const rig = await tunedTo({
      services: [{ id: 2, programmes: [{ id: 1 }] }, ...twoFilms({}, aired).services],
    });
    await rig.viewer.reserve(1, 8, NEXT);
    await rig.play(19);
    expect(await rig.card.charges()).toEqual([]);
    expect(rig.viewer.status().selected).toBe(2);
    await rig.play(3.5);
    expect(rig.viewer.status()).toMatchObject({
      selected: 1,
      reservations: [],
      purchases: [{ title: 'Event8', price: 300 }],
    });
  });

  it.each([
    ['of another price', {}, { ...NEXT, price: 200 }, 'offerChanged'],
    ['without an order', {}, undefined, 'offerChanged'],
    ['with an order for what is under contract', { price: undefined }, NEXT, 'offerChanged'],
    ['of what the card does not allow', { prepaid: true }, NEXT, 'cardRefused'],
    ['of what begins this very second', { at: 1, eitAt: 9 }, NEXT, 'notReservable'],
  ])('%s is refused', async (_, second, ordered, outcome) => {
    const rig = await tunedTo(twoFilms({}, second), { seconds: 1.25 });
    expect(await outcomeOf(rig.viewer.reserve(1, 8, ordered))).toEqual(outcome);
    expect(rig.viewer.status().reservations).toEqual([]);
  });

  it('is refused for what is bought already, in a recording, and for an event that is not listed', async () => {
    const rig = await tunedTo(twoFilms({}, { number: 7 }));
    const recording = await tunedTo(twoFilms(), { isRecording: true });
    await rig.viewer.buy(1, FILM);
    const tries = [
      rig.viewer.reserve(1, 8, order(7, 300)),
      recording.viewer.reserve(1, 8, NEXT),
      rig.viewer.reserve(1, 99),
    ];
    expect(await Promise.all(tries.map(outcomeOf))).toEqual([
      'offerChanged',
      'notReservable',
      'notReservable',
    ]);
  });

  it('without an order buys nothing, though the programme airs for sale', async () => {
    const rig = await tunedTo(twoFilms({}, { listed: { price: undefined } }));
    await rig.viewer.reserve(1, 8);
    await rig.play(82);
    expect(await rig.card.charges()).toEqual([]);
    expect(lapsed(rig).length).toBe(1);
  });

  it.each([
    ['free', { clear: true, programmes: [{ id: 7 }, { id: 8, at: 5, isListed: false }] }],
    ['under contract', { programmes: [{ id: 7 }, { id: 8, at: 5 }] }],
  ])('of what is %s is done once it is selected', async (_, service) => {
    const rig = await tunedTo({
      services: [
        { id: 2, programmes: [{ id: 1 }] },
        { id: 1, ...service },
      ],
    });
    await rig.viewer.reserve(1, 8);
    await rig.play(6);
    expect(rig.viewer.status()).toMatchObject({ selected: 1, reservations: [], troubles: [] });
  });

  it('selects its service once, and not again while it waits', async () => {
    const rig = await tunedTo({
      services: [{ id: 2, programmes: [{ id: 1 }] }, ...twoFilms({}, { ecmAt: 40, minutes: 75 }).services],
    });
    await rig.viewer.reserve(1, 8, NEXT);
    await rig.play(22);
    rig.viewer.select(2);
    await rig.play(3);
    expect(rig.viewer.status()).toMatchObject({
      selected: 2,
      reservations: [{ deadline: '2026-04-01T22:15:20+09:00' }],
    });
  });

  it('is quoted as recordable where it is free, and as refused where the card gives no more than a code', async () => {
    const rig = await tunedTo({
      services: [
        { id: 2, programmes: [{ id: 1 }, { id: 2, at: 9, isListed: false }] },
        ...twoFilms().services,
      ],
    });
    rig.card.onCommand = (apdu, send) => (apdu[1] === 0x3c ? hex('00 04 0000 A103 9000') : send());
    expect([await rig.viewer.quote(2, 2), await rig.viewer.quote(1, 8)]).toMatchObject([
      { access: 'free', mayRecord: true },
      { access: 'refused' },
    ]);
  });

  it('is cancelled alone', async () => {
    const both = { services: [1, 2].map((id) => ({ id, programmes: [{ id: 7 }, { id: 8, at: 20 }] })) };
    const { viewer } = await tunedTo(both);
    for (const id of [1, 2]) await viewer.reserve(id, 8);
    await viewer.cancelReservation(1, 8);
    await viewer.cancelReservation(2, 7);
    expect(viewer.status().reservations).toMatchObject([{ serviceId: 2 }]);
  });

  it('is charged once where the reply is lost', async () => {
    const rig = await tunedTo(twoFilms());
    await rig.viewer.reserve(1, 8, NEXT);
    rig.card.lose('after');
    await rig.play(26);
    expect(await rig.card.charges()).toEqual([[8, 300]]);
    expect(rig.history()).toEqual([[8, 300, true]]);
    expect(rig.viewer.status().reservations).toEqual([]);
  });

  it.each([
    ['is not bought over a limit that was set later', undefined, []],
    ['is bought over a limit that the password was given for', { programmePrice: 299 }, [[8, 300]]],
  ])('%s', async (_, limits, charges) => {
    const rig = await tunedTo(twoFilms(), { limits });
    await rig.viewer.reserve(1, 8, NEXT, PASSWORD);
    await rig.limit({ programmePrice: 100 });
    await rig.play(24);
    expect(await rig.card.charges()).toEqual(charges);
    expect(rig.notices).toEqual([]);
  });

  it('is not bought over a limit that is set while the card is being asked', async () => {
    const rig = await tunedTo(twoFilms({}, { ecmAt: 5 }));
    await rig.viewer.reserve(1, 8, NEXT);
    await rig.play(19);
    let setting;
    rig.card.onCommand = async (apdu, send) => (
      apdu[1] === ECM && (await (setting ??= rig.limit({ programmePrice: 1 }))),
      send()
    );
    await rig.play(0.5);
    await setting;
    await rig.play(2);
    expect(await rig.card.charges()).toEqual([]);
    expect(rig.notices).toEqual([expect.stringContaining('password')]);
  });

  async function restarted(later, options) {
    const path = statePath();
    const first = await tunedTo(twoFilms(), { statePath: path });
    await first.viewer.reserve(1, 8, NEXT);
    await first.viewer.close();
    setComputerClock('2027-01-01');
    return tunedTo(later, { statePath: path, ...options });
  }

  it("outlasts a restart before the first TOT, with the computer's clock ahead", async () => {
    const rig = await restarted({ ...twoFilms({}, { ecmAt: 3 }), totFrom: 10 }, { seconds: 15 });
    expect(await rig.card.charges()).toEqual([]);
    expect(lapsed(rig)).toEqual([]);
    await rig.play(8);
    expect(await rig.card.charges()).toEqual([[8, 300]]);
  });

  it.each([
    ['its event', twoFilms(), {}, [[8, 300]]],
    ['an event of that number on another day', { ...twoFilms(), start: '2026-04-09 21:00' }, {}, []],
    ['another event at that time', twoFilms({}, { id: 9, number: 8 }), {}, []],
    ['its event in a recording', twoFilms(), { isRecording: true }, []],
    ['nothing', { services: [{ ...twoFilms().services[0], eitFrom: 99 }] }, {}, []],
  ])('goes by the EIT where no TOT comes: it names %s', async (_, later, options, charges) => {
    const rig = await restarted({ ...later, totFrom: Infinity }, { seconds: 24, ...options });
    expect(await rig.card.charges()).toEqual(charges);
    expect(rig.notices).toEqual([]);
  });
});
