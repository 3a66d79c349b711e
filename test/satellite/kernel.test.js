import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bchCorrect, bchParity } from '../../src/satellite/codes/bch.js';
import { packBits } from '../../src/satellite/codes/bits.js';
import { offsetsOf, planeLength } from '../../src/satellite/codes/ldpc-layout.js';
import { OuterCode } from '../../src/satellite/codes/outer-code.js';
import { pointsOf } from '../../src/satellite/constellation.js';
import { MODES, modeNamed } from '../../src/satellite/modes.js';
import { Unpacker } from '../../src/satellite/receive/unpacking.js';
import { WordDecoder } from '../../src/satellite/receive/word-decoder.js';
import { enter, openWorkspace } from '../../src/satellite/receive/workspace.js';
import { parseTmcc } from '../../src/satellite/tmcc.js';
import { allocate } from '../../src/satellite/transmit/allocation.js';
import { noise } from '../support/bytes.js';
import { ReadableDecoder } from './ldpc-readable.js';

const decoder = new WordDecoder(enter(openWorkspace(0)));
const { scratch, thread } = decoder;
const { kernel, buffer, own } = thread;
const firstDifference = (ours, theirs) => ours.findIndex((value, at) => value !== theirs[at]);

describe('the LDPC kernel', () => {
  const out = new Uint8Array(buffer, own.take(5610), 5610);

  it.each(MODES.slice(0, 11))('gives the readable decoder’s beliefs, to the last digit, at $name', (mode) => {
    // Mostly small, where the exact rule differs from min-sum, and some at the limit.
    const bytes = new Int8Array(noise(mode.name, 44_880));
    const channel = Int16Array.from(bytes, (value, at) => (at % 97 === 0 ? 16 * value : value + 40));
    decoder.values.set(channel);
    decoder.begin(mode);
    const offsets = offsetsOf(mode.rate);
    const readable = new ReadableDecoder(channel, mode.rate);
    for (const isExact of [false, false, true]) {
      decoder.iterate(mode, isExact);
      readable.iterate(isExact);
      const beliefs = channel.map((_, bit) => decoder.beliefs[offsets[bit] / 2]);
      expect(firstDifference(beliefs, readable.beliefs)).toBe(-1);
      expect(firstDifference(beliefs, channel)).not.toBe(-1);
    }
    kernel.decide(decoder.beliefs.byteOffset + offsets[0], mode.rate, out.byteOffset);
    const decided = packBits(
      Uint8Array.from(readable.beliefs.subarray(0, 374 * mode.rate), (belief) => belief < 0),
    );
    expect(firstDifference(decided, out)).toBe(-1);
  });
});

describe('the demapping kernel', () => {
  const array = (length) => new Int16Array(buffer, own.take(2 * length), length);
  const symbols = array(16);
  const table = array(512);
  const priors = array(40);
  const values = array(40);

  it.each(['bpsk-1/2', 'qpsk-1/2', '8psk-3/4', '16apsk-7/9', '32apsk-1/3'])(
    'is near the formula in floating point, at %s',
    (name) => {
      const mode = modeNamed(name);
      const points = pointsOf(mode);
      const bits = mode.bitsASymbol;
      const precision = 8;
      expect(planeLength(mode) % 8).toBe(0);
      for (let at = 0; at < 8 * points.length; at++) {
        const [i, q] = points.subarray(2 * (at >> 4));
        table[at] = Math.round(32 * precision * (at & 8 ? i * i + q * q : at & 1 ? q : i));
      }
      const whole = (limit, length) =>
        fc.array(fc.integer({ min: -limit, max: limit }), { minLength: length, maxLength: length });
      fc.assert(
        fc.property(whole(3000, 16), whole(150, 40), fc.boolean(), (received, known, isExact) => {
          symbols.set(received);
          priors.set(isExact ? known : known.map(() => 0));
          const addresses = [priors, values].slice(isExact ? 0 : 1).map(({ byteOffset }) => byteOffset);
          kernel[isExact ? 'demapExactly' : 'demapQuickly'](
            symbols.byteOffset,
            8,
            table.byteOffset,
            bits,
            ...addresses,
            scratch,
          );
          const merge = (scores) =>
            isExact ? Math.log(scores.reduce((sum, score) => sum + Math.exp(score), 0)) : Math.max(...scores);
          const errors = Array.from({ length: 8 * bits }, (_, at) => {
            const bit = at >> 3;
            const i = symbols[2 * (at & 7)] / 2048;
            const q = symbols[2 * (at & 7) + 1] / 2048;
            const scores = [[], []];
            for (let label = 0; label < 1 << bits; label++) {
              const has = (other) => (label >> (bits - 1 - other)) & 1;
              let score = -precision * ((i - points[2 * label]) ** 2 + (q - points[2 * label + 1]) ** 2);
              for (let other = 0; other < bits; other++)
                if (other !== bit) score -= (has(other) * priors[8 * other + (at & 7)]) / 32;
              scores[has(bit)].push(score);
            }
            const belief = Math.max(-64, Math.min(64, merge(scores[0]) - merge(scores[1])));
            // A symbol of exactly 0 stands for one that is missing.
            return Math.abs(values[at] / 32 - (i === 0 && q === 0 ? 0 : belief));
          });
          expect(Math.max(...errors)).toBeLessThan(0.25);
        }),
      );
    },
  );
});

describe('BCH', () => {
  const outer = new OuterCode(thread);
  const wordOf = (size) => Buffer.concat([noise(size, size), bchParity(noise(size, size))]);
  const damaged = (word, bits) => {
    const copy = Buffer.from(word);
    for (const bit of bits) copy[bit >> 3] ^= 0x80 >> (bit & 7);
    return copy;
  };

  it('mends up to 12 wrong bits, and owns up to more', () => {
    const word = wordOf(1178);
    const bits = fc.uniqueArray(fc.nat(8 * word.length - 1), { maxLength: 20, size: 'max' });
    fc.assert(
      fc.property(bits, (wrong) => {
        const received = damaged(word, wrong);
        expect(bchCorrect(received)).toEqual(wrong.length <= 12);
        expect(received.equals(word)).toEqual(wrong.length <= 12);
      }),
    );
  });

  it.each(MODES.slice(0, 11))('has the readable parity in the kernel, at $name', (mode) => {
    const word = thread.bytes(5610);
    const sent = wordOf(22 + mode.dataSize);
    word.set(sent.subarray(0, -24));
    outer.seal(word.byteOffset, mode, 374 * mode.rate);
    const dispersed = Buffer.from(word.subarray(0, sent.length));
    expect(dispersed.equals(sent)).toBe(false);
    expect(outer.open(word.byteOffset, mode, 374 * mode.rate)).toBe(true);
    expect(firstDifference(sent, word)).toBe(-1);
    word.set(dispersed);
    expect(outer.open(word.byteOffset, mode, 0)).toBe(false);
  });

  it('mends the first and the last bit of the longest slot', () => {
    const word = wordOf(22 + 5049);
    const received = damaged(word, [0, 8 * word.length - 1]);
    expect(bchCorrect(received)).toBe(true);
    expect(received.equals(word)).toBe(true);
  });
});

describe('the parsers', () => {
  it('take from any TMCC only modes that fill the frame', () => {
    const share = fc.tuple(
      fc.constantFrom(0x47, 0x11, 0x5b, 0x00, 0x6c, 0xff),
      fc.constantFrom(0, 0, 0, 40, 60, 120, 7, 255),
    );
    const fills = fc
      .sample(fc.tuple(fc.array(share, { maxLength: 3 }), fc.nat()), 1000)
      .map(([shares, seed]) => {
        const bytes = noise(seed, 1178).fill(0, 1, 25);
        bytes.set(
          shares.flatMap(([code, slots]) => [code, slots, 0]),
          1,
        );
        const used = shares.filter(([, slots]) => slots > 0);
        const isSound =
          used.every(([code, slots]) => [0x47, 0x11, 0x5b].includes(code) && slots % 5 === 0) &&
          used.reduce((sum, [, slots]) => sum + slots, 0) === 120;
        expect(parseTmcc(bytes)?.shares.map(({ slots }) => slots)).toEqual(
          isSound ? used.map(([, slots]) => slots) : undefined,
        );
        return isSound;
      });
    expect(new Set(fills).size).toBe(2);
  });

  it('give out all 120 slots, or say what is wrong with the modes', () => {
    const piece = fc.constantFrom(
      '16apsk-7/9',
      'QPSK-1/2',
      ':',
      ':40',
      ':5',
      ':-5',
      ',',
      ' ',
      '8psk',
      'π/2-BPSK 41/120',
    );
    const typed = fc.array(piece, { maxLength: 4 }).map((pieces) => pieces.join(''));
    fc.assert(
      fc.property(fc.array(typed, { minLength: 1, maxLength: 2 }), (streams) => {
        let outcome;
        try {
          outcome = allocate(streams).slotStreams.length;
        } catch (error) {
          outcome = error.name;
        }
        expect([120, 'UsageError']).toContain(outcome);
      }),
      { numRuns: 500 },
    );
    const { shares, slotStreams } = allocate(['π/2-BPSK 41/120', '１６ＡＰＳＫ-7/9:15', 'bpsk-1/3']);
    expect(shares.map(({ mode, slots }) => `${mode.name}:${slots}`)).toEqual([
      '16apsk-7/9:15',
      'bpsk-1/3:105',
    ]);
    expect(slotStreams.join('')).toBe('1'.repeat(15) + '0'.repeat(55) + '2'.repeat(50));
  });

  it('pass on just the TLV packets that no lost slot touches', () => {
    const SIZE = 50;
    fc.assert(
      fc.property(
        fc.array(fc.nat(130), { minLength: 5, maxLength: 40 }),
        fc.uniqueArray(fc.nat(30), { maxLength: 4 }),
        (lengths, lost) => {
          let end = 0;
          const packets = lengths.map((length) => ({
            bytes: Buffer.concat([Buffer.of(0x7f, 3, 0, length), Buffer.alloc(length, 0x7f)]),
            start: end,
            end: (end += 4 + length),
          }));
          const stream = Buffer.concat(packets.map(({ bytes }) => bytes));
          const slots = Math.floor(end / SIZE);
          const written = [];
          const unpacker = new Unpacker((bytes) => written.push(Buffer.from(bytes)));
          for (let slot = 0; slot < slots; slot++) {
            const header = Buffer.alloc(22, 0xff);
            const first = packets.find(({ start }) => Math.floor(start / SIZE) === slot);
            if (first) header.writeUInt16BE(first.start % SIZE);
            if (lost.includes(slot)) unpacker.feedLost('tlv', SIZE);
            else
              unpacker.feed('tlv', Buffer.concat([header, stream.subarray(slot * SIZE, (slot + 1) * SIZE)]));
          }
          const isWhole = (packet) =>
            packet.end <= slots * SIZE &&
            !lost.some((slot) => packet.start < (slot + 1) * SIZE && packet.end > slot * SIZE);
          expect(Buffer.concat(written)).toEqual(
            Buffer.concat(packets.filter(isWhole).map(({ bytes }) => bytes)),
          );
        },
      ),
    );
  });
});
