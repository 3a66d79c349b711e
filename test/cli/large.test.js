/** Input large enough for the threads, the wide pipes and the blocking calls. */
import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { DIRD, run } from '../support/cli.js';
import { clip, mediaOf, scramble } from '../support/clip.js';
import { scratch } from '../support/files.js';

const COPIES = Math.ceil(40e6 / clip.length);
const SCRAMBLED = Buffer.concat(Array(COPIES).fill(await scramble()));
const MEDIA = mediaOf(Buffer.concat(Array(COPIES).fill(clip)));

describe('a large recording', () => {
  it.each([
    ['from file to file', 'dird in out'],
    ['on three threads', 'dird --threads 3 in out'],
    ['into a pipe', 'dird in | cat > out'],
    [
      'through pipes, while the threads start behind a reader that is late',
      'cat in | dird | (sleep 1; cat > out)',
    ],
  ])('comes out exact %s', async (_, command) => {
    const path = scratch();
    writeFileSync(path('in'), SCRAMBLED);
    const script = `dird() { "${process.execPath}" "${DIRD}" descramble --quiet --card emulator "$@"; }; ${command}`;
    const { code, stderr } = await run('bash', ['-o', 'pipefail', '-c', script], { cwd: path('.') });
    expect(code).toBe(0);
    expect(stderr).toBe('');
    expect(mediaOf(readFileSync(path('out')))).toEqual(MEDIA);
  });
});
