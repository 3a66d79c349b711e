/** Nothing above the parental level comes out, or is bought, without the password. See station.js. */
import { describe, expect, it } from 'vitest';
import { Instruction } from '../../src/index.js';
import { PASSWORD, outcomeOf, timeOf, tunedTo } from '../support/station.js';

const limits = { age: 15 };
const FILM = { broadcaster: 1, programmeNumber: 7, price: 500, recording: false };
const NEXT = { ...FILM, programmeNumber: 8, price: 300 };
const showing = (...programmes) => ({ services: [{ id: 1, programmes }] });
const twoProgrammes = (first, second) =>
  showing({ id: 7, seconds: 10, ...first }, { id: 8, at: 10, ...second });
const span = (packets) => (packets.length === 0 ? [] : [packets[0], packets.at(-1)].map(timeOf));

describe('a rated programme', () => {
  it.each([
    [15, false],
    [16, true],
  ])('for age %i is locked: %s', async (age, isLocked) => {
    const rig = await tunedTo(showing({ id: 7, price: 500, age, previewSeconds: 2 }), { limits, seconds: 6 });
    expect(rig.service()).toMatchObject({ isLocked, access: isLocked ? 'preview' : 'offer' });
    expect(await outcomeOf(rig.viewer.buy(1, FILM))).toBe(isLocked ? 'passwordNeeded' : 'done');
    expect((await rig.output(1)).length > 0).toBe(!isLocked);
    await outcomeOf(rig.viewer.buy(1, FILM, PASSWORD));
    expect(await rig.card.charges()).toEqual([[7, 500]]);
    expect((await rig.output(1)).length > 0).toBe(true);
  });

  it('opens at once with the password, and with no wrong one, for that service and programme alone', async () => {
    const services = [1, 2].map((id) => ({
      id,
      programmes: twoProgrammes({ age: 18 }, { age: 18 }).services[0].programmes,
    }));
    const rig = await tunedTo({ services }, { limits });
    expect(await outcomeOf(rig.viewer.unlock(1, '0000'))).toBe('wrongPassword');
    expect(rig.service().isLocked).toBe(true);
    await rig.viewer.unlock(1, PASSWORD);
    expect(rig.service(2).isLocked).toBe(true);
    expect(span(await rig.output(12))).toEqual([1, 9.75]);
  });

  it('that the clock names before the EIT does is locked at once, and an unrated one is not', async () => {
    for (const age of [18, undefined]) {
      const rig = await tunedTo(twoProgrammes({}, { age, eitAt: 14 }), { limits, seconds: 10.25 });
      expect([rig.service().isLocked, (await rig.output(1)).length > 0]).toEqual(
        age ? [true, false] : [false, true],
      );
    }
  });

  it('stays unlocked through a changeover in which it is one of two', async () => {
    const rig = await tunedTo(twoProgrammes({ age: 18 }, { eitAt: 14 }), { limits });
    await rig.viewer.unlock(1, PASSWORD);
    expect((await rig.output(16)).length).toBe(16 * 8);
  });

  it('is locked again when its rating rises, and when the limits are set', async () => {
    const rig = await tunedTo(showing({ id: 7, age: 18, ageAt: 3 }), { limits });
    await rig.viewer.unlock(1, PASSWORD);
    await rig.play(3);
    expect(rig.service().isLocked).toBe(true);
    await rig.viewer.unlock(1, PASSWORD);
    await rig.limit(limits);
    expect(rig.service().isLocked).toBe(true);
  });

  it('is locked when its event ID comes again', async () => {
    const rig = await tunedTo(
      showing({ id: 7, age: 18, seconds: 2 }, { id: 8, at: 2, seconds: 2 }, { id: 7, at: 4, age: 18 }),
      { limits },
    );
    await rig.viewer.unlock(1, PASSWORD);
    await rig.play(5);
    expect(rig.service().isLocked).toBe(true);
  });

  it('that begins while the password for the one before is checked stays locked', async () => {
    const rig = await tunedTo(twoProgrammes({ age: 18 }, { age: 18 }), { limits, seconds: 10 });
    const unlocking = [rig.viewer.unlock(1, PASSWORD), rig.viewer.unlock(1, PASSWORD)];
    await Promise.all([rig.play(0.25), ...unlocking]);
    expect(rig.service().isLocked).toBe(true);
  });

  it('is not bought where its rating comes while the card is being asked', async () => {
    const rig = await tunedTo(showing({ id: 7, price: 500, age: 18, ageAt: 2 }), { limits, seconds: 2 });
    rig.card.onCommand = async (apdu, send) => (await rig.play(0.25), send());
    expect(await outcomeOf(rig.viewer.buy(1, FILM))).toBe('passwordNeeded');
    expect(await rig.card.charges()).toEqual([]);
  });

  it.each([
    ['begins before the EIT says so', twoProgrammes({}, { age: 18, eitAt: 14 }), [1, 9.75]],
    ['is named early', twoProgrammes({}, { age: 18, eitAt: 6 }), [1, 5.75]],
    ['goes on after the EIT has changed', twoProgrammes({ age: 18 }, { eitAt: 6 }), [10.25, 16.75]],
    ['is still named after its end', twoProgrammes({ age: 18 }, { eitAt: 14 }), [14.25, 16.75]],
    [
      'may have begun, for all that the EIT says',
      { services: [{ ...twoProgrammes({}, { age: 18, eitAt: 14 }).services[0], hasFollowing: false }] },
      [1, 9.75],
    ],
  ])('gives no packet where it %s', async (_, broadcast, expected) => {
    expect(span(await (await tunedTo(broadcast, { limits })).output(16))).toEqual(expected);
  });

  it.each([
    ['another service, in its last moment', 10, 2],
    ['another service, after it', 10.5, 2],
    ['the programme after it', 10.5, 1],
  ])(
    'gives none of its packets that a slow card has held up, if the password is given for %s',
    async (_, at, id) => {
      const other = { id: 2, clear: true, programmes: [{ id: 1, age: 18 }] };
      const rig = await tunedTo(
        { services: [...twoProgrammes({ age: 18 }).services, other] },
        { limits, seconds: 6.5 },
      );
      const answering = new Promise((resolve) => rig.clock.after(4500, resolve));
      rig.card.onCommand = (apdu, send) => answering.then(send);
      await rig.play(at - 6.5);
      await rig.viewer.unlock(id, PASSWORD);
      expect(span(await rig.output(4))[0]).toBeGreaterThanOrEqual(10);
    },
  );
});

describe('before the EIT has come', () => {
  const late = (eitFrom, age) => ({
    services: [{ id: 1, eitFrom, programmes: [{ id: 7, price: 500, previewSeconds: 99, age }] }],
  });

  it.each([
    ['a rated programme', late(3, 18), 3.25, 'passwordNeeded'],
    ['an unrated one', late(3), 3.25, 'done'],
    ['none', late(99), 6.25, 'passwordNeeded'],
  ])('a purchase and a stream wait, until it names %s', async (_, broadcast, seconds, outcome) => {
    const rig = await tunedTo(broadcast, { limits });
    let settled;
    void outcomeOf(rig.viewer.buy(1, FILM)).then((result) => (settled = result));
    expect(await rig.output(seconds - 1.25)).toEqual([]);
    expect(settled).toBe(undefined);
    expect(rig.service().isLocked).toBe(false);
    await rig.play(0.25);
    expect(settled).toEqual(outcome);
    expect(rig.service().isLocked).toEqual(outcome !== 'done');
  });

  it('the wait starts afresh when a programme has ended', async () => {
    const [service] = twoProgrammes({}, { eitAt: 99 }).services;
    const rig = await tunedTo({ services: [{ ...service, hasFollowing: false }] }, { limits, seconds: 10 });
    const states = [];
    for (const seconds of [0.25, 5.75, 0.25])
      states.push(await rig.play(seconds).then(() => rig.service().isLocked));
    expect(states).toEqual([false, false, true]);
  });

  it('the wait starts afresh for a service that comes later', async () => {
    const rig = await tunedTo(
      {
        services: [
          { id: 2, programmes: [{ id: 1 }] },
          { id: 1, patFrom: 10, eitFrom: 99, programmes: [{ id: 7 }] },
        ],
      },
      { limits, seconds: 15 },
    );
    expect(rig.service().isLocked).toBe(false);
    await rig.play(2);
    expect(rig.service().isLocked).toBe(true);
  });

  it('the wait is over as soon as it comes', async () => {
    const rig = await tunedTo(late(2), { limits });
    let hasEnded = false;
    void rig.viewer.awaitRating(1).then(() => (hasEnded = true));
    await rig.play(1.25);
    expect(hasEnded).toBe(true);
  });

  it('a service that is not there is neither bought nor unlocked for later', async () => {
    const rig = await tunedTo(late(0, 18), { limits });
    await rig.viewer.unlock(9, PASSWORD);
    expect(await outcomeOf(rig.viewer.buy(9, FILM))).toBe('offerChanged');
    expect(rig.service().isLocked).toBe(true);
  });

  it('the password opens a service that never has one', async () => {
    const rig = await tunedTo(late(99), { limits, seconds: 7 });
    await rig.viewer.buy(1, FILM, PASSWORD);
    expect((await rig.output(1)).length > 0).toBe(true);
    expect(rig.viewer.status().purchases[0].title).toBe('1');
  });

  it.each([
    ['stalls', (rig) => rig.clock.advance(6000)],
    ['ends', (rig) => rig.viewer.end()],
    ['is closed', (rig) => rig.viewer.close()],
  ])('the wait ends if the input %s', async (_, stop) => {
    const rig = await tunedTo(late(99), { limits });
    let hasEnded = false;
    void rig.viewer.awaitRating(1).then(() => (hasEnded = true));
    const buying = outcomeOf(rig.viewer.buy(1, FILM));
    await rig.clock.advance(0);
    expect(hasEnded).toBe(false);
    await stop(rig);
    expect(hasEnded).toBe(true);
    expect(await buying).toBe('passwordNeeded');
  });

  it('nothing waits without an age limit', async () => {
    const rig = await tunedTo(late(99), { limits: { programmePrice: 500 } });
    expect((await rig.output(1)).length > 0).toBe(true);
    expect(await outcomeOf(rig.viewer.buy(1, FILM))).toBe('done');
  });
});

describe("a service that shares another's streams", () => {
  const sharing = (rated, pids) => ({
    services: [
      { id: 1, clear: true, programmes: [{ id: 7, age: 18 }], ...rated },
      { id: 2, clear: true, pids, programmes: [{ id: 8 }] },
    ],
  });

  it.each([
    ['its picture', [0x100, 0x201], true],
    ['its sound', [0x200, 0x101], true],
    ['nothing', [0x200, 0x201], false],
  ])('%s: locked with it', async (_, pids, isLocked) => {
    const rig = await tunedTo(sharing({}, pids), { limits });
    expect(rig.service(2).isLocked).toEqual(isLocked);
    expect((await rig.output(1, 2)).length > 0).toEqual(!isLocked);
    await rig.viewer.unlock(2, PASSWORD);
    expect(rig.service(2).isLocked).toBe(false);
    expect(rig.service(1).isLocked).toEqual(!isLocked);
  });

  it.each([{ eitFrom: 3 }, { pmtFrom: 3 }, { eitFrom: 3, pmtFrom: 4 }])(
    'gives nothing before the tables of the other have come (%j)',
    async (late) => {
      const rig = await tunedTo(sharing(late, [0x100, 0x101]), { limits, seconds: 0 });
      expect(await rig.output(8, 2)).toEqual([]);
    },
  );

  it('and is rated itself is locked while it waits for the other', async () => {
    const { services } = sharing({}, [0x100, 0x101]);
    expect(
      (await tunedTo({ services: [services[0], { ...services[1], eitFrom: 99 }] }, { limits })).service(1)
        .isLocked,
    ).toBe(true);
  });

  it.each([{ eitFrom: 99 }, { pmtFrom: 99 }])(
    'goes by its own rating where those never come (%j)',
    async (absent) => {
      const rig = await tunedTo(sharing(absent, [0x100, 0x101]), { limits, seconds: 0 });
      expect(span(await rig.output(8, 2))).toEqual([expect.closeTo(6, 0), 7.75]);
    },
  );
});

describe('a reserved programme', () => {
  const paid = (second) => twoProgrammes({}, { price: 300, ...second });
  const stateOf = async (rig) => [rig.service().isLocked, await rig.card.charges()];

  it('needs the password when it is reserved, and none when it begins', async () => {
    const rig = await tunedTo(paid({ age: 18 }), { limits });
    expect(await outcomeOf(rig.viewer.reserve(1, 8, NEXT))).toBe('passwordNeeded');
    await rig.viewer.reserve(1, 8, NEXT, PASSWORD);
    await rig.limit({ ...limits, programmePrice: 1 });
    await rig.play(13);
    expect(await stateOf(rig)).toEqual([false, [[8, 300]]]);
  });

  it.each([
    ['rating comes later', { age: 18, ageAt: 5 }, limits, undefined],
    ['limit is set later', { age: 18 }, undefined, limits],
    ['limit is lowered after the password was given', { age: 18 }, { age: 17 }, limits],
    ['limit is lowered below its rating', { age: 16 }, { age: 17 }, limits],
  ])(
    'whose %s is locked, and is bought only once the password is given',
    async (_, second, before, after) => {
      const rig = await tunedTo(paid(second), { limits: before });
      await rig.viewer.reserve(1, 8, NEXT, PASSWORD);
      if (after) await rig.limit(after);
      await rig.play(13);
      expect([...(await stateOf(rig)), await rig.output(1), rig.notices]).toEqual([true, [], [], []]);
      await rig.viewer.unlock(1, PASSWORD);
      await rig.play(2);
      expect(await stateOf(rig)).toEqual([false, [[8, 300]]]);
    },
  );

  it('is not unlocked by a password that was given for its price', async () => {
    const rig = await tunedTo(paid({ age: 18, ageAt: 5 }), { limits: { ...limits, programmePrice: 1 } });
    await rig.viewer.reserve(1, 8, NEXT, PASSWORD);
    await rig.play(13);
    expect(await stateOf(rig)).toEqual([true, []]);
  });
});

describe('the password', () => {
  it('is needed to change the limits or itself, and has 4 to 64 characters', async () => {
    const { viewer } = await tunedTo(showing({ id: 7 }), { limits });
    const none = { age: null, programmePrice: null, monthPrice: null };
    const tries = [
      viewer.setLimits(none),
      viewer.setLimits(none, '0000'),
      viewer.setPassword('5678'),
      viewer.setPassword('567', PASSWORD),
      viewer.setPassword('5'.repeat(65), PASSWORD),
    ];
    expect(await Promise.all(tries.map(outcomeOf))).toEqual([
      'passwordNeeded',
      'wrongPassword',
      'passwordNeeded',
      'badPassword',
      'badPassword',
    ]);
    expect(viewer.status().limits.age).toBe(15);
  });

  it('is needed for limits, which are checked', async () => {
    const { viewer } = await tunedTo(showing({ id: 7 }));
    const next = { age: 15, programmePrice: null, monthPrice: null };
    expect(await outcomeOf(viewer.setLimits(next))).toBe('setPasswordFirst');
    await viewer.setPassword('１２３４');
    expect(await outcomeOf(viewer.setLimits({ ...next, age: 3 }, PASSWORD))).toContain('age');
    expect(await outcomeOf(viewer.setLimits(next, PASSWORD))).toBe('done');
  });

  it('bars guessing for half a minute', async () => {
    const { viewer, clock } = await tunedTo(showing({ id: 7 }), { limits });
    const tries = ['0000', '0001', '0002', '0003', '0004', PASSWORD].map((typed) =>
      outcomeOf(viewer.unlock(1, typed)),
    );
    expect(await Promise.all(tries)).toEqual([...Array(5).fill('wrongPassword'), 'tooManyTries']);
    await clock.advance(30_000);
    expect(await outcomeOf(viewer.unlock(1, PASSWORD))).toBe('done');
  });

  it('is erased at the word of the card, and the lock with it', async () => {
    const rig = await tunedTo(showing({ id: 7, age: 18 }), { limits });
    rig.card.onCommand = async (apdu, send) => {
      const response = Buffer.from(await send());
      response.writeUInt16BE(Instruction.deletePassword, 2);
      return response;
    };
    await rig.play(3);
    expect(rig.viewer.status().hasPassword).toBe(false);
    expect(rig.service().isLocked).toBe(false);
    expect(await outcomeOf(rig.viewer.unlock(1))).toBe('done');
  });

  it('can be removed, and then nothing asks for it', async () => {
    const { viewer } = await tunedTo(showing({ id: 7 }), { limits });
    await viewer.setPassword(null, PASSWORD);
    expect(viewer.status().hasPassword).toBe(false);
    expect(await outcomeOf(viewer.unlock(1))).toBe('done');
  });

  it('forgives wrong tries once it has been given', async () => {
    const { viewer } = await tunedTo(showing({ id: 7 }), { limits });
    const tries = ['0', '0', '0', '0', PASSWORD, '0', PASSWORD].map((typed) =>
      outcomeOf(viewer.unlock(1, typed)),
    );
    expect((await Promise.all(tries)).slice(4)).toEqual(['done', 'wrongPassword', 'done']);
  });
});
