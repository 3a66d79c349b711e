/** As keys/weather.test.js, on MMT/TLV. */
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { TestCard, createHeadendStream, emulatorReader } from '../../card-emulator/index.js';
import { createDescrambleStream } from '../../src/index.js';
import { TlvPacket } from '../../src/mmt/packet.js';
import { bareMmt } from '../support/bare-mmt.js';
import { chunked, digest, noise, tlvPacketsOf } from '../support/bytes.js';
import { clearMmt } from '../support/mmt.js';
import { withLoss } from '../support/packet-loss.js';

const through = (stream, chunks) => buffer(Readable.from(chunks).pipe(stream));

function mediaOf(packets) {
  const packet = new TlvPacket();
  return packets.flatMap((bytes) =>
    packet.read(bytes, 0) && packet.payloadType === 0
      ? { isScrambled: packet.isScrambled, payload: bytes.toString('latin1', packet.payloadAt) }
      : [],
  );
}

/** Twelve seconds, with ten MFUs between two ECMs. */
const CLEAR = [
  ...bareMmt(
    Array.from({ length: 1200 }, (_, index) => noise(index, 100 + ((index * 7) % 200))),
    20_000,
  ),
];
const AS_ON_AIR = clearMmt();
const RIGHT = new Set(mediaOf([...CLEAR, ...tlvPacketsOf(AS_ON_AIR)]).map(({ payload }) => payload));
/** They differ in their keys alone, so at the same index every sequence number and the clock fit. */
const RECORDINGS = await Promise.all(
  ['a', 'b'].map(async (seed) => tlvPacketsOf(await through(createHeadendStream({ seed }), CLEAR))),
);

async function descramble(bytes, { sizes = [1 << 20], threads = 0 } = {}) {
  const stream = createDescrambleStream({ card: emulatorReader(), threads });
  const output = await through(stream, chunked(bytes, sizes));
  const media = mediaOf(tlvPacketsOf(output));
  return {
    output,
    wrong: media.filter(({ isScrambled, payload }) => !isScrambled && !RIGHT.has(payload)).length,
    left: media.filter(({ isScrambled }) => isScrambled).length,
  };
}

it('opens nothing with a card whose keys are wrong', async () => {
  const card = TestCard.create();
  const execute = async (apdu) => {
    const response = Buffer.from(await card.execute(apdu));
    // The ECM's answer ends with both keys, the initial value and the status word.
    if (apdu[1] === 0x34) for (const fromEnd of [50, 34]) response[response.length - fromEnd] ^= 1;
    return response;
  };
  const input = await through(createHeadendStream({}), [AS_ON_AIR]);
  const reader = emulatorReader({ atr: card.atr, execute, reset: () => card.reset() });
  const stream = createDescrambleStream({ card: reader, threads: 0 });
  expect(digest(await through(stream, [input]))).toBe(digest(input));
  expect(Object.keys(stream.report().reasons)).toEqual(['wrongKey']);
});

/** A packet that is cut short, and that the next ones fill up exactly, shows by nothing. */
function hasSeamlessSplice(parts, input) {
  let at = 0;
  const starts = parts.map(({ length }) => (at += length) - length);
  return parts.some(({ length }, index) => {
    const size = length > 1 && starts[index] + 4 <= input.length && 4 + input.readUInt16BE(starts[index] + 2);
    return size > length && [...starts, input.length].includes(starts[index] + size);
  });
}

describe('a damaged TLV stream', () => {
  it.each([0.01, 0.1, 0.3])('opens whole with packets lost at a rate of %f', async (rate) => {
    expect(await descramble(Buffer.concat(withLoss(RECORDINGS[0], rate, 1)))).toMatchObject({
      wrong: 0,
      left: 0,
    });
  });

  it('opens whole with a PLT and two assets, and a tenth of the packets lost', async () => {
    const packets = tlvPacketsOf(await through(createHeadendStream(), [AS_ON_AIR]));
    expect(await descramble(Buffer.concat(withLoss(packets, 0.1, 1)))).toMatchObject({ wrong: 0, left: 0 });
  });

  it('has no garbage behind a join at which everything fits', async () => {
    for (let at = 400; at < 800; at += 7) {
      const joined = [...RECORDINGS[0].slice(0, at), ...RECORDINGS[1].slice(at)];
      const { wrong, left } = await descramble(Buffer.concat(joined));
      expect(wrong, `at ${at}`).toBe(0);
      expect(left, `at ${at}`).toBeLessThan(20);
    }
  });

  it('has none after any loss, bursts, repeats, cuts and joins, and gives one output in any circumstances', async () => {
    const piece = fc.record({
      recording: fc.constantFrom(0, 1),
      shift: fc.oneof(fc.integer({ min: -3, max: 3 }), fc.integer({ min: -900, max: 900 })),
      length: fc.integer({ min: 80, max: 400 }),
      stub: fc.oneof(fc.constant(0), fc.nat(100)),
    });
    // Found by longer runs. A piece is its recording, shift, length and stub.
    const examples = [
      '0 29 229 77, 0 3 80 0',
      '0 0 155 0, 1 0 134 0, 0 0 80 0',
      '0 -3 167 0, 1 -2 112 0, 0 1 80 0',
    ].map((text) => {
      const rows = text.split(', ').map((row) => row.split(' ').map(Number));
      return [
        rows.map(([recording, shift, length, stub]) => ({ recording, shift, length, stub })),
        0,
        100,
        0,
      ];
    });
    await fc.assert(
      fc.asyncProperty(
        fc.array(piece, { minLength: 1, maxLength: 4 }),
        fc.constantFrom(0, 0, 0.01, 0.3),
        fc.integer({ min: 100, max: 70_000 }),
        fc.constantFrom(0, 0, 0, 2),
        async (pieces, rate, size, threads) => {
          let next = 0;
          const parts = pieces.flatMap(({ recording, shift, length, stub }) => {
            const packets = RECORDINGS[recording];
            const start = Math.abs(next + shift) % (packets.length - length);
            next = start + length;
            return [...withLoss(packets.slice(start, next), rate, start), packets[next].subarray(0, stub)];
          });
          const input = Buffer.concat(parts);
          fc.pre(!hasSeamlessSplice(parts, input));
          const plain = await descramble(input);
          const varied = await descramble(input, { sizes: [size], threads });
          expect(plain.wrong).toBe(0);
          expect(digest(varied.output)).toEqual(digest(plain.output));
        },
      ),
      { examples },
    );
  });
});
