import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { UsageError } from '../../src/util/errors.js';
import { parseB25Arguments } from '../../src/cli/commands/b25/syntax.js';
import { NULL_PACKET } from '../support/broadcast.js';
import { digest, isScrambled, packetsOf } from '../support/bytes.js';
import { DIRD_B25, dird, run, start, until } from '../support/cli.js';
import { clip, mediaOf, scramble } from '../support/clip.js';
import { scratch } from '../support/files.js';

const scrambled = await scramble();
const env = { DIRD_CARD: 'emulator' };
const b25 = (args, options) => run(process.execPath, [DIRD_B25, ...args], { env, ...options });

describe('dird-b25', () => {
  it('reads the flags of b25, joined or apart', () => {
    expect(parseB25Arguments([])).toEqual({
      settings: { rounds: 4, stripNull: 0, emm: 0, powerOn: 1, verbose: 1, acas: 0 },
      pairs: [['-', '-']],
    });
    expect(parseB25Arguments('-r 2 -s1 -m 1 -p0 -v 0 -a1 a - c d'.split(' '))).toEqual({
      settings: { rounds: 2, stripNull: 1, emm: 1, powerOn: 0, verbose: 0, acas: 1 },
      pairs: [
        ['a', '-'],
        ['c', 'd'],
      ],
    });
    fc.assert(
      fc.property(
        fc.array(
          fc.oneof(
            fc.constantFrom('-r', '-s', '-s1', '-i', '-x', '--', '-', '0', '9', '999', 'a', ''),
            fc.string(),
          ),
        ),
        (args) => {
          try {
            expect(parseB25Arguments(args).settings.stripNull).toBeLessThanOrEqual(1);
          } catch (error) {
            expect(error).toBeInstanceOf(UsageError);
          }
        },
      ),
    );
  });

  it.each([
    ['-v 2 -s 7 -m -1 -p +3', { verbose: 1, stripNull: 1, emm: 1, powerOn: 1 }, 0],
    ['-v00 -r 04 -a 01 -i 3 -i0', { verbose: 0, rounds: 4, acas: 1 }, 0],
    ['-v off -s1x', { verbose: 0, stripNull: 1 }, 2],
  ])('reads %s as b25 does', (typed, settings, warnings) => {
    const told = [];
    const parsed = parseB25Arguments([...typed.split(' '), 'a', '-sample.ts'], (line) => told.push(line));
    expect([parsed, told.length]).toMatchObject([{ settings, pairs: [['a', '-sample.ts']] }, warnings]);
  });

  it.each(['-a 2', '-r 0', '-r 256', '-b', '-x', '-v', 'a --quiet'])('refuses %s', (typed) => {
    expect(() => parseB25Arguments(typed.split(' '))).toThrow(UsageError);
  });

  it('takes file pairs, goes on after one that fails, and prints the power-on windows', async () => {
    const path = scratch();
    writeFileSync(path('in.ts'), Buffer.concat([scrambled, NULL_PACKET]));
    const { code, stdout } = await b25(['-s1', 'absent.ts', 'a.ts', 'in.ts', 'b.ts'], { cwd: path() });
    expect(code).toBe(1);
    expect(existsSync(path('a.ts'))).toBe(false);
    expect(readFileSync(path('b.ts')).length).toEqual(scrambled.length);
    expect(stdout).toContain('2099-12-17 to 2099-12-30');
    expect((await b25(['in.ts', 'b.ts', 'a.ts', 'in.ts'], { cwd: path() })).code).toBe(2);
  });

  it('is a filter without files, with nothing but the stream on standard output', async () => {
    const { code, bytes } = await b25([], { input: scrambled });
    expect(code).toBe(0);
    expect(bytes.length).toEqual(scrambled.length);
    expect(mediaOf(bytes)).toEqual(mediaOf(clip));
  });

  it('exits with 0 and a warning where packets stay scrambled', async () => {
    const { code, bytes, stderr } = await b25(['-v0'], { input: scrambled, env: {} });
    expect(code).toBe(0);
    expect(digest(bytes)).toEqual(digest(scrambled));
    expect(stderr).toMatch(/warning: Service 1024: .* still scrambled/);
  });

  it.each(['SIGINT', 'SIGTERM'])('flushes what it holds at %s', async (signal) => {
    const { child, result, stderr } = start(process.execPath, [DIRD_B25], {
      env: { DIRD_CARD: 'emulator?slow=200' },
    });
    const head = scrambled.subarray(0, 188 * 300);
    child.stdin.write(head);
    await new Promise((resolve) => child.stdout.once('data', resolve));
    child.kill(signal);
    const { code, bytes } = await result;
    expect([code, bytes.length, packetsOf(bytes).some(isScrambled)], stderr()).toEqual([
      0,
      head.length,
      false,
    ]);
  });

  it('has its first byte out before the card answers, and gives up no packet for that', async () => {
    const { child, result, bytes } = start(process.execPath, [DIRD_B25], {
      env: { DIRD_CARD: 'emulator?slow=600' },
    });
    const packets = packetsOf(scrambled);
    const input = Buffer.concat(packets.slice(packets.findIndex(isScrambled)));
    child.stdin.write(input);
    const first = await new Promise((resolve) => child.stdout.once('data', resolve));
    await until(() => bytes().length === input.length);
    child.stdin.end();
    expect([...first]).toEqual([0x47]);
    expect(mediaOf((await result).bytes)).toEqual(mediaOf(clip));
  });

  it('ends with one line when its reader goes away, though its input stays open', async () => {
    const { child, result, bytes } = start(process.execPath, [DIRD_B25], { env });
    child.stdin.write(scrambled);
    await until(() => bytes().length > 0);
    child.stdout.destroy();
    child.stdin.write(scrambled);
    expect(await result).toMatchObject({
      code: 1,
      stderr: 'dird-b25: Cannot write standard output: the program at the other end closed the pipe.\n',
    });
  });
});

describe('dird inspect', () => {
  it('shows a table or JSON, without a card', async () => {
    expect((await dird(['inspect', '-'], { input: scrambled })).stdout).toMatch(
      /CA system 0x0005 {2}ECM PIDs: 0x1EFF {2}EMM PIDs: 0x1F00.*Service 1024.*0x0100 .* MPEG-2 video/s,
    );
    expect(JSON.parse((await dird(['inspect', '-', '--json'], { input: scrambled })).stdout)).toMatchObject({
      packets: scrambled.length / 188,
      services: [{ serviceId: 1024 }],
    });
    expect(await dird(['inspect', '-'], { input: 'some text' })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('not an MPEG transport stream'),
    });
  });
});
