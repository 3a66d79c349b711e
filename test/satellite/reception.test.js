/** The decoder on signals of the tests' own transmitter, through what a real link does to them. */
import { beforeAll, describe, expect, it } from 'vitest';
import { digest } from '../support/bytes.js';
import { FRAME_SYMBOLS, fullStream, SLOT_SYMBOLS, transmit } from '../support/isdbs3.js';
import { capacityLimit, channel, compress } from '../support/isdbs3-channel.js';
import { joined } from '../support/isdbs3-codes.js';
import { decode, runsIn } from '../support/isdbs3-link.js';
import { layoutOf, MIXTURES, MODES, slotsOf } from '../support/isdbs3-modes.js';
import { labelAt } from '../support/isdbs3-slicer.js';

const ON_AIR = '16apsk-7/9';
const PACKETS_A_FRAME = 96 * 23;

function signalOf(modes, type = 'ts') {
  const layouts = modes.map((mode) => layoutOf(mode));
  const stream = fullStream(type, layouts);
  return { stream, bytes: Buffer.concat(stream.packets), symbols: transmit([stream], layouts) };
}

/** Two frames of the mode that is on air, and the first of them alone. */
let two, one;
beforeAll(() => {
  two = signalOf([ON_AIR, ON_AIR]);
  one = {
    symbols: two.symbols.subarray(0, 2 * FRAME_SYMBOLS),
    bytes: two.bytes.subarray(0, 188 * PACKETS_A_FRAME),
  };
  return () => (two = one = undefined);
});

describe('modes and streams', () => {
  it.each(MIXTURES.map((mode, number) => [number % 2 ? 'tlv' : 'ts', mode]))(
    'reads %s in %s',
    async (type, mode) => {
      const { symbols, bytes, stream } = signalOf([mode], type);
      const { output, report } = await decode(
        channel(symbols, { carrierToNoise: 18, phase: 2, offset: 2e-4 }),
      );
      expect(digest(output)).toBe(digest(bytes));
      expect(report.modes.map(({ mode, slots }) => `${mode}:${slots}`).join()).toBe(mode);
      expect(report).toMatchObject({
        frames: 1,
        framesWithoutTmcc: 0,
        locks: 1,
        streams: [{ number: 0, id: 1, type }],
        slots: slotsOf(layoutOf(mode)).length,
        lostSlots: 0,
        packets: stream.packets.length,
        bytes: bytes.length,
        emergency: false,
        isMirrored: false,
      });
    },
  );

  it('gives the stream that is asked for, and reports the others and the emergency flag', async () => {
    const layouts = [layoutOf('qpsk-1/2:20,16apsk-7/9:30', '16apsk-7/9:40', 'bpsk-1/3:10,8psk-3/4:20')];
    const streams = ['tlv', 'ts', 'tlv'].map((type, number) => ({
      ...fullStream(type, layouts, number),
      id: 0xb110 + number,
    }));
    const symbols = transmit(streams, layouts, { emergency: true });
    for (const [stream, { packets }] of streams.entries()) {
      const { output, report } = await decode(symbols, { stream });
      expect(digest(output)).toBe(digest(Buffer.concat(packets)));
      expect(report).toMatchObject({
        stream,
        emergency: true,
        streams: streams.map(({ type, id }, number) => ({ number, id, type })),
      });
    }
    await expect(decode(symbols, { stream: 3 })).rejects.toThrow(/stream/);
  });

  it('takes streams that share a unit of five slots', async () => {
    const layouts = [layoutOf(ON_AIR).map((slot, number) => ({ ...slot, stream: number % 3 }))];
    const streams = [0, 1, 2].map((number) => fullStream('tlv', layouts, number));
    const { output } = await decode(transmit(streams, layouts), { stream: 1 });
    expect(digest(output)).toBe(digest(Buffer.concat(streams[1].packets)));
  });

  it('follows a change of mode that is announced two frames ahead', async () => {
    const before = 'qpsk-1/2:105,bpsk-1/2:15';
    const after = '8psk-3/4:15,qpsk-1/2:105';
    const { symbols, stream, bytes } = signalOf([before, before, before, before, after], 'tlv');
    const { output, report } = await decode(symbols);
    expect(digest(output)).toBe(digest(bytes));
    expect(report).toMatchObject({ frames: 5, locks: 1, lostSlots: 0 });

    // Tuned in too late to learn the mode that ends, it must still pass nothing wrong.
    const late = await decode(symbols.subarray(2 * 3 * FRAME_SYMBOLS));
    const [from, to] = runsIn(late.output, stream).at(-1);
    expect(to).toBe(stream.packets.length);
    expect(Buffer.concat(stream.packets.slice(from)).length).toBeGreaterThan(9 * 4114 + 42 * 2805 - 12_004);
  });
});

describe('finding the signal', () => {
  it.each([1, 61 * SLOT_SYMBOLS + 4001, FRAME_SYMBOLS - 1])(
    'starts at symbol %i of a frame',
    async (start) => {
      const { output } = await decode(two.symbols.subarray(2 * start));
      const [from, to] = runsIn(output, two.stream).at(-1);
      expect(from).toBeLessThanOrEqual(PACKETS_A_FRAME);
      expect(to).toBe(2 * PACKETS_A_FRAME);
    },
  );

  it('waits through noise for the signal to begin', async () => {
    const late = joined([new Float32Array(2 * 700_001), one.symbols], Float32Array);
    const { output, report } = await decode(channel(late, { carrierToNoise: 14, phase: 1, offset: 1e-3 }));
    expect(digest(output)).toBe(digest(one.bytes));
    expect(report.carrierToNoiseDb).toBeCloseTo(14, 0);
  });

  it.each([
    { carrierToNoise: 11.5, phase: 1, offset: 2e-4 },
    { carrierToNoise: 12, phase: Math.PI, offset: 0.05, gain: 1e3 },
    { carrierToNoise: 12, phase: -Math.PI / 2, offset: -0.05, gain: 1e-3 },
    // A whole turn from one sync word to the next looks like none.
    { carrierToNoise: 12, offset: (2 * Math.PI) / SLOT_SYMBOLS },
    { carrierToNoise: 12, phase: 0.4, offset: 3e-3, isSwapped: true },
    { carrierToNoise: 25, offset: -0.011, gain: 30, isSwapped: true },
  ])('measures and undoes %o', async (link) => {
    const { output, report } = await decode(channel(one.symbols, link));
    expect(digest(output)).toBe(digest(one.bytes));
    expect(report.isMirrored).toBe(Boolean(link.isSwapped));
    expect(Math.abs(report.carrierToNoiseDb - link.carrierToNoise)).toBeLessThan(0.3);
    // Swapping I and Q turns the offset round, so either sign is true of such a signal.
    const offset = link.isSwapped
      ? Math.abs(report.frequencyOffset) * Math.sign(link.offset)
      : report.frequencyOffset;
    expect(offset).toBeCloseTo(link.offset, 5);
  });

  it('tracks a carrier that drifts, with phase noise', async () => {
    // 110 kHz a second, and a line that is 20 Hz wide.
    const link = { carrierToNoise: 13, offset: 1e-3, drift: 6e-10, phaseNoise: 2e-3 };
    expect(digest((await decode(channel(two.symbols, link))).output)).toBe(digest(two.bytes));
  });

  it.each(['bpsk-1/3', 'qpsk-1/2', '32apsk-9/10'])(
    'reads %s at 2 dB above its capacity limit',
    async (mode) => {
      const { symbols, bytes } = signalOf([mode]);
      const link = { carrierToNoise: capacityLimit(MODES[mode]) + 2, phase: -2, offset: 2e-4 };
      expect(digest((await decode(channel(symbols, link))).output)).toBe(digest(bytes));
    },
  );

  it('is held to the capacity limits that are published', () => {
    expect(capacityLimit(MODES[ON_AIR])).toBeCloseTo(9.75, 2);
    // Rate 1/2 on two points needs an Eb/N0 of 0.187 dB.
    expect(capacityLimit({ ...MODES['qpsk-1/2'], rows: 60 })).toBeCloseTo(0.187, 2);
  });
});

describe('a transponder near saturation', () => {
  it('reports a ring ratio of 2.5 where 2.87 was sent', async () => {
    const bent = compress(one.symbols, Math.log(2.5) / Math.log(2.87), 0.05);
    const { output, report } = await decode(channel(bent, { carrierToNoise: 13, phase: 1, offset: 2e-4 }));
    expect(digest(output)).toBe(digest(one.bytes));
    expect(report.modes[0].ringRatios).toEqual([expect.closeTo(2.5, 1)]);
  });

  it('decodes rings that are bent too far for the nominal points', async () => {
    const mode = MODES['32apsk-9/10'];
    const { symbols, bytes } = signalOf([mode.name]);
    const bent = compress(symbols, 0.75, 0.65);

    // Whatever the gain and phase, the nominal points misread a tenth of the symbols, even without noise.
    const main = Array.from({ length: 20 * 136 }, (_, at) => 56 + at + 4 * Math.floor(at / 136));
    for (const gain of [0.9, 1, 1.1])
      for (let phase = -0.6; phase <= 0.6; phase += 0.05) {
        const turned = channel(bent.subarray(0, 2 * SLOT_SYMBOLS), { gain, phase });
        const misread = main.filter((at) => labelAt(turned, at, mode) !== labelAt(symbols, at, mode));
        expect(misread.length / main.length).toBeGreaterThan(0.1);
      }

    const { output, report } = await decode(channel(bent, { carrierToNoise: 20, phase: 1, offset: 2e-4 }));
    expect(digest(output)).toBe(digest(bytes));
    expect(report.modes[0].ringRatios).toEqual([2.69, 4.66].map((ratio) => expect.closeTo(ratio ** 0.75, 1)));
  });
});
