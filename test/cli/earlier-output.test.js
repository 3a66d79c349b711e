import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { emulatorReader } from '../../dist/card-emulator/index.js';
import { descrambleFile } from '../../dist/src/index.js';
import { isSuperseded } from '../../src/cli/commands/descramble/batch/earlier-output.js';
import { bareMmt } from '../support/bare-mmt.js';
import { chunked, isScrambled, noise, packetsOf, pidOf } from '../support/bytes.js';
import { VIDEO_PID, clip, scramble } from '../support/clip.js';
import { shellIn } from '../support/shell.js';

const mmt = Buffer.concat([...bareMmt(chunked(clip, [1000]), clip.length / 10)]);
const times = (count, bytes) => Buffer.concat(Array(count).fill(bytes));

async function opened(bytes) {
  const { path, read } = shellIn({ in: bytes });
  await descrambleFile(path('in'), path('out'), { card: emulatorReader() });
  return read('out');
}

/** `input` is the recording's bytes, or the kind of another origin. */
function judge() {
  const { path } = shellIn({});
  return (old, fresh, input) => {
    for (const [name, bytes] of Object.entries({ old, fresh, input })) writeFileSync(path(name), bytes);
    const origin = Buffer.isBuffer(input) ? { kind: 'file', path: path('input') } : { kind: input };
    return isSuperseded(path('old'), path('fresh'), origin);
  };
}

const stamped = (bytes) =>
  Buffer.concat(packetsOf(bytes).flatMap((packet) => [Buffer.of(0, 0, 0, 1), packet]));

it.each([
  ['TS', clip, (bytes) => bytes],
  ['a long TS', clip, (bytes) => times(6, bytes)],
  ['a TS of 192 bytes', clip, stamped],
  ['TLV', mmt, (bytes) => bytes],
])('tells an earlier try from another recording, in %s', async (_, source, stored) => {
  const one = await scramble({}, source);
  const scrambled = stored(one);
  const clear = stored(await opened(one));
  const other = stored(await scramble({ seed: 'b' }, source));
  const supersedes = judge();
  expect(await supersedes(clear, clear, 'unknown')).toBe(true);
  expect(await supersedes(clear.subarray(0, clear.length * 0.7), clear, 'unknown')).toBe(true);
  expect(await supersedes(scrambled, clear, scrambled)).toBe(true);
  expect(await supersedes(scrambled, clear, 'recorded')).toBe(true);
  expect(await supersedes(scrambled, clear, 'unknown')).toBe(false);
  expect(await supersedes(scrambled, clear, clear)).toBe(false);
  expect(await supersedes(clear, scrambled, scrambled)).toBe(false);
  expect(await supersedes(other, clear, scrambled)).toBe(false);
  expect(await supersedes(clear, clear.subarray(0, -30_000), scrambled)).toBe(false);
  const withJunk = Buffer.concat([scrambled, noise(1, 50)]);
  expect(await supersedes(withJunk, times(2, clear), scrambled)).toBe(false);
});

it('takes any mix of scrambled and clear packets, unless one packet or one bit would be lost', async () => {
  const scrambled = await scramble();
  const clear = await opened(scrambled);
  const before = packetsOf(scrambled);
  const after = packetsOf(clear);
  const video = after.flatMap((packet, at) =>
    pidOf(packet) === VIDEO_PID && isScrambled(before[at]) ? at : [],
  );
  const supersedes = judge();
  const pattern = fc.array(fc.boolean(), { minLength: 1, maxLength: 30 });
  await fc.assert(
    fc.asyncProperty(pattern, fc.constantFrom(...video), fc.nat(187), async (isOpen, chosen, byte) => {
      const old = after.map((packet, at) => (isOpen[at % isOpen.length] ? packet : before[at]));
      expect(await supersedes(Buffer.concat(old), clear, scrambled)).toBe(true);
      const oneShut = Buffer.concat(after.with(chosen, before[chosen]));
      expect(await supersedes(Buffer.concat(old.with(chosen, after[chosen])), oneShut, scrambled)).toBe(
        false,
      );
      const changed = Buffer.concat(old);
      changed[chosen * 188 + byte] ^= 1;
      expect(await supersedes(changed, clear, scrambled)).toBe(false);
    }),
    { numRuns: 40 },
  );
});

it('keeps whatever is no stream', async () => {
  const supersedes = judge();
  await fc.assert(
    fc.asyncProperty(fc.uint8Array({ minLength: 8, maxLength: 3000, size: 'max' }), async (bytes) => {
      expect(await supersedes(bytes, clip, 'recorded')).toBe(false);
    }),
    { numRuns: 40 },
  );
});
