/** Live input, on fake time. A beat is a quarter of a key period: half a second. */
import { describe, expect, it } from 'vitest';
// Loaded now, since the fake clock would outrun the lazy import.
import '../../src/receiver/cutting-job.js';
import { createDescrambleStream } from '../../src/index.js';
import {
  Broadcast,
  NULL_PACKET,
  ONE,
  TWO,
  leftScrambled,
  opaqueCard,
  scrambledOf,
} from '../support/broadcast.js';
import { packetsOf } from '../support/bytes.js';
import { atEnd } from '../support/clean-up.js';
import { fakeClock } from '../support/fake-clock.js';

function tuner({ cardMs, ...options } = {}) {
  const clock = fakeClock();
  const card = opaqueCard({
    wait: (apdu) => apdu[1] === 0x34 && cardMs && new Promise((resolve) => clock.after(cardMs, resolve)),
  });
  const notices = [];
  const stream = createDescrambleStream({
    card,
    clock,
    live: true,
    threads: 0,
    onNotice: (notice) => notices.push(notice),
    ...options,
  });
  atEnd(() => stream.destroy());
  const output = [];
  const sentAt = [];
  const leftAt = [];
  stream.on('data', (chunk) => {
    output.push(chunk);
    leftAt.push(...packetsOf(chunk).map(() => clock.now()));
  });
  return {
    clock,
    card,
    notices,
    stream,
    leftAt,
    output: () => Buffer.concat(output),
    waits: () => leftAt.map((time, index) => time - sentAt[index]),
    /** Sends packets evenly over `ms`, and never waits for the receiver. */
    async send(packets, ms) {
      for (const packet of packets) {
        expect(stream.writableLength, 'input that has not been taken').toBe(0);
        stream.write(packet.scrambled);
        sentAt.push(clock.now());
        await clock.advance(ms / packets.length);
      }
    },
    end: () => clock.run(new Promise((resolve) => stream.end().on('end', resolve))),
  };
}

const broadcast = (services, from, to) =>
  new Broadcast().periods(services, from, to, { packetsABeat: 25 }).packets;

describe('live input', () => {
  it('holds a packet for under 50 ms in steady state, while the card takes 500 ms for each ECM', async () => {
    const packets = broadcast([ONE], 0, 6);
    const { send, end, output, waits } = tuner({ cardMs: 500 });
    await send(packets, 12_000);
    await end();
    expect(leftScrambled(packets, output())).toEqual([]);
    expect(Math.max(...waits().slice(packets.length / 6))).toBeLessThan(50);
  });

  it('loses nothing when eight ECMs change together and each takes 500 ms', async () => {
    const services = Array.from({ length: 8 }, (_, index) => ({
      id: index + 1,
      pmtPid: 0x100 + index,
      ecmPid: 0x900 + index,
      pids: [0x200 + index],
    }));
    const { packets } = new Broadcast().periods(services, 0, 4);
    const { send, end, output } = tuner({ cardMs: 500 });
    await send(packets, 4 * 5000);
    await end();
    expect(leftScrambled(packets, output())).toEqual([]);
  });

  it('keeps going, and bounded, behind a card that can never catch up', async () => {
    const packets = broadcast([ONE, TWO], 0, 30);
    const { send, output, waits, stream } = tuner({ cardMs: 2000 });
    await send(packets, 60_000);
    const tail = packets.slice(0, output().length / 188);
    expect(Math.max(...waits())).toBeLessThan(9100);
    expect(leftScrambled(tail, output()).filter(({ period }) => period >= 20).length).toBeLessThan(
      tail.filter(({ period, kind }) => kind === 'media' && period >= 20).length,
    );
    expect(Object.keys(stream.report().reasons)).toEqual(['deadline']);
  });

  it('gives up one packet, and no more, to have a whole packet out in time with a slow card', async () => {
    const packets = broadcast([ONE], 0, 2).slice(5);
    const { send, end, output, leftAt } = tuner({ cardMs: 2000 });
    await send(packets, 4000);
    await end();
    expect(leftAt[0]).toEqual(expect.closeTo(1000));
    expect(leftScrambled(packets, output())).toEqual([packets[0]]);
  });

  it('does so too behind null packets that it strips', async () => {
    const packets = broadcast([ONE], 0, 2).slice(5);
    const { send, end, output } = tuner({ cardMs: 2000, stripNull: true });
    await send([...Array(20).fill({ scrambled: NULL_PACKET }), ...packets], 4000);
    await end();
    expect(leftScrambled(packets, output())).toEqual([packets[0]]);
  });

  it.each([
    ['a single packet', (packets) => packets.slice(5, 6), {}],
    ['no tables', (packets) => packets.filter(({ kind }) => kind !== 'table'), {}],
    [
      'a card that never connects',
      (packets) => packets.slice(5),
      { card: { connect: () => new Promise(() => undefined) } },
    ],
    ['a service that is not there', (packets) => packets, { service: 9 }],
  ])('has output within a second with %s', async (_, pick, options) => {
    const { send, clock, leftAt } = tuner(options);
    await send(pick(broadcast([ONE], 0, 1)), 500);
    await clock.advance(501);
    expect(leftAt[0]).toBeLessThanOrEqual(1000);
  });

  it.each([
    ['whose ECM is not in the stream', ({ kind, pid }) => kind !== 'ecm' || pid !== TWO.ecmPid],
    ['whose PMT is not in the stream', ({ pid }) => pid !== TWO.pmtPid],
  ])('stops waiting for a service %s, so that the other is not held up', async (_, keep) => {
    const packets = broadcast([ONE, TWO], 0, 5).filter(keep);
    const { send, end, output, waits } = tuner();
    await send(packets, 10_000);
    await end();
    expect(leftScrambled(packets, output())).toEqual(packets.filter(({ pid }) => TWO.pids.includes(pid)));
    expect(Math.max(...waits().slice(packets.length / 2))).toBeLessThan(50);
  });

  it.each([
    ['absent from the start', 0],
    ['pulled', 2],
  ])('goes on with a card that is %s, warns once, and resumes with its next ECM', async (_, pulledAt) => {
    const packets = broadcast([ONE], 0, 8);
    const during = (from, to) => packets.slice((from * packets.length) / 8, (to * packets.length) / 8);
    const { send, end, output, card, notices, waits } = tuner();
    await send(during(0, pulledAt), pulledAt * 2000);
    card.present = false;
    await send(during(pulledAt, 5), (5 - pulledAt) * 2000);
    card.present = true;
    await send(during(5, 8), 6000);
    await end();
    const left = leftScrambled(packets, output());
    expect(left[0].period).toEqual(pulledAt === 0 ? 0 : 3);
    expect(packets.indexOf(left.at(-1)) < (5.25 * packets.length) / 8).toBe(true);
    expect(notices).toEqual(['The slot is empty.', 'The card is back.']);
    expect(Math.max(...waits().slice(packets.length / 4))).toBeLessThan(50);
  });

  describe('with a PCR, and a card too slow for its eight services', () => {
    const services = Array.from({ length: 8 }, (_, index) => ({
      id: index + 1,
      pmtPid: 0x100 + index,
      ecmPid: 0x900 + index,
      pids: [0x200 + index],
    }));
    const { packets } = new Broadcast().onAir(services, 0, 30, { packetsAPicture: 2 });

    async function play(speed, cardMs) {
      const { stream, clock, end, output, leftAt } = tuner({ cardMs });
      const beat = packets.length / 300;
      for (let at = 0; at < packets.length; at += beat) {
        stream.write(scrambledOf(packets.slice(at, at + beat)));
        await clock.advance(200 / speed);
      }
      const leftMeanwhile = leftAt.length;
      await end();
      return { left: leftScrambled(packets, output()).length, leftMeanwhile };
    }

    it.each([
      [4, 150],
      [4, 600],
      [1.5, 300],
    ])('is byte-exact at %f times its own clock, with the card at %i ms', async (speed, cardMs) => {
      expect((await play(speed, cardMs)).left).toBe(0);
    });

    it('keeps up, though scrambled in part, at the pace of its clock', async () => {
      const { left, leftMeanwhile } = await play(1, 600);
      expect(left > 0).toBe(true);
      expect(leftMeanwhile > packets.length * 0.8).toBe(true);
    });
  });

  it('has no deadline once the source has ended', async () => {
    const packets = broadcast([ONE], 0, 8);
    const { stream, end, output } = tuner({ cardMs: 2000 });
    stream.write(scrambledOf(packets));
    await end();
    expect(leftScrambled(packets, output())).toEqual([]);
  });

  it('stops taking input at its memory bound while nobody reads, and then loses nothing', async () => {
    const stream = createDescrambleStream({ card: opaqueCard(), live: true });
    const chunk = Buffer.alloc(188 * 5000, NULL_PACKET);
    let taken = 0;
    for (let count = 0; count < 120; count++) stream.write(chunk, () => (taken += chunk.length));
    await new Promise((resolve) => setTimeout(resolve, 500));
    expect(taken).toBeLessThanOrEqual(72 << 20);
    let size = 0;
    for await (const piece of stream.end()) size += piece.length;
    expect(size).toBe(120 * chunk.length);
  });
});
