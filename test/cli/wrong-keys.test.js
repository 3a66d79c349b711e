import { readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { digest, packetsOf, pidOf } from '../support/bytes.js';
import { DIRD_B25, dird, run } from '../support/cli.js';
import { AUDIO_PID, VIDEO_PID, mediaOf, scramble } from '../support/clip.js';
import { scratch } from '../support/files.js';

const env = { DIRD_CARD: 'emulator' };
const [right, other] = await Promise.all(['a', 'b'].map((seed) => scramble({ seed }).then(packetsOf)));
/** From packet `from` on, the ECMs are those of a broadcast with other keys. The card grants them all the same. */
const withOtherEcms = (from) =>
  Buffer.concat(
    right.map((packet, index) =>
      index < from || [VIDEO_PID, AUDIO_PID].includes(pidOf(packet)) ? packet : other[index],
    ),
  );

function saved(bytes) {
  const file = scratch();
  writeFileSync(file('in.ts'), bytes);
  utimesSync(file('in.ts'), 1, 1);
  return file;
}

describe('keys that do not open the stream', () => {
  it('make descramble say so, and exit with 3', async () => {
    const input = withOtherEcms(0);
    const file = saved(input);
    const { code, stderr } = await dird(['descramble', file('in.ts'), file('out.ts')], { env });
    expect(stderr).toMatch(/Service 1024: [\d,]+ packets still scrambled: the keys .* do not open the video/);
    expect(code).toBe(3);
    expect(digest(readFileSync(file('out.ts')))).toBe(digest(input));
  });

  it.each([
    [0, /nothing could be opened/],
    [right.length / 2, /some keys were wrong, so it is left as it is/],
  ])('from packet %i on make --in-place change nothing', async (from, warning) => {
    const input = withOtherEcms(from);
    const file = saved(input);
    const { code, stderr } = await dird(['descramble', '--in-place', file('in.ts')], { env });
    expect(stderr).toMatch(warning);
    expect(code).toBe(3);
    expect(digest(readFileSync(file('in.ts')))).toBe(digest(input));
  });

  it('make dird-b25 -r 5 warn, and exit with 0', async () => {
    const input = Buffer.concat(right);
    const { code, stderr, bytes } = await run(process.execPath, [DIRD_B25, '-r', '5'], { env, input });
    expect(stderr).toMatch(/warning: .* leave the number of rounds at 4/);
    expect(code).toBe(0);
    expect(mediaOf(bytes)).toBe(mediaOf(input));
  });
});
