import { describe, expect, it } from 'vitest';
import { PLAN } from '../../card-emulator/demo/services.js';
import { buildSection } from '../../src/mpegts/section.js';
import { Packetizer } from '../../src/mpegts/mux.js';
import { hex, isScrambled, packetsOf, pidOf } from '../support/bytes.js';
import { CINEMA, DRAMA, FILM, FREE, NO_LIMITS, SPORTS, watching } from '../support/viewer.js';

const CHK = 0x3c;
const PPV = 0x42;
const refusal = (work) =>
  work.then(
    () => 'done',
    ({ code, message }) => code ?? message,
  );
const cinema = (ppv, events = []) => ({
  services: [
    ...PLAN.services.slice(0, 3),
    { id: CINEMA, ppv: { programmeNumber: 7, price: 500, ...ppv }, events },
  ],
});

async function output({ viewer, play }, serviceId, seconds) {
  const chunks = [];
  const stop = viewer.openService(serviceId, (bytes) => chunks.push(bytes));
  await play(seconds).finally(stop);
  return packetsOf(Buffer.concat(chunks)).filter((packet) => pidOf(packet) >= 0x100 && pidOf(packet) < 0x200);
}

it('says of each service whether it can be watched, and why not', async () => {
  const { viewer, service, reader, play } = await watching();
  const access = () => viewer.status().services.map((entry) => entry.access);
  expect(access()).toEqual(['free', 'contract', 'refused', 'preview']);
  expect(service(SPORTS)).toMatchObject({
    why: { name: 'tierNotContracted' },
    alternative: FREE,
    mayRecord: null,
  });
  expect(service(DRAMA)).toMatchObject({ name: 'Drama Plus', mayRecord: true, present: { minimumAge: 15 } });
  expect(viewer.status().time).toMatch(/^2026-04-01T20:58:0[01]\+09:00$/);
  reader.pull();
  await play(4);
  expect(access()).toEqual(['free', 'noCard', 'noCard', 'noCard']);
  expect(viewer.status().notices[0].kind).toBe('absent');
  reader.insert();
  await play(1);
  expect(access()).toEqual(['free', 'contract', 'refused', 'preview']);
});

it('shows an emergency warning from a PMT', async () => {
  const { viewer } = await watching();
  const pmt = buildSection({
    tableId: 2,
    tableIdExtension: FREE,
    version: 1,
    body: hex('E100 F008 FC06 0065 FF 02 34DF'),
  });
  const packetizer = new Packetizer();
  await viewer.write(Buffer.concat([1, 2, 3].flatMap(() => packetizer.packetize(0x1000, pmt))));
  expect(viewer.status().notices[0]).toEqual({ kind: 'tsunami', detail: 'Open One (34D)' });
});

describe('pay-per-view', () => {
  it('uses up the preview only while it is watched, then offers, and is clear once bought', async () => {
    const rig = await watching({ plan: cinema({ previewSeconds: 8 }) });
    const { viewer, service, play, sent } = rig;
    await play(20);
    expect(service(CINEMA).access).toBe('preview');
    const preview = await output(rig, CINEMA, 12);
    expect(preview.slice(20, 200).some(isScrambled)).toBe(false);
    expect(isScrambled(preview.at(-1))).toBe(true);
    expect(service(CINEMA).access).toBe('offer');
    expect(sent(PPV)).toEqual([]);
    await viewer.buy(CINEMA, FILM);
    await play(0.3);
    const bought = await output(rig, CINEMA, 3);
    expect(bought.length > 100).toBe(true);
    expect(bought.some(isScrambled)).toBe(false);
    expect(service(CINEMA).access).toBe('bought');
    expect(new Set(bought.map(pidOf))).toEqual(new Set([0x130, 0x131]));
  });

  it('counts a preview down to its end, where the card can tell', async () => {
    const { viewer, service, play } = await watching({ plan: cinema({ previewSeconds: 8 }) });
    viewer.select(CINEMA);
    const shown = [];
    for (let second = 0; second < 12; second++) {
      await play(1);
      shown.push(service(CINEMA).previewSecondsLeft);
    }
    const counts = shown.filter((seconds) => seconds !== null);
    expect(counts).toEqual(counts.toSorted((a, b) => b - a));
    expect(counts[0] >= 4).toBe(true);
    expect(counts[0] <= 8).toBe(true);
    expect(counts.at(-1) <= 2).toBe(true);
    expect(shown.at(-1)).toBe(null);
  });

  it('buys once, and only what was agreed to', async () => {
    const { viewer, service, sent } = await watching();
    for (const change of [{ price: 400 }, { programmeNumber: 8 }, { recording: true }])
      expect(await refusal(viewer.buy(CINEMA, { ...FILM, ...change }))).toBe('offerChanged');
    const order = { ...FILM, recording: true, price: 700 };
    expect(await Promise.all([1, 2].map(() => refusal(viewer.buy(CINEMA, order))))).toEqual([
      'done',
      'offerChanged',
    ]);
    expect(sent(PPV).map((command) => command.subarray(5, 9))).toEqual([hex('01 0007 01')]);
    expect(viewer.status()).toMatchObject({
      spentThisMonth: 700,
      purchases: [{ title: 'Colour Bars / 劇場版', isConfirmed: true }],
    });
    expect(service(CINEMA).mayRecord).toBe(true);
  });

  it('cannot be bought after the sale has closed', async () => {
    const { viewer, service, play } = await watching({ plan: cinema({ saleUntil: '2026-04-01 20:58:02' }) });
    expect(service(CINEMA).access).toBe('offer');
    await play(4);
    expect(service(CINEMA)).toMatchObject({ access: 'notForSale', why: { name: 'purchaseClosed' } });
    expect(await refusal(viewer.buy(CINEMA, FILM))).toBe('offerChanged');
  });

  it.each([
    [{ programmePrice: 499 }, 'passwordNeeded'],
    [{ programmePrice: 500, monthPrice: 800 }, 'done'],
    [{ monthPrice: 799 }, 'passwordNeeded'],
  ])('with a reservation of 300 yen and the limits %j: %s', async (limits, outcome) => {
    const { viewer } = await watching();
    await viewer.setPassword('1234');
    await viewer.setLimits({ ...NO_LIMITS, ...limits }, '1234');
    await viewer.reserve(CINEMA, 2, { ...FILM, programmeNumber: 8, price: 300 });
    expect(await refusal(viewer.buy(CINEMA, FILM))).toBe(outcome);
    await refusal(viewer.buy(CINEMA, FILM, '1234'));
    expect(viewer.status().spentThisMonth).toBe(500);
  });
});

describe('parental control', () => {
  it('holds a stream back until the password is given, and an EMM erases that', async () => {
    const rig = await watching({ plan: { emms: [{ at: 8, deletePassword: true }] } });
    const { viewer, service, play } = rig;
    expect(await refusal(viewer.setLimits({ ...NO_LIMITS, age: 14 }))).toBe('setPasswordFirst');
    await viewer.setPassword('1234');
    await viewer.setLimits({ ...NO_LIMITS, age: 15 }, '1234');
    expect(service(DRAMA).isLocked).toBe(false);
    await viewer.setLimits({ ...NO_LIMITS, age: 14 }, '1234');
    expect(service(DRAMA).isLocked).toBe(true);
    expect(await output(rig, DRAMA, 1)).toEqual([]);
    expect(await refusal(viewer.setPassword(null))).toBe('passwordNeeded');
    await viewer.unlock(DRAMA, '１２３４');
    expect((await output(rig, DRAMA, 1)).length).toBeGreaterThan(50);
    await play(18);
    expect(viewer.status().hasPassword).toBe(false);
  });
});

describe('reservations', () => {
  const LATE_FILM = { ...FILM, programmeNumber: 8, price: 300 };

  it('are checked with CHK, and one for sale is bought when it begins', async () => {
    const { viewer, service, play, sent } = await watching();
    const checks = sent(CHK).length;
    expect((await viewer.quote(FREE, 2)).access).toBe('free');
    expect(sent(CHK).length).toEqual(checks);
    expect(await viewer.quote(DRAMA, 2)).toMatchObject({ access: 'contract', mayRecord: false });
    expect(await refusal(viewer.reserve(SPORTS, 2))).toBe('cardRefused');
    expect(await refusal(viewer.reserve(DRAMA, 1))).toBe('notReservable');
    expect(await refusal(viewer.reserve(CINEMA, 2))).toBe('offerChanged');
    await viewer.reserve(DRAMA, 2);
    await viewer.cancelReservation(DRAMA, 2);
    await viewer.reserve(CINEMA, 2, LATE_FILM);
    expect(viewer.status().reservations).toMatchObject([{ deadline: '2026-04-01T21:10:00+09:00' }]);
    await play(117);
    expect(sent(PPV)).toEqual([]);
    await play(8);
    expect(viewer.status()).toMatchObject({
      selected: CINEMA,
      reservations: [],
      purchases: [{ title: 'The Long Tone', price: 300 }],
    });
    expect(service(CINEMA).access).toBe('bought');
    expect(service(CINEMA).mayRecord).toBe(false);
    expect(sent(PPV).length).toBe(1);
  });

  it('buy nothing whose price has changed, and leave a trouble where they fail', async () => {
    const plan = cinema({}, [{ at: 100, ppv: { programmeNumber: 8, price: 900 } }]);
    plan.services[1] = { id: DRAMA, tiers: [3] };
    const { viewer, play, sent } = await watching({ plan });
    await viewer.reserve(CINEMA, 2, LATE_FILM);
    await viewer.reserve(DRAMA, 2);
    await play(183);
    expect([sent(PPV), viewer.status().troubles]).toMatchObject([
      [],
      [{ kind: 'reservation', detail: expect.stringContaining('Harbour') }],
    ]);
  });
});
