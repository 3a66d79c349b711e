/** The decoder on damaged signals: it counts what is lost, passes nothing wrong, and carries on. */
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { DirdError } from '../../src/index.js';
import { digest, noise } from '../support/bytes.js';
import { CLIP } from '../support/files.js';
import { fileOf, FRAME_SYMBOLS, fullStream, SLOT_SYMBOLS, transmit } from '../support/isdbs3.js';
import { channel, fade, slip } from '../support/isdbs3-channel.js';
import { decode, runsIn } from '../support/isdbs3-link.js';
import { layoutOf } from '../support/isdbs3-modes.js';

const LAYOUT = layoutOf('16apsk-7/9');
const LINK = { carrierToNoise: 15, phase: 1, offset: 2e-4 };
/** TS packets in a slot, in a unit of five slots and in a frame. */
const SLOT = 23;
const UNIT = 4 * 23;
const FRAME = 96 * 23;
const SLOT_BYTES = 23 * 187;

function signalOf(type, frames, options, layout = LAYOUT) {
  const layouts = Array(frames).fill(layout);
  const stream = fullStream(type, layouts);
  return { stream, symbols: transmit([stream], layouts, options) };
}

/** The number of the first packet that begins at or after a byte, and of the first that ends after it. */
function packetsAround({ packets }, byte) {
  let number = 0;
  let at = 0;
  while (at < byte) at += packets[number++].length;
  return { after: number, across: at === byte ? number : number - 1 };
}

const framesOf = (symbols, count) => symbols.slice(0, 2 * count * FRAME_SYMBOLS);

let ts, tlv, received;
beforeAll(() => {
  [ts, tlv] = [signalOf('ts', 4), signalOf('tlv', 3)];
  received = channel(ts.symbols, LINK);
  return () => (ts = tlv = received = undefined);
});

describe('a fade', () => {
  const short = ({ symbols }) =>
    channel(fade(framesOf(symbols, 1), 50 * SLOT_SYMBOLS, 55 * SLOT_SYMBOLS, 12), LINK);

  it('of five slots gives their TS packets the error bit, and no others', async () => {
    const { output, report } = await decode(short(ts));
    expect(runsIn(output, ts.stream)).toEqual([[0, 10 * UNIT], UNIT, [11 * UNIT, FRAME]]);
    expect(report).toMatchObject({ slots: 96, lostSlots: 4 });
  });

  it('of five slots takes out the TLV packets that they touch, and no others', async () => {
    const { output, report } = await decode(short(tlv));
    const around = (slot) => packetsAround(tlv.stream, slot * SLOT_BYTES);
    expect(runsIn(output, tlv.stream)).toEqual([
      [0, around(40).across],
      [around(44).after, around(96).across],
    ]);
    expect(report).toMatchObject({ slots: 96, lostSlots: 4 });
  });

  it('of more than a frame is counted, and is the same on any number of threads', async () => {
    const faded = channel(fade(ts.symbols, 110 * SLOT_SYMBOLS, 350 * SLOT_SYMBOLS, 40), LINK);
    const { output, report } = await decode(faded);
    const runs = runsIn(output, ts.stream);
    expect(runs[0]).toEqual([0, 22 * UNIT]);
    expect(runs.at(-1)[0]).toBeLessThanOrEqual(3 * FRAME);
    expect(runs.at(-1)[1]).toBe(4 * FRAME);
    const missing = 4 * FRAME - runs.filter(Array.isArray).reduce((sum, [from, to]) => sum + to - from, 0);
    expect(report.lostSlots).toBe(missing / SLOT);
    for (const threads of [1, 3]) {
      const threaded = await decode(faded, { threads });
      expect(digest(threaded.output)).toEqual(digest(output));
      expect(threaded.report).toEqual(report);
    }
  });
});

describe('a slip of the samples', () => {
  it.each([-1, -2 * SLOT_SYMBOLS, 5000])('by %i costs no more than the rest of its frame', async (count) => {
    const { output, report } = await decode(slip(received, FRAME_SYMBOLS + 100 * SLOT_SYMBOLS + 70, count));
    const runs = runsIn(output, ts.stream);
    expect(runs[0][0]).toBe(0);
    expect(runs[0][1]).toBeGreaterThanOrEqual(FRAME + 19 * UNIT);
    expect(runs.slice(1)).toEqual([report.lostSlots * SLOT, [2 * FRAME, 4 * FRAME]]);
    expect(output.length).toBe(4 * FRAME * 188);
    expect(report.locks).toBe(2);
  });

  it('that takes a TMCC with it joins no TLV packets, and spares the last frame', async () => {
    const { output } = await decode(slip(tlv.symbols, FRAME_SYMBOLS + 20 * SLOT_SYMBOLS, -3));
    expect(runsIn(output, tlv.stream).at(-1)[1]).toBe(tlv.stream.packets.length);
  });

  it('by a whole frame, which leaves the sync words in place, joins no TLV packets either', async () => {
    const { output } = await decode(slip(tlv.symbols, FRAME_SYMBOLS, -FRAME_SYMBOLS));
    const around = (frame) => packetsAround(tlv.stream, frame * 96 * SLOT_BYTES);
    expect(runsIn(output, tlv.stream)).toEqual([
      [0, around(1).across],
      [around(2).after, tlv.stream.packets.length],
    ]);
  });
});

describe('errors that the LDPC code cannot see', () => {
  it('are corrected up to 12 in a slot, and lose the slot from 13', async () => {
    const ERRORS = [1, 12, 13, 200, 0, 12];
    const editSlot = (bits, slot) => {
      // From the first bit of the header to the last of the BCH parity.
      for (let error = 0; error < ERRORS[slot]; error++)
        bits[Math.round((error * (bits.length - 7)) / Math.max(1, ERRORS[slot] - 1))] ^= 1;
    };
    const { symbols, stream } = signalOf('ts', 1, { editSlot });
    const { output, report } = await decode(symbols);
    expect(runsIn(output, stream)).toEqual([[0, 2 * SLOT], 2 * SLOT, [4 * SLOT, FRAME]]);
    expect(report.lostSlots).toBe(2);
  });
});

describe('a damaged file', () => {
  it('loses nothing to scattered NaNs, infinities and huge values', async () => {
    const symbols = framesOf(received, 2);
    const values = [NaN, Infinity, -Infinity, 3e38, -1e20, 1e6, 1e-44];
    // Sync words, pilots and TMCC symbols among them.
    const places = [0, 61, 2 * SLOT_SYMBOLS + 3, 2 * (56 + 136), 2 * FRAME_SYMBOLS + 50];
    for (let at = 9; at < symbols.length; at += 20_011) places.push(at);
    places.forEach((at, number) => (symbols[at] = values[number % values.length]));
    const { output, report } = await decode(symbols);
    expect(runsIn(output, ts.stream)).toEqual([[0, 2 * FRAME]]);
    expect(report.carrierToNoiseDb).toBeCloseTo(15, 0);
  });

  it.each([NaN, 0, 1e30])('loses only the slots that are all %d', async (value) => {
    const symbols = framesOf(received, 2).fill(value, 2 * 50 * SLOT_SYMBOLS, 2 * 55 * SLOT_SYMBOLS);
    const { output, report } = await decode(symbols);
    expect(runsIn(output, ts.stream)).toEqual([[0, 10 * UNIT], UNIT, [11 * UNIT, 2 * FRAME]]);
    expect(report.lostSlots).toBe(4);
    expect(JSON.stringify(report)).not.toContain('null');
  });

  it.each([
    ['a sample', 8 * FRAME_SYMBOLS + 5],
    ['a frame', 12 * FRAME_SYMBOLS + 3],
  ])('gives the whole frames when it ends within %s', async (_, length) => {
    const { output } = await decode(fileOf(received).subarray(0, length));
    const [[from, to]] = runsIn(output, ts.stream);
    expect(from).toBe(0);
    expect(to).toBeGreaterThanOrEqual(FRAME);
  });
});

describe('input that is no signal', () => {
  const filled = (value) => new Float32Array(2 * 1_500_000).fill(value);

  const NONE = /^No ISDB-S3 signal/;

  it.each([
    ['nothing', () => Buffer.alloc(0), /is empty/],
    ['white noise', () => channel(filled(0), { carrierToNoise: 0 }), NONE],
    ['zeros', () => filled(0), NONE],
    ['NaNs', () => filled(NaN), NONE],
    ['a tone', () => channel(filled(Math.SQRT1_2), { offset: 0.01 }), NONE],
    ['random bytes', () => noise(1, 20e6), NONE],
    ['a transport stream', () => readFileSync(CLIP), /stream of packets/],
    ['a long transport stream', () => Buffer.concat(ts.stream.packets), /stream of packets/],
    ['a TLV stream', () => Buffer.concat(tlv.stream.packets), /stream of packets/],
    ['too little for a TMCC', () => received.subarray(0, 2 * 10 * SLOT_SYMBOLS), /no whole frame/],
    ['a signal that is too weak', () => channel(framesOf(ts.symbols, 2), { carrierToNoise: -6 }), /too weak/],
  ])('is refused: %s', async (_, input, message) => {
    const error = await decode(input()).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(DirdError);
    expect(error.message).toMatch(message);
  });
});

describe('a TMCC that is well coded but wrong', () => {
  const SLOW = layoutOf('qpsk-1/3');
  const FAULTS = {
    'a reserved modulation': ({ modes }) => (modes[0].modulation = 6),
    'a reserved rate': ({ modes }) => (modes[0].rate = 0),
    'no slots': ({ modes }) => (modes[0].slots = 0),
    'too many slots': ({ modes }) => modes.fill({ ...modes[0], slots: 255 }),
    'slots that are no multiple of five': ({ modes }) =>
      modes.splice(0, 2, { ...modes[0], slots: 63 }, { modulation: 1, rate: 1, slots: 57, backOff: 0 }),
    'a reserved type of stream': ({ types }) => types.fill(3),
  };

  it.each(Object.entries(FAULTS))('is refused if it is the only one, with %s', async (_, editTmcc) => {
    await expect(decode(signalOf('ts', 1, { editTmcc }, SLOW).symbols)).rejects.toThrow(DirdError);
  });

  it('costs no frame but those that it could describe', async () => {
    const editTmcc = (tmcc, frame) => frame === 1 && FAULTS['too many slots'](tmcc);
    const { symbols, stream } = signalOf('ts', 3, { editTmcc }, SLOW);
    const runs = runsIn((await decode(symbols)).output, stream);
    expect(runs[0][0]).toBe(0);
    expect(runs.at(-1)[1]).toBe(3 * 480);
  });

  it('loses every slot if it names another mode than the one that is sent', async () => {
    const { symbols, stream } = signalOf('ts', 1, { editTmcc: ({ modes }) => (modes[0].rate = 2) }, SLOW);
    const { output, report } = await decode(symbols);
    expect(runsIn(output, stream)).toEqual([48 * 12]);
    expect(report).toMatchObject({ slots: 48, lostSlots: 48 });
  });

  it('does no harm in the fields that a receiver can do without', async () => {
    const editTmcc = (tmcc) => {
      Object.assign(tmcc, { change: 255, control: 0b0101_0000, extensionId: 0x1234 });
      tmcc.modes[0].backOff = 255;
      tmcc.pointers.fill([0xfffe, 0]);
      tmcc.extension.fill(0);
      tmcc.types[9] = 0x77;
    };
    const { symbols, stream } = signalOf('tlv', 1, { editTmcc }, SLOW);
    const { output, report } = await decode(symbols);
    expect(output).toEqual(Buffer.concat(stream.packets));
    expect(report.emergency).toBe(false);
  });
});
