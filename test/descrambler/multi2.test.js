import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { packageFile } from '../../src/io/package-files.js';
import { Arena } from '../../src/descrambler/arena.js';
import { JOB_WORDS, KEY_WORDS, instantiateKernel, writeKey } from '../../src/descrambler/kernel.js';
import { Multi2 } from '../../src/descrambler/multi2.js';
import { DescramblerPool } from '../../src/descrambler/pool.js';
import { hex, noise } from '../support/bytes.js';
import { atEnd } from '../support/clean-up.js';
import { fixture } from '../support/files.js';

const { blocks, payloads } = JSON.parse(readFileSync(fixture('multi2.json'), 'utf8'));
const cipherOf = ({ systemKey, dataKey, cbcInit = '0000000000000000', stages }) =>
  new Multi2({ systemKey: hex(systemKey), dataKey: hex(dataKey), cbcInit: hex(cbcInit), stages });
const vectors = [
  ...blocks.cases.map((vector) => ({ key: cipherOf(vector), clear: vector.clear, scrambled: vector.cipher })),
  ...payloads.cases.map((vector) => ({ key: cipherOf(payloads), ...vector })),
];

const BUILDS = ['#kernel', '#kernel-v13'];

function packetAround(payload, scramblingBits = 0x80) {
  const stuffing = 184 - payload.length;
  const packet = Buffer.concat([
    Buffer.of(0x47, 1, 0, scramblingBits | (stuffing ? 0x30 : 0x10)),
    Buffer.alloc(stuffing, 0xaa),
    payload,
  ]);
  if (stuffing) packet[4] = stuffing - 1;
  return packet;
}

/** Runs packets through the kernel as one slab: in a pool, or where `threads` names a build, in that. */
async function throughKernel(jobs, keys, threads) {
  const arena = new Arena(1);
  const slab = arena.take();
  keys.forEach((key, index) => writeKey(arena.words, slab.keys / 4 + index * KEY_WORDS, key));
  jobs.forEach(({ packet, key }, index) => {
    arena.bytes.set(packet, slab.start + index * 188);
    arena.words.set([slab.start + index * 188, key], slab.jobs / 4 + index * JOB_WORDS);
  });
  if (BUILDS.includes(threads)) {
    const build = new WebAssembly.Module(readFileSync(packageFile(threads)));
    instantiateKernel(build, arena.memory)(slab.jobs, jobs.length, slab.keys, arena.scratchOf(0));
  } else {
    await new Promise((resolve, onFailure) => {
      const pool = new DescramblerPool(arena, { threads }, { isIdle: () => true, onFailure });
      atEnd(() => pool.close());
      pool.run({ jobs: slab.jobs, count: jobs.length, keys: slab.keys }, jobs.length * 188, resolve);
    });
  }
  return jobs.map((_, index) => Buffer.from(arena.bytes.subarray(slab.start + index * 188).subarray(0, 188)));
}

/** The readable way back, which the kernel is checked against: CBC, and the OFB tail (STD-B25 3.1.2). */
function descramble(key, payload) {
  const cipher = Buffer.concat([key.cbcInit, payload]);
  const tailAt = payload.length - (payload.length % 8);
  const xor = (at, mask) => mask.forEach((byte, index) => (payload[at + index] ^= byte));
  for (let at = 0; at < tailAt; at += 8) {
    // That takes every block for the first, so the initial value is exchanged for the block before.
    key.descrambleFirstBlock(payload.subarray(at));
    xor(at, key.cbcInit);
    xor(at, cipher.subarray(at, at + 8));
  }
  const mask = Buffer.from(
    cipher.subarray(tailAt, tailAt + 8).map((byte, index) => byte ^ key.cbcInit[index]),
  );
  key.scramble(mask);
  xor(tailAt, mask.subarray(0, payload.length - tailAt));
}

describe('the readable MULTI2', () => {
  it.each(vectors)('gives the outside vector $scrambled in both directions', ({ key, clear, scrambled }) => {
    const payload = hex(clear);
    key.scramble(payload);
    expect(payload.toString('hex')).toBe(scrambled);
    descramble(key, payload);
    expect(payload.toString('hex')).toBe(clear);
  });

  it('takes any count of stages: one stage is π1 alone', () => {
    const payload = hex('12345678 0000FFFF');
    cipherOf({ ...blocks.cases[0], stages: 1 }).scramble(payload);
    expect(payload).toEqual(hex('12345678 1234A987'));
  });
});

describe('the SIMD kernel', () => {
  it.each(BUILDS)('gives the outside vectors that are whole rounds, as %s', async (build) => {
    const whole = vectors.filter(({ key }) => key.stages % 8 === 0);
    const jobs = whole.map(({ scrambled }, key) => ({ packet: packetAround(hex(scrambled)), key }));
    const result = await throughKernel(
      jobs,
      whole.map(({ key }) => key),
      build,
    );
    expect(result).toEqual(whole.map(({ clear }) => packetAround(hex(clear), 0)));
  });

  it.each([0, 2])(
    'equals the readable version for lengths 1 to 184 with mixed keys, on %i threads',
    async (threads) => {
      const keys = [8, 32, 32, 32, 64].map(
        (stages, index) =>
          new Multi2({
            systemKey: noise(index, 32),
            dataKey: noise(`d${index}`, 8),
            cbcInit: noise(`c${index}`, 8),
            stages,
          }),
      );
      const jobs = Array.from({ length: 184 * keys.length }, (_, index) => {
        const payload = noise(index, 1 + (index % 184));
        return { packet: packetAround(payload, index & 1 ? 0xc0 : 0x80), key: index % keys.length, payload };
      });
      const result = await throughKernel(jobs, keys, threads);
      for (const { payload, key } of jobs) descramble(keys[key], payload);
      expect(
        Buffer.concat(result).equals(Buffer.concat(jobs.map(({ payload }) => packetAround(payload, 0)))),
      ).toBe(true);
    },
  );

  it('leaves a packet without a key alone, and touches only the bits of one without a payload', async () => {
    const keyless = packetAround(noise(1, 184));
    const overlong = Buffer.concat([hex('47 01 00 B0 FF'), noise(2, 183)]);
    const adaptationOnly = Buffer.concat([hex('47 01 00 E0 07'), noise(3, 183)]);
    const jobs = [keyless, overlong, adaptationOnly].map((packet, index) => ({
      packet,
      key: Math.min(index, 1),
    }));
    const unmarked = (packet) => Buffer.from(packet).fill(packet[3] & 0x3f, 3, 4);
    expect(await throughKernel(jobs, [undefined, vectors[2].key], 0)).toEqual([
      keyless,
      unmarked(overlong),
      unmarked(adaptationOnly),
    ]);
  });
});
