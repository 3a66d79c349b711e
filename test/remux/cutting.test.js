import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Checker } from '../../src/analysis/check/checker.js';
import { Inspector } from '../../src/analysis/inspect/inspector.js';
import {
  Broadcast,
  ONE,
  TWO,
  descramble,
  opaqueCard,
  patSection,
  scrambledOf,
  section,
} from '../support/broadcast.js';
import { isScrambled, packetsOf, pidOf } from '../support/bytes.js';
import { clip } from '../support/clip.js';
import { startDird } from '../support/cli.js';
import { fixture } from '../support/files.js';
import { eitSection, group, loop, short } from '../support/si.js';

const THREE = { id: 3, pmtPid: 0x103, ecmPid: 0x903, pids: [0x131] };
const on = (bytes, pids) => packetsOf(bytes).filter((packet) => pids.includes(pidOf(packet)));
const clearIn = (packets, pids, periods) =>
  packets
    .filter(({ pid, period }) => pids.includes(pid) && periods.includes(period))
    .map(({ clear }) => clear);

/** Events change with key periods 2 and 4. Service 1 has 10, 11 and 12, and the first EIT comes late. */
function evening(firstOfTwo = 20, ...descriptors) {
  const broadcast = new Broadcast().periods([ONE, TWO], 0, 1);
  for (let period = 1; period < 6; period++) {
    const version = period >> 1;
    for (const [id, first] of [
      [1, 10],
      [2, firstOfTwo],
    ])
      for (const number of [0, 1]) {
        const event = [first + version + number, null, null, ...descriptors];
        broadcast.sections(0x12, [eitSection(0x4e, id, [event], { version, number, last: 1 })]);
      }
    broadcast.periods([ONE, TWO], period, period + 1);
  }
  return broadcast.packets;
}

it('keeps several services under a PAT that names no other, and refuses a missing one', async () => {
  const { packets } = new Broadcast().periods([ONE, TWO, THREE], 0, 2);
  const { output } = await descramble(scrambledOf(packets), { service: [3, 1] });
  expect(on(output, [...ONE.pids, ...TWO.pids, 0x131])).toEqual(
    clearIn(packets, [...ONE.pids, 0x131], [0, 1]),
  );
  expect(on(output, [0])[0].subarray(5, 25)).toEqual(patSection([ONE, THREE]));
  await expect(descramble(scrambledOf(packets), { service: [1, 9] })).rejects.toThrow(
    'Service 9 is not in the stream. Use one of: 1, 2, 3.',
  );
});

it.each([
  [{ event: 21 }, [2, 3]],
  [{ event: 21, live: true }, [2, 3]],
  [{ event: 20 }, [0, 1]],
  [{ event: 22, service: 2 }, [4, 5]],
])('cuts out %o, behind its PAT and PMT', async (options, periods) => {
  const packets = evening();
  const { output, report } = await descramble(scrambledOf(packets), options);
  expect(on(output, [...ONE.pids, ...TWO.pids])).toEqual(clearIn(packets, TWO.pids, periods));
  expect(packetsOf(output).slice(0, 2).map(pidOf)).toEqual([0, TWO.pmtPid]);
  expect(report.pids.filter(({ drops }) => drops > 0)).toEqual([]);
});

it('refuses an event that is absent or ambiguous, and takes one that is shared', async () => {
  await expect(descramble(scrambledOf(evening()), { event: 7 })).rejects.toThrow(
    'Use one of: 10, 11, 12 (--service 1); 20, 21, 22 (--service 2).',
  );
  await expect(descramble(scrambledOf(evening(10)), { event: 11 })).rejects.toThrow(
    'Choose one with --service: 1, 2.',
  );
  const { report } = await descramble(scrambledOf(evening(10, group(1, [[1, 11]]))), { event: 11 });
  expect(report.services.map(({ serviceId }) => serviceId)).toEqual([1]);
});

it('tidies what it has opened, and leaves the ECMs out', async () => {
  const { packets } = new Broadcast().onAir([ONE, TWO], 0, 2);
  const { output } = await descramble(scrambledOf(packets), { tidy: true });
  const payloads = (list) =>
    Buffer.concat(list.filter((packet) => packet[3] & 0x10).map((packet) => packet.subarray(4)));
  expect(payloads(on(output, [0x100])).equals(payloads(clearIn(packets, [0x111], [0, 1])))).toBe(true);
  expect(on(output, [0x901, 0x902])).toEqual([]);
  expect(packetsOf(output).filter(isScrambled)).toEqual([]);
});

it.each([
  [4, 0],
  [0, 16],
])('tidies packets with %i bytes before and %i behind as it does bare ones', async (before, behind) => {
  const input = Buffer.concat(
    packetsOf(clip).flatMap((packet) => [Buffer.alloc(before), packet, Buffer.alloc(behind)]),
  );
  const stored = packetsOf((await descramble(input, { tidy: true })).output, 188 + before + behind);
  const bare = Buffer.concat(stored.map((packet) => packet.subarray(before, before + 188)));
  expect(bare.equals((await descramble(clip, { tidy: true })).output)).toBe(true);
});

it('tidies a damaged stream to fixed PIDs, whatever the chunk size', async () => {
  const damage = fc.array(
    fc.tuple(fc.integer({ min: 10, max: 399 }), fc.integer({ min: 1, max: 24 }), fc.nat(255)),
    { maxLength: 60 },
  );
  const property = fc.asyncProperty(damage, fc.integer({ min: 100, max: 5000 }), async (changes, size) => {
    const input = Buffer.from(clip.subarray(0, 400 * 188));
    for (const [packet, at, value] of changes) input[packet * 188 + at] = value;
    const { output } = await descramble(input, { tidy: true });
    expect((await descramble(input, { tidy: true, chunkSizes: [size] })).output.equals(output)).toBe(true);
    const pids = new Set(
      packetsOf(output)
        .map(pidOf)
        .filter((pid) => pid >= 0x30),
    );
    expect([...pids].sort((a, b) => a - b)).toEqual([0x100, 0x110, 0x111, 0x130, 0x1f0]);
  });
  await fc.assert(property, { numRuns: 25 });
});

function readBy(Reader, bytes) {
  const reader = new Reader();
  reader.reader.write(bytes);
  return reader.end();
}

it('narrows the SIT of a partial TS, and takes a one-seg stream without a PAT', async () => {
  const sit = section(0x7f, 0xffff, [...loop([]), 0, 1, ...loop(short('A')), 0, 2, ...loop(short('B'))]);
  const { packets } = new Broadcast().sections(0x1f, [sit]).periods([ONE, TWO], 0, 1);
  const { output } = await descramble(scrambledOf(packets), { service: 2 });
  expect(readBy(Inspector, output).services).toMatchObject([{ serviceId: 2, programmes: [{ name: 'B' }] }]);
  const oneSeg = await descramble(readFileSync(fixture('recordings/one-seg.m2ts')), { service: 1416 });
  expect(readBy(Inspector, oneSeg.output).services).toMatchObject([{ serviceId: 1416 }]);
});

it.each([{ service: [1, 2] }, { event: 11 }, { event: 21, tidy: true }])(
  'leaves a sound recording with %j',
  async (options) => {
    const broadcast = new Broadcast();
    for (let period = 0; period < 3; period++) {
      for (const id of [1, 2])
        broadcast.sections(0x12, [
          eitSection(0x4e, id, [[10 * id + period, null, null]], { version: period }),
        ]);
      broadcast.onAir([ONE, TWO], period, period + 1);
    }
    const { output } = await descramble(scrambledOf(broadcast.packets), options);
    expect(readBy(Checker, output)).toMatchObject({ verdict: 'sound', incidents: [] });
  },
);

it('keeps what stays scrambled marked so in a tidy stream, and warns', async () => {
  const notices = [];
  const { packets } = new Broadcast().onAir([ONE], 0, 2);
  const options = {
    tidy: true,
    card: opaqueCard({ judge: () => 0x8901 }),
    onNotice: (text) => notices.push(text),
  };
  const { output } = await descramble(scrambledOf(packets), options);
  expect(on(output, [0x100]).filter(isScrambled)).toHaveLength(
    packets.filter(({ pid }) => pid === 0x111).length,
  );
  expect(notices).toEqual([expect.stringMatching(/Keep the original/)]);
});

it('ends with the programme, though the live input stays open', async () => {
  const services = [{ ...ONE, ecmPid: undefined }];
  const broadcast = new Broadcast();
  for (let period = 0; period < 3; period++)
    broadcast
      .sections(0x12, [eitSection(0x4e, 1, [[10 + period, null, null]], { version: period })])
      .periods(services, period, period + 1);
  const { child, result } = startDird(['descramble', '--event', '11', '--card', 'emulator']);
  child.stdin.write(scrambledOf(broadcast.packets));
  const { code, bytes } = await result;
  expect(code).toBe(0);
  expect(on(bytes, ONE.pids)).toEqual(clearIn(broadcast.packets, ONE.pids, [1]));
});
