import {
  existsSync,
  linkSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { describe, expect, it } from 'vitest';
import { digest, noise } from '../support/bytes.js';
import { dird } from '../support/cli.js';
import { clip, mediaOf, scramble } from '../support/clip.js';
import { scratch } from '../support/files.js';

const scrambled = await scramble();

function folder() {
  const path = scratch();
  writeFileSync(path('in.ts'), scrambled);
  return { path, inFolder: (args, options) => dird(args, { cwd: path(), ...options }) };
}

describe('dird demo', () => {
  it('leaves a scrambled and an exact file, and can be run again', async () => {
    const { path, inFolder } = folder();
    expect((await inFolder(['demo', 'a/b'])).code).toBe(0);
    expect(await inFolder(['demo', 'a/b'])).toMatchObject({
      code: 0,
      stdout: '',
      stderr: expect.stringContaining('byte-exact'),
    });
    expect(mediaOf(readFileSync(path('a/b/descrambled.m2ts')))).toBe(mediaOf(clip));
    expect(mediaOf(readFileSync(path('a/b/scrambled.m2ts')))).not.toBe(mediaOf(clip));
  });

  it("does not replace someone's own file of the same name", async () => {
    const { path, inFolder } = folder();
    writeFileSync(path('scrambled.m2ts'), 'mine');
    expect((await inFolder(['demo', '.'])).code).toBe(1);
    expect(readFileSync(path('scrambled.m2ts'), 'utf8')).toBe('mine');
  });
});

describe('dird descramble', () => {
  it('opens a file, with a summary and a report', async () => {
    const { path, inFolder } = folder();
    const result = await inFolder([
      'descramble',
      'in.ts',
      'out.ts',
      '--card',
      'emulator',
      '--report',
      'report.json',
    ]);
    expect(result).toMatchObject({
      code: 0,
      stdout: '',
      stderr: expect.stringMatching(/packets: [\d,]+ descrambled, 0 still scrambled/),
    });
    expect(mediaOf(readFileSync(path('out.ts')))).toBe(mediaOf(clip));
    const report = JSON.parse(readFileSync(path('report.json')));
    expect(report).toMatchObject({
      packets: scrambled.length / 188,
      stillScrambled: 0,
      services: [{ serviceId: 1024, descrambled: report.descrambled }],
    });
  });

  it('works as a quiet filter, with the card from DIRD_CARD', async () => {
    const { code, bytes, stderr } = await dird(['descramble', '--quiet'], {
      input: scrambled,
      env: { DIRD_CARD: 'emulator' },
    });
    expect(code).toBe(0);
    expect(mediaOf(bytes)).toEqual(mediaOf(clip));
    expect(stderr).toBe('');
  });

  it('exits with 3 and names the service and the reason when the card refuses', async () => {
    const input = await scramble({ services: [{ tiers: [2] }] });
    const { code, bytes, stderr } = await dird(['descramble', '--card', 'emulator'], { input });
    expect(code).toBe(3);
    expect(digest(bytes)).toEqual(digest(input));
    expect(stderr).toMatch(/Service 1024: .* still scrambled: the card has no contract .*8901/);
  });

  it('passes a clear stream through without a card', async () => {
    const { path, inFolder } = folder();
    writeFileSync(path('clear.ts'), clip);
    expect((await inFolder(['descramble', 'clear.ts', 'out.ts'])).code).toBe(0);
    expect(readFileSync(path('out.ts')).equals(clip)).toBe(true);
  });

  it('keeps the link and the mode of an output that it replaces', async () => {
    const { path, inFolder } = folder();
    writeFileSync(path('real.ts'), 'old', { mode: 0o600 });
    symlinkSync('real.ts', path('out.ts'));
    await inFolder(['descramble', 'in.ts', 'out.ts', '--card', 'emulator']);
    expect(statSync(path('real.ts'))).toMatchObject({ size: scrambled.length, mode: 0o100600 });
  });

  it.each([
    ['a missing file', ['absent.ts', 'old.ts'], 1, /Cannot read "absent.ts": no such file/],
    ['a folder', ['folder', 'old.ts'], 1, /it is a folder/],
    ['a file that is not a stream', ['noise.bin', 'old.ts'], 1, /not an MPEG transport stream/],
    ['an empty file', ['empty', 'old.ts'], 1, /is empty/],
    ['no card', ['in.ts', 'old.ts', '--report', 'new.json'], 1, /PC\/SC/],
    ['a missing card file', ['in.ts', 'old.ts', '--card', 'emulator:absent.json'], 1, /dird emulator new/],
    ['an output in a missing folder', ['in.ts', 'absent/out.ts'], 1, /Cannot write "absent\/out.ts"/],
    [
      'a report in a missing folder',
      ['in.ts', 'old.ts', '--card', 'emulator', '--report', 'absent/r.json'],
      1,
      /Cannot write/,
    ],
    ['output equal to input', ['in.ts', './in.ts'], 2, /same file as the input/],
    ['output linked to input', ['in.ts', 'link.ts'], 2, /same file as the input/],
    ['report equal to input', ['in.ts', 'old.ts', '--report', 'in.ts'], 2, /same file as the input/],
    ['report equal to output', ['in.ts', 'new.ts', '--report', 'new.ts'], 2, /same file as the output/],
    ['an unknown kind of card', ['in.ts', 'old.ts', '--card', 'usb'], 2, /not a card. Use pcsc/],
    ['a wrong thread count', ['in.ts', 'old.ts', '--threads', 'many'], 2, /whole number/],
    ['a name with an escape sequence', ['\x1b[2J', 'old.ts'], 1, /"\\u001b\[2J"/],
  ])('gives one line and damages nothing for %s', async (_, args, code, message) => {
    const { path, inFolder } = folder();
    for (const [name, content] of [
      ['old.ts', 'old'],
      ['noise.bin', noise(1, 50_000)],
      ['empty', ''],
    ])
      writeFileSync(path(name), content);
    mkdirSync(path('folder'));
    linkSync(path('in.ts'), path('link.ts'));
    const before = readdirSync(path());
    const result = await inFolder(['descramble', ...args]);
    expect(result).toMatchObject({ code, stdout: '', stderr: expect.stringMatching(message) });
    expect(result.stderr.trimEnd().split('\n')).toHaveLength(1);
    expect(readdirSync(path())).toEqual(before);
    expect(readFileSync(path('old.ts'), 'utf8')).toBe('old');
    expect(digest(readFileSync(path('in.ts')))).toEqual(digest(scrambled));
  });

  it('says that the disk is full', async (context) => {
    context.skip(!existsSync('/dev/full'), 'needs /dev/full');
    const result = await folder().inFolder(['descramble', 'in.ts', '/dev/full', '--card', 'emulator']);
    expect(result).toMatchObject({
      code: 1,
      stderr: 'dird: Cannot write "/dev/full": the disk is full. Free some space.\n',
    });
  });
});

describe('the other commands', () => {
  it('scrambles by a plan for a card that was made for it', async () => {
    const { path, inFolder } = folder();
    writeFileSync(path('clear.ts'), clip);
    writeFileSync(
      path('plan.yaml'),
      'services:\n  - { broadcaster: 7, tiers: [3] }\nemms:\n  - { to: 000000000042, broadcaster: 7, workKey: 1, tiers: [3] }\n',
    );
    expect((await inFolder(['headend', 'clear.ts', 'in.ts', '--plan', 'plan.yaml'])).code).toBe(0);
    expect((await inFolder(['emulator', 'new', 'card.json', '--id', '000000000042'])).code).toBe(0);
    const codeWith = async (...flags) =>
      (await inFolder(['descramble', 'in.ts', 'out.ts', '--card', 'emulator:card.json', ...flags])).code;
    expect(await codeWith()).toBe(3);
    expect(await codeWith('--emm')).toBe(0);
    expect(await codeWith()).toBe(0);
  });

  it('never replaces a card file', async () => {
    const { path, inFolder } = folder();
    expect(await inFolder(['emulator', 'new', 'in.ts'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('already exists'),
    });
    expect(readdirSync(path())).toEqual(['in.ts']);
    expect(statSync(path('in.ts')).size).toEqual(scrambled.length);
  });

  it.each([[[]], [['unknown']], [['emulator', 'serve']], [['headend', 'only-one']]])(
    'exits with 2 for the usage %j',
    async (args) => {
      expect(await dird(args)).toMatchObject({ code: 2, stdout: '' });
    },
  );
});
