import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Inspector } from '../../src/analysis/inspect/inspector.js';
import {
  Broadcast,
  ONE,
  TWO,
  ca,
  descramble,
  leftScrambled,
  opaqueCard,
  patSection,
  pmtSection,
  scrambledOf,
  section,
  unopened,
} from '../support/broadcast.js';
import { digest, isScrambled, noise, packetsOf, pidOf } from '../support/bytes.js';
import { sample } from '../support/files.js';

describe('streams as they come', () => {
  it.for(['bs-scrambled.m2ts', 'isdbt-188.m2ts', 'isdbt-204.m2ts', 'descriptors.m2ts'])(
    '%s passes unchanged, and needs no card',
    async (name, context) => {
      const capture = sample(context, name);
      const { output } = await descramble(capture, { card: Object.assign(opaqueCard(), { present: false }) });
      expect(digest(output)).toBe(digest(capture));
    },
  );

  it('takes a PAT of two sections in one packet, two PMTs on one PID, and a PMT across packets', async () => {
    const long = {
      ...TWO,
      pmtPid: ONE.pmtPid,
      descriptors: [0xfd, 250, ...noise(1, 250), ...ca(TWO.ecmPid)],
    };
    const broadcast = new Broadcast().sections(0, [
      patSection([ONE], { last: 1 }),
      patSection([long], { number: 1, last: 1 }),
    ]);
    broadcast
      .sections(ONE.pmtPid, [pmtSection(ONE), pmtSection(long)])
      .ecm(ONE.ecmPid, 0)
      .ecm(TWO.ecmPid, 0);
    expect(await unopened(broadcast.media(0x111, ONE.ecmPid, 0).media(0x121, TWO.ecmPid, 0).packets)).toEqual(
      [],
    );
  });

  it('follows tables and ECMs whose version numbers wrap or stand still', async () => {
    const broadcast = new Broadcast();
    [30, 31, 0, 0, 0].forEach((version, period) => {
      broadcast
        .tables([{ ...ONE, pids: [0x200 + period] }], { version })
        .ecm(ONE.ecmPid, period, { version })
        .media(0x200 + period, ONE.ecmPid, period, 3);
    });
    expect(await unopened(broadcast.packets)).toEqual([]);
  });

  it('keeps the PMT in force when its successor has a bad CRC', async () => {
    const broken = pmtSection({ ...ONE, ecmPid: 0x999 }).fill(0, 24, 25);
    expect(
      await unopened(
        new Broadcast().tables([ONE]).ecm(0x901, 0).sections(ONE.pmtPid, [broken]).media(0x111, 0x901, 0)
          .packets,
      ),
    ).toEqual([]);
  });

  it('reports junk and a last packet that is cut off', async () => {
    const { packets } = new Broadcast().periods([ONE], 0, 2);
    const input = Buffer.concat([
      noise(1, 77),
      scrambledOf(packets.slice(0, 40)),
      noise(2, 1000),
      scrambledOf(packets.slice(40)).subarray(0, -88),
    ]);
    const { output, report } = await descramble(input);
    expect(leftScrambled(packets.slice(0, -1), output)).toEqual([]);
    expect(report).toMatchObject({ junkBytes: 1077, cutOffBytes: 100 });
  });

  it('survives any damage to packets and tables, loses no packet, and changes only scrambled ones', async () => {
    const { packets } = new Broadcast().periods([ONE, TWO], 0, 3);
    const flip = fc.record({
      packet: fc.nat(packets.length - 1),
      at: fc.oneof(fc.integer({ min: 1, max: 24 }), fc.integer({ min: 1, max: 187 })),
      bits: fc.integer({ min: 1, max: 255 }),
    });
    // Random bodies under a good CRC reach the table parsers, which flipped bits never do.
    const table = fc.record({
      before: fc.nat(packets.length - 1),
      pid: fc.constantFrom(0, 1, 0x10, 0x11, 0x12, ONE.pmtPid, ONE.ecmPid, ONE.pids[0]),
      tableId: fc.constantFrom(0, 1, 2, 0x40, 0x42, 0x4e, 0x50, 0x73, 0x82, 0x84, 0xc4),
      body: fc.array(
        fc.oneof(
          fc.nat(6),
          fc.constantFrom(0x09, 0xe1, 0xf0, 0xe9, 0x11, 0x48, 0x4d, 0x4e, 0xcb, 0xfc),
          fc.nat(255),
        ),
        { maxLength: 60, size: 'max' },
      ),
    });
    await fc.assert(
      fc.asyncProperty(
        fc.array(flip, { maxLength: 60, size: 'max' }),
        fc.array(table, { maxLength: 10 }),
        async (flips, tables) => {
          const damaged = packets.map(({ scrambled }) => Buffer.from(scrambled));
          // The first five packets stay sound, since they are how a stream is recognised.
          for (const { packet, at, bits } of flips) if (packet >= 5) damaged[packet][at] ^= bits;
          for (const { before, pid, tableId, body } of tables)
            damaged.splice(
              before,
              0,
              new Broadcast().sections(pid, [section(tableId, 1, body)]).packets[0].scrambled,
            );
          const input = Buffer.concat(damaged);
          const { output, report } = await descramble(input, { emm: true });
          expect(output.length).toBe(input.length);
          expect(
            packetsOf(output).findIndex(
              (packet, index) =>
                !packet.equals(damaged[index]) && (isScrambled(packet) || !isScrambled(damaged[index])),
            ),
          ).toBe(-1);
          expect(report.descrambled + report.stillScrambled).toBe(
            damaged.filter((packet) => isScrambled(packet) && (pidOf(packet) !== 0x1fff || packet[1] & 0x80))
              .length,
          );
          const inspector = new Inspector();
          inspector.reader.write(input);
          expect(inspector.end().packets).toBe(damaged.length);
        },
      ),
    );
  });
});

describe('a single service', () => {
  const sdt = section(0x42, 1, [0, 4, 0xff, 0, 1, 0xff, 0x00, 0x00, 0, 2, 0xff, 0x10, 0x00]);
  const eit = (serviceId) => section(0x4e, serviceId, [0, 1, 0, 4, 0, 0x4e]);

  it('keeps its own packets from the very first, under tables that name no other, and asks only its ECMs', async () => {
    const broadcast = new Broadcast()
      .periods([ONE, TWO], 0, 1)
      .sections(0x11, [sdt])
      .sections(0x12, [eit(1), eit(2)])
      .raw(Buffer.from([0x47, 0x1f, 0xff, 0x10, ...noise(1, 184)]));
    const packets = broadcast.periods([ONE, TWO], 1, 3).packets.slice(6);
    const card = opaqueCard();
    const { output, report } = await descramble(scrambledOf(packets), {
      service: 2,
      card,
      chunkSizes: [1000],
    });
    const on = (pids) => packetsOf(output).filter((packet) => pids.includes(pidOf(packet)));
    expect(on(TWO.pids)).toEqual(
      packets.filter(({ pid }) => TWO.pids.includes(pid)).map(({ clear }) => clear),
    );
    expect(new Set(packetsOf(output).map(pidOf))).toEqual(
      new Set([0, 0x11, 0x12, TWO.pmtPid, TWO.ecmPid, ...TWO.pids]),
    );
    const first = (pid) => on([pid])[0].subarray(5, 8 + on([pid])[0][7]);
    expect([0, 0x11, 0x12].map(first)).toEqual([
      patSection([TWO]),
      section(0x42, 1, [0, 4, 0xff, 0, 2, 0xff, 0x10, 0x00]),
      eit(2),
    ]);
    expect(report.pids.filter(({ drops }) => drops > 0)).toEqual([]);
    expect(card.ecms.filter(({ ecmPid }) => ecmPid !== TWO.ecmPid)).toEqual([]);
  });

  it('follows it to new PIDs', async () => {
    const { packets } = new Broadcast()
      .periods([ONE, TWO], 0, 1)
      .periods([ONE, { ...TWO, pmtPid: 0x105, pids: [0x125] }], 1, 2);
    const { report } = await descramble(scrambledOf(packets), { service: 2 });
    expect(report).toMatchObject({ descrambled: 32 + 24, stillScrambled: 0, services: [{ serviceId: 2 }] });
  });

  it('that is not there is an error, which lists those that are', async () => {
    const input = scrambledOf(new Broadcast().periods([ONE, TWO, { id: 3, pmtPid: 0x103 }], 0, 1).packets);
    await expect(descramble(input, { service: 9 })).rejects.toThrow(
      'Service 9 is not in the stream. Use one of: 1, 2, 3.',
    );
    await expect(descramble(input, { service: 3 })).rejects.toThrow(
      'The PMT of service 3 is not in the stream.',
    );
  });
});
