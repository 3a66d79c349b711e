import { setTimeout as delay } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createDescrambleStream } from '../../src/index.js';
import {
  Broadcast,
  CARD_ID,
  NULL_PACKET,
  ONE,
  TWO,
  ca,
  clearOf,
  descramble,
  leftScrambled,
  opaqueCard,
  scrambledOf,
  section,
  unopened,
} from '../support/broadcast.js';
import { digest, hex, noise } from '../support/bytes.js';

describe('the engine', () => {
  it.each([1, 30, 183, 255])(
    'opens two services through a card whose %i-byte ECMs it cannot read, sending each once',
    async (ecmLength) => {
      const services = ecmLength === 1 ? [ONE] : [ONE, TWO];
      const { packets } = new Broadcast('a', { ecmLength }).periods(services, 0, 5);
      const card = opaqueCard();
      const { output, report } = await descramble(scrambledOf(packets), { card, everyEcm: true });
      expect(leftScrambled(packets, output)).toEqual([]);
      expect(card.ecms.map(({ period }) => period)).toEqual(
        [-1, 0, 1, 2, 3, 4].flatMap((period) => services.map(() => period)),
      );
      expect(report).toMatchObject({
        packets: packets.length,
        descrambled: 160 * services.length,
        stillScrambled: 0,
      });
      expect(report.services[0]).toEqual({
        serviceId: 1,
        packets: 160,
        descrambled: 160,
        stillScrambled: 0,
        reasons: {},
        pids: ONE.pids,
      });
    },
  );

  it('opens forty services at once', async () => {
    const services = Array.from({ length: 40 }, (_, index) => ({
      id: index + 1,
      pmtPid: 0x100 + index,
      ecmPid: 0x900 + index,
      pids: [0x200 + index],
    }));
    expect(await unopened(new Broadcast().periods(services, 0, 2).packets)).toEqual([]);
  });

  it("lets a stream's descriptor override the programme's, and takes 0xF6 where that has the card's system", async () => {
    const service = {
      ...ONE,
      pids: [0x111, 0x112, 0x113],
      descriptors: [...ca(0x999, 14), ...ca(0x901, 5, 0xf6)],
      streamDescriptors: { 0x112: ca(0x902), 0x113: ca(0x1fff) },
    };
    const broadcast = new Broadcast().tables([service]).ecm(0x999, 0).ecm(0x901, 0).ecm(0x902, 0);
    const { packets } = broadcast.media(0x111, 0x901, 0).media(0x112, 0x902, 0).media(0x113, 0x902, 0);
    const card = opaqueCard();
    expect((await unopened(packets, { card })).map(({ pid }) => pid)).toEqual([0x113]);
    expect(card.ecms.map(({ ecmPid }) => ecmPid)).toEqual([0x901, 0x902]);
  });

  it('goes by the system that the card names', async () => {
    const { packets } = new Broadcast().periods([{ ...ONE, descriptors: ca(0x901, 6) }, TWO], 0, 1);
    const { report } = await descramble(scrambledOf(packets), { card: opaqueCard({ system: 6 }) });
    expect(report.services.map(({ reasons }) => reasons)).toEqual([{}, { otherCaSystem: 32 }]);
  });

  it('keeps one service exact while the other changes its audio PIDs, even ahead of its PMT', async () => {
    const broadcast = new Broadcast().periods([ONE, TWO], 0, 1.5).media(0x123, 0x902, 1, 2);
    broadcast.periods([ONE, { ...TWO, pids: [0x121, 0x123] }], 1.5, 1.75).media(0x122, 0x902, 1, 2);
    expect(
      await unopened(broadcast.periods([ONE, { ...TWO, pids: [0x121, 0x123] }], 1.75, 4).packets),
    ).toEqual([]);
  });

  it('follows a service to another ECM PID, and from scrambled to clear and back', async () => {
    const broadcast = new Broadcast().periods([ONE], 0, 2).periods([{ ...ONE, ecmPid: 0x905 }], 2, 3);
    expect(
      await unopened(broadcast.periods([{ ...ONE, ecmPid: undefined }], 3, 6).periods([ONE], 6, 8).packets),
    ).toEqual([]);
  });

  it('opens media that comes whole key periods before the first tables', async () => {
    const broadcast = new Broadcast().periods([ONE, TWO], 0, 4);
    const packets = broadcast.packets.filter(({ kind }) => kind !== 'table');
    broadcast.packets = [];
    expect(await unopened([...packets, ...broadcast.periods([ONE, TWO], 4, 5).packets])).toEqual([]);
  });

  it('opens a recording that starts at any packet', async () => {
    const { packets } = new Broadcast().periods([ONE], 0, 3);
    for (let first = 0; first < 50; first++)
      expect(await unopened(packets.slice(first)), `from ${first}`).toEqual([]);
  });

  it('does not wait for PMTs that never come', async () => {
    expect(await unopened(new Broadcast().periods([{ id: 9, pmtPid: 0x109 }, ONE], 0, 2).packets)).toEqual(
      [],
    );
  });

  it('gives an unlisted PID the only ECM, but not where it could belong to another', async () => {
    const stray = async (services) =>
      (
        await unopened(
          new Broadcast().periods(services, 0, 0.5).media(0x700, 0x901, 0, 2).periods(services, 0.5, 1)
            .packets,
        )
      ).length;
    expect(await stray([ONE])).toBe(0);
    expect(await stray([ONE, TWO])).toBe(2);
    expect(await stray([ONE, { id: 9, pmtPid: 0x109 }])).toBe(2);
  });

  it.each(['before', 'inside'])('opens a broadcast with 70 MiB of null packets %s it', async (where) => {
    const { packets } = new Broadcast().periods([ONE], 0, 3);
    const cut = where === 'before' ? 0 : 60;
    const offAir = Buffer.alloc(188 * 390_000, NULL_PACKET);
    const around = (join) => Buffer.concat([join(packets.slice(0, cut)), offAir, join(packets.slice(cut))]);
    expect(digest((await descramble(around(scrambledOf))).output)).toBe(digest(around(clearOf)));
  });

  it('lets go of packets whose ECM does not come within the hold limit, and opens what follows', async () => {
    const early = new Broadcast('early').tables([ONE]).media(0x111, 0x901, 0, 16).packets;
    const flood = Buffer.alloc(188 * 16 * 25_000, scrambledOf(early.slice(2)));
    const { packets } = new Broadcast('late', { firstCounter: 7 }).periods([ONE], 1, 3);
    const head = Buffer.concat([scrambledOf(early), flood]);
    const { output, report } = await descramble(Buffer.concat([head, scrambledOf(packets)]));
    expect(digest(output)).toBe(digest(Buffer.concat([head, clearOf(packets)])));
    expect(report.reasons.ecmMissing).toBeGreaterThan(200_000);
  });

  it('is clear from the first entitled ECM, with no EMM between', async () => {
    const { packets } = new Broadcast().periods([ONE], 0, 5);
    const left = await unopened(packets, {
      card: opaqueCard({ judge: ({ period }) => (period < 2 ? 0x8901 : 0x0800) }),
    });
    const firstEntitled = packets.findIndex(({ kind, period }) => kind === 'ecm' && period === 2);
    expect(left).toEqual(packets.slice(0, firstEntitled).filter(({ kind }) => kind === 'media'));
  });

  it('passes everything unchanged and says why when the card refuses', async () => {
    const input = scrambledOf(new Broadcast().periods([ONE], 0, 2).packets);
    const { output, report } = await descramble(input, { card: opaqueCard({ judge: () => 0x8902 }) });
    expect(output.equals(input)).toBe(true);
    expect(report).toMatchObject({
      descrambled: 0,
      reasons: { tierExpired: 64 },
      explanations: { tierExpired: expect.stringMatching(/expired.*8902/) },
    });
  });

  it('passes damaged packets untouched, opens duplicates, and ignores an ECM with a bad CRC', async () => {
    const { packets } = new Broadcast().periods([ONE], 0, 3);
    const flip = (packet, at, bits) =>
      (packet.scrambled = packet.clear =
        Buffer.from(packet.scrambled).fill(packet.scrambled[at] ^ bits, at, at + 1));
    const damaged = packets.filter(({ kind }) => kind === 'media')[40];
    flip(damaged, 1, 0x80);
    flip(packets.filter(({ kind }) => kind === 'ecm')[4], 20, 1);
    const input = packets.flatMap((packet, index) =>
      index % 7 === 0 && packet !== damaged ? [packet, packet] : [packet],
    );
    const { output, report } = await descramble(scrambledOf(input));
    expect(leftScrambled(input, output)).toEqual([damaged]);
    expect(report).toMatchObject({ reasons: { transportError: 1 }, badSections: 1 });
    expect(report.pids.find(({ pid }) => pid === damaged.pid)).toMatchObject({
      drops: 1,
      transportErrors: 1,
    });
  });

  it.each([192, 204])('keeps %i-byte packets, their extra bytes included', async (size) => {
    const { packets } = new Broadcast().periods([ONE], 0, 2);
    const store = (form) =>
      Buffer.concat(
        packets.flatMap((packet, index) =>
          size === 192 ? [noise(index, 4), packet[form]] : [packet[form], noise(index, 16)],
        ),
      );
    const { output, report } = await descramble(store('scrambled'));
    expect(digest(output)).toEqual(digest(store('clear')));
    expect(report.packetSize).toEqual(size);
  });

  it('leaves out null packets on request, and takes other round counts', async () => {
    const { packets } = new Broadcast('a', { stages: 16 }).periods([ONE], 0, 2);
    const padded = Buffer.concat(packets.flatMap(({ scrambled }) => [NULL_PACKET, scrambled, NULL_PACKET]));
    expect(digest((await descramble(padded, { stripNull: true, rounds: 2 })).output)).toBe(
      digest(clearOf(packets)),
    );
  });

  it('needs no card for a stream with nothing to open, and fails without one otherwise', async () => {
    const { packets } = new Broadcast().periods([ONE], 0, 2);
    const card = Object.assign(opaqueCard(), { present: false });
    expect((await descramble(clearOf(packets), { card })).output.equals(clearOf(packets))).toBe(true);
    await expect(descramble(scrambledOf(packets), { card })).rejects.toMatchObject({ kind: 'no-card' });
  });

  it('waits for a card that is pulled during a file, and loses nothing', async () => {
    const notices = [];
    let commands = 0;
    const card = opaqueCard({
      wait() {
        if (++commands !== 4) return;
        card.present = false;
        setTimeout(() => (card.present = true), 100);
      },
    });
    expect(
      await unopened(new Broadcast().periods([ONE], 0, 5).packets, {
        card,
        onNotice: (notice) => notices.push(notice),
      }),
    ).toEqual([]);
    expect(notices).toEqual(['The slot is empty.', 'The card is back.']);
  });

  it('refuses input that is no stream, and options out of range', async () => {
    await expect(descramble(noise(1, 100_000))).rejects.toThrow(/not an MPEG transport stream/);
    await expect(descramble(Buffer.alloc(0))).rejects.toThrow(/empty/);
    expect(() => createDescrambleStream({ threads: -1 })).toThrow(/threads must be/);
  });

  it('gives the same output for any chunk size, thread count and card delay', async () => {
    const { packets } = new Broadcast().periods([ONE, TWO], 0, 6, { packetsABeat: 130 });
    const judge = ({ ecmPid, period }) => (ecmPid === TWO.ecmPid && period % 3 === 1 ? 0x8901 : 0x0800);
    const scenario = fc.record({
      cuts: fc.array(fc.tuple(fc.nat(packets.length * 188), fc.nat(400_000)), { maxLength: 3 }),
      chunkSizes: fc.array(
        fc.oneof(fc.integer({ min: 100, max: 2000 }), fc.integer({ min: 2000, max: 3 << 20 })),
        { minLength: 1, maxLength: 4 },
      ),
      threads: fc.nat(3),
      delays: fc.array(fc.nat(4), { minLength: 1, maxLength: 3 }),
    });
    const property = fc.asyncProperty(scenario, async ({ cuts, chunkSizes, threads, delays }) => {
      const input = cuts.reduce(
        (bytes, [at, length]) => Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + length)]),
        scrambledOf(packets),
      );
      const plain = await descramble(input, {
        card: opaqueCard({ judge }),
        threads: 0,
        chunkSizes: [input.length],
      });
      let calls = 0;
      const varied = await descramble(input, {
        card: opaqueCard({ judge, wait: () => delay(delays[calls++ % delays.length]) }),
        threads,
        chunkSizes,
      });
      expect(digest(varied.output)).toBe(digest(plain.output));
      expect(varied.report.pids).toEqual(plain.report.pids);
      expect(plain.report.descrambled).toBeGreaterThan(1000);
    });
    await fc.assert(property, { numRuns: 25 });
  });

  it('gives the same output one byte at a time', async () => {
    expect(await unopened(new Broadcast().periods([ONE], 0, 2).packets, { chunkSizes: [1] })).toEqual([]);
  });
});

describe('EMMs', () => {
  const GROUP = hex('21 00 00 00 00 01');
  const emm = (id, mark) => [...id, 2, 0xee, mark];
  const cat = section(1, 0xffff, [...ca(0x801, 14, 0xf6), ...ca(0x800)]);
  const withEmms = (broadcast, ...emms) =>
    broadcast.sections(1, [cat]).sections(0x800, [section(0x84, 0, emms.flat())]);

  it("sends those for the card's own and group IDs, each once, and only on request", async () => {
    const broadcast = new Broadcast();
    for (let repeat = 0; repeat < 2; repeat++)
      withEmms(broadcast, emm(noise(1, 6), 1), emm(CARD_ID, 2), emm(GROUP, 3));
    broadcast.sections(0x801, [section(0x84, 0, emm(CARD_ID, 4))]).periods([ONE], 0, 1);
    // The first EMM makes the card join the group, which it announces with instruction bit b8.
    const onEmm = (_, card) => (card.groups.length === 0 ? (card.groups.push(GROUP), 0x0100) : 0);
    const asked = opaqueCard({ onEmm });
    const unasked = opaqueCard({ onEmm });
    await descramble(scrambledOf(broadcast.packets), { card: asked, emm: true });
    await descramble(scrambledOf(broadcast.packets), { card: unasked });
    expect(asked.emms).toEqual([Buffer.from(emm(CARD_ID, 2)), Buffer.from(emm(GROUP, 3))]);
    expect(unasked.emms).toEqual([]);
  });

  it('asks again about a refused ECM once an EMM has come', async () => {
    const broadcast = new Broadcast().periods([ONE], 0, 0.25);
    const refused = broadcast.packets.filter(({ kind }) => kind === 'media');
    withEmms(broadcast, emm(CARD_ID, 1)).periods([ONE], 0.25, 1);
    const card = opaqueCard({ judge: (_, { emms }) => (emms.length > 0 ? 0x0800 : 0xa103) });
    expect(await unopened(broadcast.packets, { card, emm: true })).toEqual(refused);
    expect(card.ecms.map(({ period }) => period)).toEqual([-1, -1, 0]);
  });
});
