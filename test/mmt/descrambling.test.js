import { buffer } from 'node:stream/consumers';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { tlv } from '../../card-emulator/headend/mmt-packets.js';
import { TestCard, createHeadendStream, emulatorReader } from '../../card-emulator/index.js';
import { createDescrambleStream } from '../../src/index.js';
import { Inspector } from '../../src/analysis/inspect/inspector.js';
import { PacketReader } from '../../src/io/packet-reader.js';
import { TlvPacket } from '../../src/mmt/packet.js';
import { bareMmt } from '../support/bare-mmt.js';
import { chunked, digest, hex, noise, packetsOf, pidOf } from '../support/bytes.js';
import { INT_RESPONSE } from '../support/cards.js';
import { dird } from '../support/cli.js';
import { AUDIO_PID, VIDEO_PID, clip } from '../support/clip.js';
import { scratch } from '../support/files.js';

const through = (stream, chunks) => buffer(Readable.from(chunks).pipe(stream));
const scramble = (bytes, plan) => through(createHeadendStream(plan), [bytes]);

async function descramble(
  bytes,
  { sizes = [1 << 20], card = emulatorReader(TestCard.create({ blank: true })), ...options } = {},
) {
  const stream = createDescrambleStream({ card, emm: true, threads: 0, ...options });
  return { output: await through(stream, chunked(bytes, sizes)), report: stream.report() };
}

function payloadsOf(bytes) {
  const payloads = [];
  const packet = new TlvPacket();
  const take = (stored) =>
    packet.read(stored, 0) && packet.payloadType === 0 && payloads.push(stored.subarray(packet.payloadAt));
  new PacketReader(undefined, take).push(bytes, 'end');
  return payloads;
}

const SOURCE = [
  ...bareMmt(
    Array.from({ length: 700 }, (_, index) => noise(index, (index * 7) % 1400)),
    70_000,
  ),
];
const CLEAR = Buffer.concat(SOURCE);
const MEDIA = digest(Buffer.concat(payloadsOf(CLEAR)));
const mediaOf = (bytes) => digest(Buffer.concat(payloadsOf(bytes)));
const IP_HEADERS = {
  1: '45000000 00004000 4011 0000 C0000201 E9FC0001',
  2: `60000000 0000 11 40 ${'20'.repeat(32)}`,
};
const uncompressed = (type) =>
  Buffer.concat(
    SOURCE.map((packet) =>
      packet[1] === 3
        ? tlv(
            type,
            hex(`${IP_HEADERS[type]} C000 C000 0000 0000`),
            packet.subarray(packet[6] === 0x60 ? 49 : 7),
          )
        : packet,
    ),
  );

describe('on TS', () => {
  const media = (bytes) =>
    packetsOf(bytes).filter((packet) => [VIDEO_PID, AUDIO_PID].includes(pidOf(packet)));

  it.each(['programme', 'stream', 'cat'])(
    'takes the cipher from descriptor 0xF5 in the %s',
    async (cipherIn) => {
      const { output } = await descramble(await scramble(clip, { cipher: 'camellia', cipherIn }), {
        threads: 2,
      });
      expect(digest(Buffer.concat(media(output)))).toBe(digest(Buffer.concat(media(clip))));
    },
  );

  it('waits for a CAT that names the cipher late, and guesses none without it', async () => {
    const packets = packetsOf(await scramble(clip, { cipher: 'aes', cipherIn: 'cat' }));
    const withoutCat = (until) =>
      Buffer.concat(packets.filter((packet, index) => pidOf(packet) !== 1 || index > until));
    const [late, never] = await Promise.all(
      [600, Infinity].map((until) =>
        descramble(withoutCat(until), { card: emulatorReader(), sizes: [5000] }),
      ),
    );
    expect(digest(Buffer.concat(media(late.output)))).toBe(digest(Buffer.concat(media(clip))));
    expect(never.report.descrambled).toBe(0);
    expect(Object.keys(never.report.reasons)).toEqual(['otherCipher']);
  });
});

describe('on MMT/TLV', () => {
  it.each([
    [{ cipher: 'aes' }, () => CLEAR],
    [{ cipher: 'camellia', cipherIn: 'cat' }, () => CLEAR],
    [{ cipher: 'camellia' }, () => uncompressed(1)],
    [{ cipher: 'aes', layer: 'ip' }, () => uncompressed(1)],
    [{ cipher: 'camellia', layer: 'ip' }, () => uncompressed(2)],
  ])('opens %j, case %#', async (plan, source) => {
    const scrambled = await scramble(source(), plan);
    const { output, report } = await descramble(scrambled, { threads: 2 });
    expect(mediaOf(scrambled)).not.toBe(MEDIA);
    expect(mediaOf(output)).toEqual(MEDIA);
    expect(output.length).toEqual(scrambled.length);
    expect(report).toMatchObject({
      container: 'tlv',
      descrambled: 700,
      stillScrambled: 0,
      services: [{ serviceId: 1024, descrambled: 700 }],
    });
  });

  it('accounts for every byte of a damaged stream', async () => {
    const streams = await Promise.all([
      scramble(CLEAR.subarray(0, 30_000)),
      scramble(uncompressed(2).subarray(0, 30_000), { layer: 'ip' }),
    ]);
    await fc.assert(
      fc.asyncProperty(
        fc.nat(1),
        fc.array(fc.tuple(fc.integer({ min: 0, max: 12_000 }), fc.nat(255)), { maxLength: 300, size: 'max' }),
        async (which, changes) => {
          const damaged = Buffer.from(streams[which]);
          for (const [at, byte] of changes) damaged[at] = byte;
          const { output, report } = await descramble(damaged);
          const inspector = new Inspector();
          inspector.reader.write(damaged);
          expect(output.length + report.junkBytes + report.cutOffBytes).toEqual(damaged.length);
          expect(inspector.end().packets).toEqual(report.packets);
        },
      ),
      { numRuns: 40 },
    );
  });

  it('keeps the stream whole, and says why, where a card gives no usable key', async () => {
    const answer = (apdu) =>
      hex(apdu[1] === 0x30 ? INT_RESPONSE : `00 15 0000 0800 ${'5A'.repeat(16)} 01 9000`);
    const card = {
      connect: async () => ({
        readerName: 'r',
        atr: hex('3B00'),
        transmit: async (apdu) => answer(apdu),
        close: async () => undefined,
      }),
    };
    const scrambled = await scramble(CLEAR);
    const { output, report } = await descramble(scrambled, { card, emm: false });
    expect(output.equals(scrambled)).toBe(true);
    expect(report.reasons).toEqual({ operatorSecret: 700 });
  });
});

it.for([
  ['aes', 0, /byte-exact/],
  ['camellia', 0, /byte-exact/],
  ['mmt', 0, /byte-exact/],
  ['des', 2, /aes, camellia, mmt/],
])('dird demo --system %s', async ([system, code, message]) => {
  expect(await dird(['demo', scratch()('demo'), '--system', system])).toMatchObject({
    code,
    stderr: expect.stringMatching(message),
  });
});
