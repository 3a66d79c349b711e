import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { XMLValidator } from 'fast-xml-parser';
import { describe, expect, it } from 'vitest';
import { decodeSatellite, encodeSatellite } from '../../src/index.js';
import { digest, noise } from '../support/bytes.js';
import { DIRD, dird, run, startDird, until } from '../support/cli.js';
import { CLIP, ROOT, scratch } from '../support/files.js';

const clip = readFileSync(CLIP);

describe('dird satellite', () => {
  it('runs as one line with descramble and remux, through noise, to the TS of the demo itself', async () => {
    const file = scratch();
    const script = `set -e -o pipefail; dird() { "${process.execPath}" "${DIRD}" "$@"; }
      dird demo . --system mmt
      dird remux descrambled.mmts direct.ts
      dird satellite encode --noise 12 --phase 2 --offset 2e-4 scrambled.mmts - |
        dird satellite decode - - | dird descramble --card emulator | dird remux - piped.ts`;
    const { code, stderr } = await run('bash', ['-c', script], { cwd: file() });
    expect(code, stderr).toBe(0);
    expect(digest(readFileSync(file('piped.ts')))).toBe(digest(readFileSync(file('direct.ts'))));
  });

  it('tells of two streams in two modes, as text, JSON and a plot, and can be run again', async () => {
    const file = scratch();
    writeFileSync(file('a@b.ts'), clip.subarray(0, 188 * 100));
    const flags = `--add a@b.ts@qpsk-1/2:20 --id 0x4010,7 --emergency --noise 15 --offset -1e-3`.split(' ');
    const encoded = await dird(['satellite', 'encode', 'a@b.ts', 'in.cf32', ...flags], { cwd: file() });
    expect(encoded.stderr).toContain('Wrote 1 frame, for 0.03 s on air.');
    const args = 'satellite decode in.cf32 out.ts --stream 1 --plot plot.svg'.split(' ');
    const { code, stderr } = await dird(args, { cwd: file() });
    expect([code, ...stderr.replace(/2\.[89]\d/, '2.87').split('\n')]).toEqual([
      0,
      "dird: warning: The TMCC's emergency flag is set.",
      'Mode 16apsk-7/9 in 100 slots. Ring ratio by the pilots: 2.87.',
      'Mode qpsk-1/2 in 20 slots.',
      'Stream 0: TS with ID 0x4010, in 100 slots.',
      'Stream 1: TS with ID 0x0007, in 20 slots.',
      'C/N 15.0 dB, frequency offset -5.37 kHz.',
      'LDPC took 0.0 iterations a slot, and 0 at most.',
      'Wrote stream 1 from 1 frame. Slots: 8, of which 0 are lost.',
      '',
    ]);
    const { stdout } = await dird([...args, '--json'], { cwd: file(), env: { LANG: 'ja_JP.UTF-8' } });
    expect(JSON.parse(stdout)).toMatchObject({
      stream: 1,
      slots: 8,
      lostSlots: 0,
      emergency: true,
      packets: 120,
    });
    const svg = readFileSync(file('plot.svg'), 'utf8');
    expect(XMLValidator.validate(svg)).toBe(true);
    // QPSK's dots lie about 130/√2 from both axes.
    const dots = [...svg.split('qpsk-1/2')[1].matchAll(/M(\S+) ([^hmM\s]+)h0/g)].flatMap(([, ...place]) =>
      place.map(Math.abs),
    );
    expect(dots.length).toBeGreaterThan(4000);
    expect(dots.reduce((sum, value) => sum + value) / dots.length / 92).toBeCloseTo(1, 1);
    expect(readdirSync(file()).sort()).toEqual(['a@b.ts', 'in.cf32', 'out.ts', 'plot.svg']);
  });

  it('writes each frame of a live pipe as it comes, and finishes at Ctrl-C', async () => {
    const signal = (await dird(['satellite', 'encode', CLIP, '-'])).bytes;
    const { child, result, bytes } = startDird(['satellite', 'decode', '-q', '-', '-']);
    child.stdin.write(signal);
    await until(() => bytes().length === 96 * 23 * 188);
    child.kill('SIGINT');
    const { code, stderr } = await result;
    expect(code).toBe(0);
    expect(stderr).toBe('');
    expect(digest(bytes().subarray(0, clip.length))).toEqual(digest(clip));
  });

  it.each(['encode', 'decode'])('%s ends at once when its reader goes away', async (command) => {
    const input =
      command === 'encode'
        ? Buffer.concat([clip, clip])
        : (await dird(['satellite', 'encode', CLIP, '-'])).bytes;
    const { child, result } = startDird(['satellite', command, '-', '-']);
    child.stdout.destroy();
    child.stdin.write(input);
    expect(await result).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^dird: .*closed the (pipe|connection)\.\n$/),
    });
  });

  it('warns of lost slots, and exits with 4 if all are', async () => {
    const { bytes } = await dird(['satellite', 'encode', '--noise', '6', CLIP, '-']);
    const { code, stderr } = await dird(['satellite', 'decode', '-q', '-', '-'], { input: bytes });
    expect(code).toBe(4);
    expect(stderr).toEqual(expect.stringContaining('Slots that could not be corrected: 96.'));
  });
});

describe('the library', () => {
  it.each([
    [{ mode: '64qam-1/2' }, /"64qam-1\/2" is not a mode.*as in 16apsk-7\/9/],
    [{ mode: 'qpsk-1/2:7' }, /multiple of 5/],
    [{ mode: 'qpsk-1/2:100' }, /take 100 slots/],
    [{ mode: 'qpsk-1/2:120', add: [{ path: CLIP }] }, /take 125 slots/],
    [{ mode: 'qpsk-1/2', add: Array(16).fill({ path: CLIP }) }, /room for 16 streams/],
    [
      {
        mode: ['1/3', '1/2', '2/3']
          .flatMap((rate) => ['bpsk', 'qpsk', '8psk'].map((name) => `${name}-${rate}`))
          .join(),
      },
      /room for 8 modes/,
    ],
    [{ mode: 'qpsk-1/2', ids: [1, 2] }, /more IDs than streams/],
    [{ mode: 'qpsk-1/2', noise: NaN }, /"noise" is wrong/],
    [{ mode: 'qpsk-1/2', add: [{ path: '/nonexistent' }] }, /no such file/],
    [{ mode: 'qpsk-1/2', add: [{ path: `${ROOT}/LICENSE` }] }, /LICENSE": /],
  ])('refuses to encode with %j, and leaves no output', async (options, message) => {
    const file = scratch();
    await expect(encodeSatellite(CLIP, file('out.cf32'), options)).rejects.toThrow(message);
    expect(readdirSync(file())).toEqual([]);
  });

  it('refuses a stream that is not there, and to write over an input', async () => {
    const file = scratch();
    writeFileSync(file('junk'), noise(1, 9999));
    await encodeSatellite(CLIP, file('in.cf32'), { mode: '32apsk-9/10' });
    const decode = (options) => decodeSatellite(file('in.cf32'), file('out.ts'), { threads: 0, ...options });
    await expect(decode({ stream: 3, plot: file('plot.svg') })).rejects.toThrow(
      'no stream 3. Choose from: 0.',
    );
    await expect(decode({ plot: file('in.cf32') })).rejects.toThrow(/same file/);
    await expect(
      encodeSatellite(CLIP, file('junk'), { mode: 'qpsk-1/2', add: [{ path: file('junk') }] }),
    ).rejects.toThrow(/same file/);
    expect(readdirSync(file()).sort()).toEqual(['in.cf32', 'junk']);
  });
});
