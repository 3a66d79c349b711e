import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { TestCard, emulatorReader } from '../../card-emulator/index.js';
import { playStored, storeStream } from '../../src/index.js';
import { crc32 } from '../../src/mpegts/crc32.js';
import { Broadcast, ONE, clearOf, descramble, scrambledOf } from '../support/broadcast.js';
import { digest, isScrambled, packetsOf } from '../support/bytes.js';
import { clip, mediaOf, scramble } from '../support/clip.js';
import { scratch } from '../support/files.js';
import { eitSection } from '../support/si.js';
import { watching } from '../support/viewer.js';

/** Gives every ECM the other table_id. Each lies within one packet. */
function with83(bytes) {
  const changed = Buffer.from(bytes);
  for (const packet of packetsOf(changed)) {
    if (isScrambled(packet) || !(packet[1] & 0x40) || packet[3] & 0x20 || packet.readUInt16BE(4) !== 0x82)
      continue;
    packet[5] = 0x83;
    const end = 4 + (packet.readUInt16BE(6) & 0xfff);
    packet.writeUInt32BE(crc32(packet.subarray(5, end)), end);
  }
  return changed;
}

describe('an ECM with table_id 0x83', () => {
  it('opens a stream', async () => {
    const { packets } = new Broadcast().periods([ONE], 0, 3);
    const input = with83(scrambledOf(packets));
    expect(digest(input)).not.toBe(digest(scrambledOf(packets)));
    expect(digest((await descramble(input)).output)).toBe(digest(with83(clearOf(packets))));
  });

  it('is repeated at the start of a programme that is cut out', async () => {
    const broadcast = new Broadcast();
    for (const period of [0, 1, 2]) {
      broadcast.sections(0x12, [eitSection(0x4e, 1, [[10 + period, null, null]], { version: period })]);
      broadcast.periods([ONE], period, period + 1);
    }
    const cut = async (bytes) => (await descramble(bytes, { event: 11 })).output;
    const input = scrambledOf(broadcast.packets);
    expect(digest(await cut(with83(input)))).toBe(digest(with83(await cut(input))));
  });

  it('is stored, and plays', async () => {
    const file = scratch();
    const card = emulatorReader(TestCard.create());
    writeFileSync(file('air.ts'), with83(await scramble({ services: [{ playback: {} }] })));
    await storeStream(file('air.ts'), file('stored'), { card });
    await playStored(file('stored'), file('out.ts'), { card, threads: 0 });
    expect(mediaOf(readFileSync(file('out.ts')))).toBe(mediaOf(clip));
  });

  it('tells the viewer what can be watched, and what is on offer', async () => {
    const services = async (options) => (await watching(options)).viewer.status().services;
    expect(await services({ alter: with83 })).toEqual(await services());
  });
});
