import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { allCards, createDescrambleStream, describeReturnCode } from '../../src/index.js';
import {
  Broadcast,
  CARD_ID,
  ONE,
  TWO,
  ca,
  descramble,
  leftScrambled,
  opaqueCard,
  readerOf,
  scrambledOf,
  section,
  unopened,
} from '../support/broadcast.js';
import { hex } from '../support/bytes.js';
import { atEnd } from '../support/clean-up.js';
import { fakeClock } from '../support/fake-clock.js';

const GRANTED = 0x0800;
const PREVIEW = 0x4280;
const NO_CONTRACT = 0x8901;
const NO_WORK_KEY = 0xa103;
const { packets } = new Broadcast().onAir([ONE, TWO], 0, 8);
const cardFor = ({ ecmPid }, options) =>
  opaqueCard({ judge: (ecm) => (ecm.ecmPid === ecmPid ? GRANTED : NO_CONTRACT), ...options });
const askedOn = (card, { ecmPid }) =>
  card.ecms.filter((ecm) => ecm.ecmPid === ecmPid).map(({ period }) => period);

function foreignCard() {
  const card = { present: true, commands: 0 };
  const transmit = async () => (card.commands++, hex('6E 00'));
  return Object.assign(card, {
    connect: async () => ({ atr: hex('3B 01'), transmit, close: async () => {} }),
  });
}

function receiver(cards, live) {
  const clock = fakeClock();
  const notices = [];
  const chunks = [];
  const onNotice = (notice) => notices.push(notice);
  const stream = createDescrambleStream({
    keys: allCards(readerOf(cards)),
    clock,
    live,
    threads: 0,
    onNotice,
  });
  atEnd(() => stream.destroy());
  stream.on('data', (chunk) => chunks.push(chunk));
  const beat = packets.length / 80;
  return {
    notices,
    async play(fromPeriod, toPeriod) {
      for (let at = fromPeriod * 10 * beat; at < toPeriod * 10 * beat; at += beat) {
        stream.write(scrambledOf(packets.slice(at, at + beat)));
        await clock.advance(200);
      }
    },
    async left() {
      await clock.run(new Promise((resolve) => stream.end().on('end', resolve)));
      const left = leftScrambled(packets, Buffer.concat(chunks));
      return [...new Set(left.map(({ ecmPid, period }) => `${ecmPid.toString(16)}:${period}`))].join(' ');
    },
  };
}

describe('several cards together', () => {
  it('open two services with a contract each, and a card that refused is not asked again', async () => {
    const cards = [cardFor(ONE), cardFor(TWO)];
    const { output, report } = await descramble(scrambledOf(packets), { keys: allCards(readerOf(cards)) });
    expect(leftScrambled(packets, output)).toEqual([]);
    expect(askedOn(cards[0], TWO).length).toBeLessThanOrEqual(1);
    expect(askedOn(cards[1], ONE).length).toBeLessThanOrEqual(1);
    expect(report.ecmsSent).toBe(cards[0].ecms.length + cards[1].ecms.length);
  });

  it('share the ECMs of one service that both may open, and get none twice', async () => {
    const clock = fakeClock();
    const wait = (apdu) => apdu[1] === 0x34 && new Promise((resolve) => clock.after(100, resolve));
    const cards = [opaqueCard({ wait }), opaqueCard({ wait })];
    const long = new Broadcast().periods([ONE], 0, 20).packets;
    const options = { keys: allCards(readerOf(cards)), clock, everyEcm: true, threads: 0 };
    expect(await clock.during(unopened(long, options))).toEqual([]);
    expect(cards.map(({ ecms }) => ecms.length)).toEqual([11, 10]);
  });

  it('use a contract rather than a preview, and give a preview its ECMs in order', async () => {
    const previews = () => opaqueCard({ judge: () => PREVIEW, wait: () => nextTurn() });
    const cards = [previews(), cardFor(ONE)];
    expect(await unopened(packets, { keys: allCards(readerOf(cards)) })).toEqual([]);
    expect(askedOn(cards[0], ONE)).toEqual([-1]);
    expect(askedOn(cards[0], TWO)).toEqual([-1, 0, 1, 2, 3, 4, 5, 6, 7]);
  });

  it('go on to the other card when a contract ends', async () => {
    const between = (from, to) =>
      opaqueCard({ judge: ({ period }) => (period >= from && period < to ? GRANTED : NO_CONTRACT) });
    expect(await unopened(packets, { keys: allCards(readerOf([between(3, 9), between(-1, 3)])) })).toEqual(
      [],
    );
  });

  it("give the card's reason where none is entitled", async () => {
    const keys = allCards(readerOf([cardFor(ONE), cardFor(ONE)]));
    const { output, report } = await descramble(scrambledOf(packets), { keys });
    expect(leftScrambled(packets, output).length).toBe(
      packets.filter(({ ecmPid }) => ecmPid === TWO.ecmPid).length,
    );
    expect(Object.keys(report.reasons)).toEqual([describeReturnCode(NO_CONTRACT).name]);
  });

  it('each get their own EMMs, in their place among the ECMs', async () => {
    const ids = [CARD_ID, hex('09 08 07 06 05 04')];
    const emms = ids.map((id, index) => [...id, 2, 0xee, index]);
    const broadcast = new Broadcast().periods([ONE], 0, 2);
    const refused = broadcast.packets.filter(({ kind }) => kind === 'media').length;
    broadcast.sections(1, [section(1, 0xffff, ca(0x800))]).sections(0x800, [section(0x84, 0, emms.flat())]);
    const cards = ids.map((id, index) =>
      opaqueCard({
        id,
        wait: () => nextTurn(),
        judge: (_, card) => (index === 1 && card.emms.length > 0 ? GRANTED : NO_WORK_KEY),
      }),
    );
    const left = await unopened(broadcast.periods([ONE], 2, 4).packets, {
      keys: allCards(readerOf(cards)),
      emm: true,
    });
    expect([left.length, ...cards.map((card) => card.emms)]).toEqual([
      refused,
      ...emms.map((emm) => [Buffer.from(emm)]),
    ]);
  });

  it('leave alone a card of another CA system, and one of another kind after a first look', async () => {
    const cards = [foreignCard(), opaqueCard({ system: 7 }), opaqueCard()];
    const { play, left } = receiver(cards, true);
    await play(0, 1);
    const { commands } = cards[0];
    await play(1, 8);
    expect(await left()).toBe('');
    expect(cards[0].commands).toEqual(commands);
    expect(cards[1].ecms).toEqual([]);
  });

  it('fail a file, with the cause, where no card is of use', async () => {
    const run = (cards) => unopened(packets, { keys: allCards(readerOf(cards)) });
    await expect(run([])).rejects.toMatchObject({ kind: 'no-card' });
    await expect(run([foreignCard()])).rejects.toMatchObject({ kind: 'wrong-card' });
  });
});

describe('a card that comes or goes', () => {
  it('costs a live stream nothing while another is entitled', async () => {
    const cards = [opaqueCard(), opaqueCard()];
    const { play, left, notices } = receiver(cards, true);
    await play(0, 3);
    cards[0].present = false;
    await play(3, 8);
    expect(await left()).toBe('');
    expect(notices).toEqual(['The card in "slot 0" has gone. Insert it again.']);
  });

  it('opens its service within a key period of being put in', async () => {
    const cards = [cardFor(ONE), Object.assign(cardFor(TWO), { present: false })];
    const { play, left, notices } = receiver(cards, true);
    await play(0, 2);
    cards[1].present = true;
    await play(2, 8);
    expect(await left()).toBe('902:0 902:1 902:2');
    expect(notices).toEqual(['The card in "slot 1" is now in use.']);
  });

  it('is waited for by a file', async () => {
    const cards = [cardFor(ONE), cardFor(TWO)];
    const { play, left } = receiver(cards, false);
    await play(0, 3);
    cards[1].present = false;
    await play(3, 7);
    cards[1].present = true;
    await play(7, 8);
    expect(await left()).toBe('');
  });

  it('is not waited for without end', async () => {
    const cards = [cardFor(ONE), cardFor(TWO)];
    const { play, left } = receiver(cards, false);
    await play(0, 3);
    cards[1].present = false;
    await play(3, 8);
    expect(await left()).toMatch(/^(902:[2-4] )*902:5 902:6 902:7$/);
  });
});
