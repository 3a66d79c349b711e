/** Whatever happens, in whatever order: charges, history and confirmations agree, and the limits hold. */
import { existsSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { cleanUp } from '../support/clean-up.js';
import { scratch } from '../support/files.js';
import { PASSWORD, PPV, bookkeepingCard, outcomeOf, titleOf, tunedTo } from '../support/station.js';

const LENGTH = 8;
const skew = fc.integer({ min: -3, max: 3 });
const maybe = (arbitrary) => fc.option(arbitrary, { freq: 2 });
const programme = fc.record({
  price: fc.constantFrom(100, 300, 500),
  age: fc.constantFrom(undefined, 18),
  previewSeconds: fc.constantFrom(0, 99),
  eitSkew: skew,
  ecmSkew: skew,
});
const world = fc.record({
  programmes: fc.array(programme, { minLength: 5, maxLength: 5 }),
  eitFrom: fc.nat(4),
  totFrom: fc.nat(4),
});
const serviceId = fc.constantFrom(1, 2);
const password = fc.constantFrom(undefined, undefined, PASSWORD);
const mishap = fc.constantFrom(undefined, undefined, 'before', 'after');
const limits = fc.record({
  age: maybe(fc.constant(15)),
  programmePrice: maybe(fc.constant(300)),
  monthPrice: maybe(fc.constant(600)),
});
const step = fc.oneof(
  { weight: 4, arbitrary: fc.record({ play: fc.integer({ min: 1, max: 5 }) }) },
  {
    weight: 5,
    arbitrary: fc.record({
      buy: serviceId,
      hesitate: fc.constantFrom(0, 0, 0, 4),
      password,
      mishap,
      kills: fc.boolean(),
    }),
  },
  { weight: 2, arbitrary: fc.record({ reserve: serviceId, password, mishap }) },
  { weight: 1, arbitrary: fc.record({ limits }) },
  { weight: 1, arbitrary: fc.constant({ restart: true }) },
);

/** What the user has seen and typed, kept apart from the viewer. */
class Model {
  confirmations = [];
  charges = [];
  faults = [];
  limits = {};
  lostCommands = 0;

  constructor(programmes) {
    this.programmes = programmes;
  }

  feedCharge([number, price]) {
    const truth = this.programmes.find(({ id }) => id === number);
    const agreed = this.confirmations.filter(
      (entry) => entry.number === number && entry.price === price && entry.title === titleOf(truth),
    );
    const spent = this.charges.reduce((sum, [, earlier]) => sum + earlier, price);
    const { age, programmePrice, monthPrice } = this.limits;
    const isOver = truth.age > (age ?? 99) || price > (programmePrice ?? 1e9) || spent > (monthPrice ?? 1e9);
    if (agreed.length === 0) this.faults.push(`${number} was not confirmed under its title and price`);
    if (isOver && !this.confirmations.some((entry) => entry.number === number && entry.password))
      this.faults.push(`${number} is over a limit`);
    this.charges.push([number, price]);
  }
}

async function take(rig, model, { play, buy, reserve, hesitate, password, mishap, kills, limits, restart }) {
  const { card, clock } = rig;
  const lose = () =>
    mishap && card.lose(mishap, () => [(model.lostCommands += mishap === 'before'), kills && rig.kill()]);
  if (play) await rig.play(play);
  if (limits) await rig.limit(limits).then(() => (model.limits = limits));
  if (buy && rig.orderShown(buy)) {
    const { eventId, ...order } = rig.orderShown(buy);
    const { present } = rig.service(buy);
    // Before the EIT has come, the page shows the service's name and the price.
    const title = present?.title ?? titleOf({ id: order.programmeNumber });
    await rig.play(hesitate);
    model.confirmations.push({ number: order.programmeNumber, price: order.price, title, password });
    lose();
    let isOver = false;
    const buying = outcomeOf(rig.viewer.buy(buy, hesitate ? order : { ...order, eventId }, password)).finally(
      () => (isOver = true),
    );
    // The stream goes on while it waits for a table.
    while ((await clock.during(rig.viewer.cancelReservation(0, 0)), !isOver)) await rig.play(0.25);
    await buying;
  }
  const coming = reserve && rig.service(reserve)?.coming[0];
  const { offer } = coming
    ? await clock.during(rig.viewer.quote(reserve, coming.eventId)).catch(() => ({}))
    : {};
  if (offer) {
    const order = { ...offer, recording: false };
    model.confirmations.push({
      number: offer.programmeNumber,
      price: offer.price,
      title: coming.title,
      password,
    });
    await clock.during(outcomeOf(rig.viewer.reserve(reserve, coming.eventId, order, password)));
    lose();
  }
  if (restart ?? rig.killed) await rig.restart();
}

it('charges what was confirmed, within the limits, and the history says the same', async () => {
  const seen = { charges: 0, unconfirmed: 0 };
  const property = fc.asyncProperty(
    world,
    maybe(limits),
    fc.array(step, { minLength: 10, maxLength: 20 }),
    async ({ eitFrom, totFrom, ...typed }, first, steps) => {
      const programmes = typed.programmes.map(({ eitSkew, ecmSkew, ...rest }, index) => {
        const at = index * LENGTH;
        return {
          ...rest,
          id: index + 1,
          at,
          seconds: index === 4 ? 3000 : LENGTH,
          eitAt: at + eitSkew,
          ecmAt: Math.max(0, at + ecmSkew),
        };
      });
      const card = bookkeepingCard();
      const model = new Model(programmes);
      card.onCommand = async (apdu, send) => {
        const response = await send();
        if (apdu[1] === PPV)
          for (const charge of (await card.charges()).slice(model.charges.length)) model.feedCharge(charge);
        return response;
      };
      const services = [
        { id: 1, programmes, eitFrom, hasAudioEcm: true },
        { id: 2, programmes },
      ];
      const statePath = scratch(existsSync('/dev/shm') ? '/dev/shm' : undefined)('viewer.json');
      try {
        const rig = await tunedTo({ services, totFrom }, { card, statePath });
        for (const next of [{ limits: first }, ...steps]) {
          await take(rig, model, next);
          const history = rig.history();
          const unexplained = [...history];
          for (const [number, price] of model.charges) {
            const at = unexplained.findLastIndex((entry) => entry[0] === number && entry[1] === price);
            expect(at, `the charge for ${number} in ${JSON.stringify(history)}`).toBeGreaterThanOrEqual(0);
            unexplained.splice(at, 1);
          }
          expect(unexplained.filter(([, , isConfirmed]) => isConfirmed)).toEqual([]);
          expect(unexplained.length <= model.lostCommands).toBe(true);
          expect(model.faults).toEqual([]);
          seen.unconfirmed += history.some(([, , isConfirmed]) => !isConfirmed);
        }
        seen.charges += model.charges.length;
      } finally {
        await cleanUp();
      }
    },
  );
  await fc.assert(property, { numRuns: Number(process.env.FUZZ_RUNS ?? 40) });
  // A run that bought nothing would prove nothing.
  expect(seen.charges > 20).toBe(true);
  expect(seen.unconfirmed > 5).toBe(true);
});
