import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readNtpTime } from '../../src/mmt/ntp.js';
import { parseMpuFrames, parseMpuStarts } from '../../src/tables/mmt/timestamps.js';
import { hex, noise, packetsOf, pidOf, spaced } from '../support/bytes.js';
import {
  AUDIO,
  FRAME,
  Nals,
  ORIGIN,
  Station,
  VIDEO,
  asset,
  broadcast,
  remuxed,
  ticks,
} from './mmt-by-hand.js';

const markOf = ({ pid, data }) => (pid & 0x10 ? data[4] : data[data.indexOf(hex('0180')) + 2]);
const marks = (frames) => frames.map(markOf);
const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);
/** The GOP's second picture is shown first. */
const shownAt = (frame) => 0.5 + (frame + [1, -1, 0, 0][frame % 4]) * FRAME;
const without = (packets, isLost) => packets.filter((packet, index) => !isLost(packet, index));

function expectRightTimes({ video, audio }, origin) {
  for (const frame of video)
    expect([frame.dts, frame.pts]).toEqual(
      [0.5 + (markOf(frame) - 1) * FRAME, shownAt(markOf(frame))].map((time) => ticks(time, origin)),
    );
  for (const frame of audio) expect(frame.pts).toBe(ticks(0.5 + markOf(frame) * FRAME, origin));
}

function expectSoundClock({ pcrs, frames }) {
  const since = (from, to) => ((to - from + 3 * 2 ** 32) % 2 ** 33) - 2 ** 32;
  const steps = pcrs.slice(1).map((pcr, index) => since(pcrs[index], pcr));
  expect(steps.filter((step) => step <= 0 || step > 3600)).toEqual([]);
  expect(frames.filter(({ pcr, dts }) => !(since(pcr, dts) > 0))).toEqual([]);
  for (const pid of [0x100, 0x110]) {
    const times = frames.filter((frame) => frame.pid === pid).map(({ dts }) => dts);
    expect(times.filter((time, index) => index > 0 && since(times[index - 1], time) <= 0)).toEqual([]);
  }
}

describe('the timestamp descriptors', () => {
  it('give an MPU its start, also behind the end of NTP’s first era in 2036', () => {
    expect(parseMpuStarts(hex('00000007 ED778240 80000000 00000008 00000001 40000000 FFFF'))).toEqual([
      { mpu: 7, time: 3_984_032_320.5 * 90_000 },
      { mpu: 8, time: (2 ** 32 + 1.25) * 90_000 },
    ]);
    expect(readNtpTime(hex('83AA7E80 00000000'), 0)).toBe(2_208_988_800 * 90_000);
  });

  it.each([
    [
      'one interval, at 180 kHz',
      'FB 0002BF20 0BBB 00000007 3F 1776 02 2331 0000',
      [4504.5, 0],
      [1501.5, 1501.5],
    ],
    ['an interval each', 'FC 00000007 3F 0BBB 02 0BBB 05DD 0000 05DE', [3003, 0], [1501, 1502]],
    ['no interval', 'F8 00000007 3F 0BBB 01 0BBB 00000008 3F', [3003], undefined],
  ])('give its frames, with %s', (_, bytes, delays, intervals) => {
    expect(parseMpuFrames(hex(bytes))).toEqual([{ mpu: 7, lead: 3003, delays, intervals }]);
  });

  it('give only finite times, whatever the bytes', () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 255, size: 'max' }), (array) => {
        const data = Buffer.from(array);
        const frames = parseMpuFrames(data).flatMap(({ lead, delays, intervals = [] }) => [
          lead,
          ...delays,
          ...intervals,
        ]);
        expect([...frames, ...parseMpuStarts(data).map(({ time }) => time)].every(Number.isFinite)).toBe(
          true,
        );
      }),
    );
  });
});

describe('remux', () => {
  it('writes the bytes of ISO/IEC 13818-1 for one picture and one frame of sound', () => {
    const station = new Station();
    station.ntp(0);
    station.table(
      101,
      asset('hev1', VIDEO, [{ mpu: 9, time: 0.5, lead: 6006, delays: [6006] }]),
      asset('mp4a', AUDIO, [{ mpu: 3, time: 0.5, delays: [0] }]),
    );
    station.aggregate(VIDEO, 9, Nals.sets, { isRap: true });
    station.mfu(VIDEO, 9, Nals.slice(19, 0x77), { size: 3 });
    station.mfu(AUDIO, 3, hex('2000 1190'));
    const packets = packetsOf(remuxed(station.packets).bytes);
    const text = (pid) => spaced(packets.find((packet) => pidOf(packet) === pid)).replace(/( FF){8,}/, ' …');
    expect(text(0)).toBe('47 40 00 10 00 00 B0 11 00 00 C1 00 00 00 00 E0 10 00 65 E1 F0 5A B4 79 A5 …');
    expect(text(0x1f0)).toBe(
      '47 41 F0 10 00 02 B0 17 00 65 C1 00 00 E1 FF F0 00 24 E1 00 F0 00 11 E1 10 F0 00 63 E4 BD D9 …',
    );
    // 3,984,032,320.5 s is 0x6ECFB3C8 at 90 kHz, modulo 2^33. The PCR is 0.6 s less, and the DTS 3,003.
    expect(text(0x1ff)).toBe('47 01 FF 20 B7 10 37 67 70 6C 7E 00 …');
    expect(text(0x100)).toBe(
      '47 41 00 30 80 40 … 00 00 01 E0 00 31 84 C0 0A 33 BB 3F 67 91 13 BB 3F 50 1B ' +
        '00 00 00 01 46 01 50 00 00 00 01 40 01 0C 00 00 00 01 42 01 01 00 00 00 01 44 01 C1 00 00 00 01 26 01 80 77',
    );
    expect(text(0x110)).toBe(
      '47 41 10 30 A2 00 … 00 00 01 C0 00 0F 84 80 05 23 BB 3F 67 91 56 E0 04 20 00 11 90',
    );
  });

  it.each([
    ['as on air', {}],
    ['without NTP', { ntp: false }],
    ['without a stated interval', { interval: null }],
    ['with the RAP flag on all sound', { marksAllSound: true }],
    ['with four slices a picture', { slices: 4 }],
    ['across the wrap of the PTS', { origin: 3_984_009_690 }],
    ['across the end of NTP’s era', { origin: 2 ** 32 - 1 }],
  ])('gives every frame its time %s', (_, options) => {
    const result = remuxed(broadcast(8, options));
    // Picture 1 refers to a GOP before the start.
    expect(marks(result.video)).toEqual([0, ...range(2, 32)]);
    expect(marks(result.audio)).toEqual(range(0, 32));
    expectRightTimes(result, options.origin);
    expectSoundClock(result);
    expect(result.report.services[0].streams).toMatchObject([
      { frames: 31, gaps: 0, dropped: 0, skippedAtStart: 1 },
      { frames: 32, gaps: 0, dropped: 0, skippedAtStart: 0 },
    ]);
  });

  it('takes the PCR from NTP', () => {
    const { video } = remuxed(broadcast(8));
    const lag = (frame) => (ticks(markOf(frame) * FRAME) - frame.pcr) / 90_000;
    expect(video.map(lag).filter((seconds) => seconds < 0 || seconds > 0.14)).toEqual([]);
  });

  it('starts in the middle of an MPU: sound at once, and the picture at the next', () => {
    const packets = broadcast(3);
    const result = remuxed(
      packets.slice(packets.findIndex(({ frame, packetId }) => frame === 1 && packetId) + 2),
    );
    expect(marks(result.video)).toEqual([4, ...range(6, 12)]);
    expect(marks(result.audio)).toEqual(range(1, 12));
    expectRightTimes(result);
  });

  it('keeps what came before the first table, or before its times', () => {
    const whole = remuxed(broadcast(4));
    const late = remuxed(without(broadcast(4), ({ isTable, frame }) => isTable && frame !== 3 && frame < 11));
    expect(marks(late.video)).toEqual(marks(whole.video));
    expect(marks(late.audio)).toEqual(marks(whole.audio));
    expectRightTimes(late);
    expectSoundClock(late);
  });

  it('drops a picture that lacks a fragment, and resumes at a CRA, as a broken link without its leading picture', () => {
    const packets = broadcast(3);
    packets.splice(packets.findIndex(({ frame, packetId }) => frame === 6 && packetId === VIDEO) + 2, 1);
    const { video, audio, report } = remuxed(packets);
    expect(marks(video)).toEqual([0, 2, 3, 4, 5, 8, 10, 11]);
    expect(marks(audio)).toEqual(range(0, 12));
    const typeOf = ({ data }) => data[data.indexOf(hex('0180')) - 1] >> 1;
    expect(video.map(typeOf)).toEqual([21, 1, 1, 21, 8, 16, 1, 1]);
    expect(report.services[0].streams[0]).toMatchObject({ frames: 8, gaps: 1, dropped: 3 });
  });

  it('drops a picture that lacks its last slice', () => {
    const packets = broadcast(2, { slices: 2 });
    packets.splice(packets.findLastIndex(({ frame, packetId }) => frame === 3 && packetId === VIDEO) - 2, 3);
    expect(marks(remuxed(packets).video)).toEqual([0, 2, 4, 6, 7]);
  });

  it('loses only the frame of sound that is missing', () => {
    const result = remuxed(without(broadcast(3), ({ frame, packetId }) => frame === 5 && packetId === AUDIO));
    expect(marks(result.audio)).toEqual([...range(0, 5), ...range(6, 12)]);
    expectRightTimes(result);
  });

  it('passes over packets that come twice', () => {
    const packets = broadcast(3);
    expect(
      remuxed(packets.flatMap((packet) => (packet.packetId ? [packet, packet] : [packet]))).bytes,
    ).toEqual(remuxed(packets).bytes);
  });

  it('never gives a frame wrong bytes or a wrong time, whatever is lost', () => {
    const losses = fc.array(fc.tuple(fc.nat(400), fc.integer({ min: 1, max: 30 })), { maxLength: 8 });
    const sources = [broadcast(12), broadcast(12, { slices: 2, marksAllSound: true })];
    fc.assert(
      fc.property(losses, fc.constantFrom(1, 2), (bursts, slices) => {
        const packets = sources[slices - 1];
        const result = remuxed(
          without(packets, (_, index) => bursts.some(([at, count]) => index >= at && index < at + count)),
        );
        expectRightTimes(result);
        expectSoundClock(result);
        const fillOf = ({ data }) =>
          data.subarray(data.indexOf(hex('0180'))).filter((byte) => byte === 0xaa).length;
        expect(result.video.filter((frame) => fillOf(frame) !== 250 * slices)).toEqual([]);
        // A picture comes with all that it refers to.
        const shown = marks(result.video);
        const needs = (mark) => [[], [mark - 1, mark - 2], [mark - 2], [mark - 1]][mark % 4];
        expect(shown.flatMap(needs).filter((mark) => !shown.includes(mark))).toEqual([]);
      }),
    );
  });

  it.each([
    ['an earlier', ORIGIN - 3600],
    ['the same', ORIGIN],
    ['a later', ORIGIN + 3600],
  ])('runs on through a join with %s recording, with sound and picture in step', (_, origin) => {
    const result = remuxed([...broadcast(8), ...broadcast(8, { origin }).slice(1)]);
    expect(marks(result.video)).toEqual([0, ...range(2, 32), 0, ...range(2, 32)]);
    expect(marks(result.audio)).toEqual([...range(0, 32), ...range(0, 32)]);
    expectSoundClock(result);
    expect(result.video.at(-1).pts).toBe(result.audio.at(-1).pts);
    expect(result.report.joins).toBe(1);
    expect(result.report.services[0].seconds).toBeLessThan(5.5);
  });

  it('is not moved by one damaged NTP packet, and drops frames whose time is damaged', () => {
    const packets = broadcast(8);
    packets.filter((packet) => packet[1] === 2)[9].fill(0x99, 92);
    const result = remuxed(packets);
    expect(result.report.joins).toBe(0);
    expect(result.frames.length).toBe(63);
    expectRightTimes(result);
    for (const table of packets.filter(({ isTable }) => isTable)) {
      const at = table.indexOf(hex('00000004 ED'));
      if (at >= 0) table[at + 5] ^= 1;
    }
    const damaged = remuxed(packets);
    expect(marks(damaged.video)).toEqual([0, ...range(2, 16), 20, ...range(22, 32)]);
    expectSoundClock(damaged);
  });

  it('paces by the frames where the clock has nothing to do with them', () => {
    const packets = broadcast(8);
    for (const packet of packets.filter((packet) => packet[1] === 2)) packet[92] = 0xe0;
    const result = remuxed(packets);
    expect(result.frames).toHaveLength(63);
    expectRightTimes(result);
    expectSoundClock(result);
  });

  it('gives each service its PIDs, keeps those asked for, and keeps a PID through a change of packet_id', () => {
    const station = new Station();
    const sound = (packetId, mpu) => asset('mp4a', packetId, [{ mpu, time: 0.5 + mpu, delays: [0] }]);
    for (const [mpu, packetId] of [AUDIO, AUDIO, AUDIO + 1].entries()) {
      station.ntp(mpu);
      station.table(101, sound(packetId, mpu), asset('stpp', 0xf130, []));
      station.table(102, sound(0xf210, mpu));
      station.mfu(packetId, mpu, Buffer.of(0x20, mpu));
      station.mfu(0xf210, mpu, Buffer.of(0x20, 10 + mpu));
    }
    const all = remuxed(station.packets);
    const one = remuxed(station.packets, { services: [102] });
    expect(marks(all.on(0x110))).toEqual(range(0, 3));
    expect(marks(all.on(0x210))).toEqual(range(10, 13));
    expect(all.report.services[0]).toMatchObject({
      leftOut: ['stpp'],
      streams: [{ frames: 3, packetId: AUDIO + 1 }],
    });
    expect(marks(one.frames)).toEqual(range(10, 13));
    expect(one.audio.length).toBe(3);
    expect(one.report.serviceIds).toEqual([101, 102]);
  });

  it('writes nothing of scrambled packets, and counts them', () => {
    const station = new Station();
    station.ntp(0);
    station.table(101, asset('mp4a', AUDIO, [{ mpu: 0, time: 0.5, delays: [0] }]));
    station.mfu(AUDIO, 0, hex('2000'), { extension: '0000 0005 8001 0001 10' });
    expect(remuxed(station.packets)).toMatchObject({ bytes: Buffer.alloc(0), report: { scrambled: 1 } });
  });

  it('gives up an MFU that never ends at 16 MiB, and goes on behind it', () => {
    const packets = broadcast(3);
    const endless = new Station();
    const at = packets.findIndex(({ frame }) => frame === 4);
    endless.sequences.set(
      VIDEO,
      packets.findLast(({ frame, packetId }) => frame === 3 && packetId === VIDEO).readUInt32BE(15),
    );
    const piece = noise(1, 60_000);
    for (let count = 0; count < 300; count++) endless.piece(VIDEO, 0, count === 0 ? 1 : 2, piece);
    const result = remuxed(packets.toSpliced(at, 0, ...endless.packets));
    expect(marks(result.video)).toEqual([0, 2, 3, 4, ...range(6, 12)]);
  });

  it('writes whole packets and never throws, whatever bytes are changed', () => {
    const packets = broadcast(6);
    const changes = fc.array(fc.tuple(fc.nat(packets.length - 1), fc.nat(200), fc.nat(255)), {
      maxLength: 60,
      size: 'max',
    });
    fc.assert(
      fc.property(changes, (list) => {
        const copies = packets.map((packet) => Buffer.from(packet));
        for (const [index, at, value] of list) copies[index][4 + (at % (copies[index].length - 4))] = value;
        const { bytes } = remuxed(copies);
        expect(bytes.length % 188).toBe(0);
        expect(bytes.length).toBeLessThan(2 << 20);
      }),
    );
  });
});
