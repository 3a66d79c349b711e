import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { PacketReader } from '../../src/io/packet-reader.js';
import { Broadcast, ONE } from '../support/broadcast.js';
import { chunked, digest, noise, packetsOf } from '../support/bytes.js';
import { sample } from '../support/files.js';

const bare = new Broadcast().periods([ONE], 0, 1).packets.map(({ scrambled }) => scrambled);
const stored = {
  188: bare,
  // The first time stamps pass for packet headers.
  192: bare.map((packet, index) =>
    Buffer.concat([Buffer.of(index < 8 ? 0x47 : 0x48, 0, index, 0x10), packet]),
  ),
  204: bare.map((packet, index) => Buffer.concat([packet, noise(index, 16)])),
};
const sizes = fc.constantFrom(188, 192, 204);
const chunkSizes = fc.array(fc.integer({ min: 1, max: 3000 }), { minLength: 1, maxLength: 4 });

function frame(bytes, cuts = [1 << 20]) {
  const packets = [];
  const reader = new PacketReader(
    (chunk, start, { size }) => packets.push(chunk.subarray(start, start + size)),
    undefined,
    'never',
  );
  for (const chunk of chunked(bytes, cuts)) reader.push(chunk);
  reader.end();
  const { junkBytes, cutOffBytes, format } = reader.framer;
  return {
    packets: packets.map(digest),
    length: Buffer.concat(packets).length,
    junkBytes,
    cutOffBytes,
    format,
  };
}

describe('framing', () => {
  it.for([188, 204])('finds the 200 packets of the %i-byte capture', (size, context) => {
    const capture = sample(context, `isdbt-${size}.m2ts`);
    expect(frame(capture)).toMatchObject({
      packets: packetsOf(capture, size).map(digest),
      format: { size },
      junkBytes: 0,
    });
  });

  it.each([188, 192, 204])(
    'keeps every whole packet of a %i-byte recording that starts and ends at any byte',
    (size) => {
      const whole = Buffer.concat(stored[size]);
      for (let cut = 1; cut < size; cut++) {
        expect(frame(whole.subarray(cut, -cut))).toMatchObject({
          packets: stored[size].slice(1, -1).map(digest),
          junkBytes: size - cut,
          cutOffBytes: size - cut,
        });
      }
    },
  );

  it('keeps every whole packet when junk and cut packets lie between', () => {
    const damage = fc.record({
      gap: fc.integer({ min: 12, max: 20 }),
      length: fc.integer({ min: 1, max: 600 }),
      isCut: fc.boolean(),
    });
    fc.assert(
      fc.property(
        sizes,
        fc.array(damage, { maxLength: 2 }),
        fc.nat(3000),
        chunkSizes,
        (size, damages, lead, cuts) => {
          const parts = [...stored[size]];
          const lost = new Set();
          let index = 0;
          for (const { gap, length, isCut } of damages) {
            index += gap;
            if (isCut) lost.add(index);
            parts[index] = isCut
              ? parts[index].subarray(0, 1 + (length % (size - 5)))
              : Buffer.concat([parts[index], noise(length, length)]);
          }
          const { packets } = frame(Buffer.concat([noise(lead, lead), ...parts]), cuts);
          const whole = stored[size].filter((_, at) => !lost.has(at)).map(digest);
          expect(packets.filter((packet) => whole.includes(packet))).toEqual(whole);
          // Junk that happens to start like a packet cannot be told from one.
          expect(packets.length).toBeLessThanOrEqual(whole.length + 1);
        },
      ),
    );
  });

  it('keeps a lone packet between two stretches of junk', () => {
    const bytes = Buffer.concat([
      ...bare.slice(0, 20),
      noise(1, 500),
      bare[20],
      noise(2, 500),
      ...bare.slice(21),
    ]);
    expect(frame(bytes)).toMatchObject({ packets: bare.map(digest), junkBytes: 1000 });
  });

  it('is not misled by a PID that ends in 0x47', () => {
    const packets = new Broadcast().media(0x147, 0x901, 0, 60).packets.map(({ scrambled }) => scrambled);
    for (let first = 0; first < 40; first++) {
      expect(frame(Buffer.concat(packets.slice(first)).subarray(1)).packets).toEqual(
        packets.slice(first + 1).map(digest),
      );
    }
  });

  it('follows a change of packet size where recordings are joined', () => {
    const joined = [188, 204, 192, 188, 192, 204, 188].flatMap((size) => stored[size]);
    expect(frame(Buffer.concat(joined)).packets).toEqual(joined.map(digest));
  });

  it.each([1, 2, 3, 4])('takes an input of only %i packets', (count) => {
    expect(frame(Buffer.concat(bare.slice(0, count))).packets).toHaveLength(count);
  });

  it('finds no packets in noise or in a file of sync bytes', () => {
    expect(frame(noise('x', 4 << 20)).packets).toEqual([]);
    expect(frame(Buffer.alloc(5000, 0x47)).packets).toEqual([]);
  });

  it('accounts for every byte of any input, the same way for any chunk size', () => {
    const piece = fc.oneof(
      fc.constantFrom(
        ...Object.values(stored).flatMap((packets) =>
          [0, 9].map((at) => Buffer.concat(packets.slice(at, 10))),
        ),
      ),
      fc.uint8Array({ maxLength: 400, size: 'max' }),
      fc.constant(Buffer.of(0x47, 1, 0x11, 0x10)),
    );
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 12 }), chunkSizes, (pieces, cuts) => {
        const bytes = Buffer.concat(pieces);
        const { packets, length, junkBytes, cutOffBytes } = frame(bytes, cuts);
        expect(length + junkBytes + cutOffBytes).toBe(bytes.length);
        expect(packets).toEqual(frame(bytes).packets);
      }),
    );
  });
});
