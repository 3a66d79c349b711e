/** AES and Camellia, which the peer does not have. Each stream is 125 MB joined to itself, since the head-end is slow. */
import { appendFileSync, createWriteStream, readFileSync, rmSync } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { clearStream } from '../../dist/card-emulator/headend/mmt/clear-stream.js';
import { createHeadendStream } from '../../dist/card-emulator/index.js';
import { DIRD } from '../support/cli.js';
import { measure, median } from './measure.js';
import { writeBroadcast } from '../support/long-broadcast.js';

const PART = 125e6;

/** A 4K broadcast's 33 Mbit/s. */
function writeMmt(path) {
  const clip = readFileSync(new URL('../../card-emulator/headend/clip-hevc.m2ts', import.meta.url));
  const source = clearStream(clip, { seconds: (8 * PART) / 33e6, bitsASecond: 32e6 });
  return pipeline(
    Readable.from([Buffer.concat([...source])]),
    createHeadendStream(),
    createWriteStream(path),
  );
}

export async function benchSystems(rig) {
  const writers = {
    'AES on TS': (path) => writeBroadcast(path, PART, undefined, { cipher: 'aes' }),
    'Camellia on TS': (path) => writeBroadcast(path, PART, undefined, { cipher: 'camellia' }),
    'AES on MMT': writeMmt,
  };
  const input = rig.path('system.in');
  const output = rig.path('system.out');
  const lines = [];
  await rig.useCard(0);
  for (const [name, write] of Object.entries(writers)) {
    await write(input);
    const part = readFileSync(input);
    for (let copy = 1; copy < 8; copy++) appendFileSync(input, part);
    const results = [];
    for (let round = 0; round < rig.runs; round++) {
      results.push(
        await measure(() => rig.start(process.execPath, [DIRD, 'descramble', '--quiet', input, output])),
      );
      rmSync(output);
    }
    const speed = (8 * part.length) / 1e6 / median(results.map(({ seconds }) => seconds));
    lines.push(
      `1 GB, ${name}: ${speed.toFixed(0)} MB/s in ${Math.max(...results.map(({ memory }) => memory)).toFixed(0)} MB`,
    );
  }
  rmSync(input);
  return lines.join('\n');
}
