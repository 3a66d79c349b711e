import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { changingBroadcast, ffmpeg } from '../remux/changing-broadcast.js';
import { descramble } from '../support/broadcast.js';
import { scratch } from '../support/files.js';
import { requireSystem } from '../support/pcscd.js';

/** A letter for each whole second of an audio track: S for sound, and a dot for silence. */
function heard(path, track) {
  const { stdout } = ffmpeg(`-i ${path} -map 0:a:${track} -ac 1 -ar 8000 -f s8 -`);
  return Array.from({ length: Math.floor(stdout.length / 8000) }, (_, second) =>
    new Int8Array(stdout.subarray(second * 8000 + 3000, second * 8000 + 5000)).some((level) => level > 4)
      ? 'S'
      : '.',
  ).join('');
}

it('ffmpeg copies and transcodes a tidy stream with sound to the end, and loses the sound of the original', async (context) => {
  requireSystem(context, ['ffmpeg']);
  const file = scratch();
  const input = changingBroadcast();
  writeFileSync(file('in.ts'), input);
  writeFileSync(file('tidy.ts'), (await descramble(input, { tidy: true })).output);
  for (const [codecs, name] of [
    ['-c copy', 'copy.ts'],
    ['-c:v mpeg4 -c:a aac', 'coded.mp4'],
  ]) {
    const { status, stderr } = ffmpeg(
      `-v error -xerror -i ${file('tidy.ts')} -map 0:v -map 0:a ${codecs} ${file(name)}`,
    );
    expect(status).toBe(0);
    expect(String(stderr)).toBe('');
    expect(heard(file(name), 0)).toEqual('S'.repeat(12));
    expect(heard(file(name), 1)).toMatch(/^(?=.{12}$)\.{3,5}S{3,5}\.{3,5}$/);
  }
  ffmpeg(`-i ${file('in.ts')} -map 0:v -map 0:a -c copy ${file('untidy.ts')}`);
  expect(heard(file('untidy.ts'), 0)).toMatch(/^S{0,5}$/);
}, 60_000);
