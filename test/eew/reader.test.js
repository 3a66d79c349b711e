import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Changes } from '../../src/eew/changes.js';
import { FrameReader, SEARCH_LIMIT } from '../../src/eew/frame-reader.js';
import { DirdError, encodeAlertFrame } from '../../src/index.js';
import { dird, startDird, until } from '../support/cli.js';
import { scratch } from '../support/files.js';

const AREAS = '1AF7000EB79A2A7DFEFFFFFFFFFE22E578E8E617FEC162D0279';
const EPICENTRE = '1AF7130000000BE582FAB2A0C579567759B816B3E1971ED6A24';
const CANCELLATION = '1AF7080000000B259FFFFFFFFFFF48257273BBBC0B42FBB061C';
const KINDS = { [AREAS]: 'areas', [EPICENTRE]: 'epicentre', [CANCELLATION]: 'cancellation' };
const WARNING = 'earthquake warning for 北海道道央, 宮城県, 東京, 八重山';

const binary = (hex) => BigInt(`0x${hex}`).toString(2).padStart(204, '0');
const byteABit = (bits) => Buffer.from([...bits].map(Number));
const packed = (bits) => Buffer.from(bits.match(/.{1,8}/g).map((byte) => parseInt(byte.padEnd(8, '0'), 2)));
const fullWidth = (text) => text.replace(/\d/g, (digit) => String.fromCharCode(0xff10 + Number(digit)));

function read(bytes, step = bytes.length) {
  const readings = [];
  const reader = new FrameReader('it', (reading, form) => readings.push({ ...reading, form }));
  for (let at = 0; at < bytes.length; at += step) reader.push(bytes.subarray(at, at + step));
  reader.end();
  return readings;
}

const kindsOf = (readings) => readings.map(({ kind, error }) => error ?? kind);
const someFrames = fc.array(fc.constantFrom(...Object.keys(KINDS)), { minLength: 1, maxLength: 5 });
const someBits = (maxLength) => fc.string({ unit: fc.constantFrom('0', '1'), maxLength, size: 'max' });
const anyStep = fc.integer({ min: 1, max: 300 });

describe('the reader of frames', () => {
  it('reads literal bytes, padded behind, padded in front or joined', () => {
    const offsets = (hex) =>
      read(Buffer.from(hex, 'hex')).map(({ kind, bitOffset }) => `${kind} ${bitOffset}`);
    expect(offsets(`${AREAS}0${EPICENTRE}0`)).toEqual(['areas 0', 'epicentre 208']);
    expect(offsets(`0${AREAS}0${EPICENTRE}`)).toEqual(['areas 4', 'epicentre 212']);
    expect(offsets(AREAS + EPICENTRE)).toEqual(['areas 0', 'epicentre 204']);
  });

  it('reads text however it is saved and cut', () => {
    const sjisDigits = (bits) => [...bits].flatMap((bit) => [0x82, 0x4f + Number(bit)]);
    const savers = [
      (lines) => Buffer.from(lines.join('\n')),
      (lines) => Buffer.from(`\uFEFF${lines.map(binary).join(' # 試験\r\n')}\r\n`),
      (lines) => Buffer.from(lines.join('\r').toLowerCase()),
      (lines) => Buffer.from(`\uFEFF${lines.join('\r\n')}`, 'utf16le'),
      (lines) => Buffer.from(fullWidth(lines.join('\r\n')), 'utf16le'),
      (lines) => Buffer.from(lines.join('\n'), 'utf16le').swap16(),
      (lines) => Buffer.from(lines.flatMap((line) => [...sjisDigits(binary(line)), 13, 10])),
    ];
    fc.assert(
      fc.property(someFrames, fc.constantFrom(...savers), anyStep, (frames, save, step) => {
        expect(read(save(frames), step)).toMatchObject(
          frames.map((frame, index) => ({ form: 'text', line: index + 1, kind: KINDS[frame] })),
        );
      }),
    );
  });

  it('finds every frame in bits that start and end anywhere', () => {
    const forms = fc.constantFrom(['packed', packed], ['byteABit', byteABit]);
    fc.assert(
      fc.property(
        someFrames,
        someBits(203),
        someBits(190),
        forms,
        anyStep,
        (frames, before, after, [form, save], step) => {
          expect(read(save(before + frames.map(binary).join('') + after), step)).toMatchObject(
            frames.map((frame, index) => ({
              form,
              kind: KINDS[frame],
              bitOffset: before.length + 204 * index,
            })),
          );
        },
      ),
    );
  });

  it('tells a damaged frame once, and does not lose the next to a frame that is cut short', () => {
    const good = binary(AREAS);
    const noisy = good.slice(0, 30) + '01'.repeat(40) + good.slice(110);
    const bits = [good, noisy, good, '0'.repeat(408), good, good.slice(0, 90), good, noisy].join('');
    for (const save of [packed, byteABit])
      expect(kindsOf(read(save(bits), 7)).join(' ')).toBe(
        'areas uncorrectable areas noSync noSync areas areas uncorrectable',
      );
    expect(kindsOf(read(packed(noisy)))).toEqual(['uncorrectable']);
  });

  it('finds no alert in anything else, and fails only in words', () => {
    const others = fc.oneof(
      fc.uint8Array({ maxLength: 600, size: 'max' }),
      fc.uint8Array({ max: 1, maxLength: 600, size: 'max' }),
      fc.string({ unit: 'binary' }),
    );
    fc.assert(
      fc.property(others, anyStep, (other, step) => {
        let readings = [];
        try {
          readings = read(Buffer.from(other), step);
        } catch (error) {
          if (!(error instanceof DirdError)) throw error;
        }
        expect(readings.filter(({ kind }) => kind !== 'error')).toEqual([]);
      }),
    );
  });

  it.each([
    ['', 'it holds no frame. Give one a line'],
    ['# note\nhello\n', 'line 2 has the character "h"'],
    ['0101\n', 'line 1 has 4 binary digits'],
    [Buffer.alloc(500), 'no frame in 500 bytes of binary data'],
    [Buffer.alloc(188 * 4, Buffer.from('47'.padEnd(376, 'f'), 'hex')), 'is a transport stream'],
  ])('says what it found instead (%#)', (input, message) => {
    expect(() => read(Buffer.from(input))).toThrow(message);
  });

  it('does not search endless input for ever', () => {
    const reader = new FrameReader('it', () => undefined);
    expect(() => reader.push(Buffer.alloc(SEARCH_LIMIT + 1, 2))).toThrow('holds no frame');
  });
});

it('counts as news neither the turn of pages, nor the clock, nor a repeat after damage', () => {
  const areas = { kind: 'areas', areas: ['東京'], update: 0, time: 1 };
  const quake = { kind: 'epicentre', index: 0, depthKm: 10, update: 0, time: 1 };
  const none = { kind: 'none' };
  const damaged = { kind: 'error', error: 'noSync' };
  const story = [
    [none, true],
    [none, false],
    [areas, true],
    [quake, true],
    [{ ...quake, index: 1 }, true],
    [{ ...areas, time: 2, correctedBits: 3 }, false],
    [damaged, true],
    [damaged, false],
    [quake, false],
    [{ ...areas, areas: ['東京', '千葉県'] }, true],
    [{ ...quake, kind: 'cancellation' }, true],
    [none, true],
    [areas, true],
  ];
  const changes = new Changes();
  expect(story.map(([frame]) => changes.isNew(frame))).toEqual(story.map(([, isNew]) => isNew));
});

describe('dird alert', () => {
  it.each([
    ['Line', (bits) => `${bits}\n`],
    ['Frame', packed],
    ['Frame', byteABit],
  ])('warns while the input is still open, and tells only changes (%#)', async (place, save) => {
    const { child, bytes, result } = startDird(['alert', '-']);
    child.stdin.write(save(binary(AREAS)));
    await until(() => bytes().includes(WARNING));
    child.stdin.write(save(binary(AREAS)));
    child.stdin.write(save(encodeAlertFrame({ kind: 'none', broadcaster: 7 })));
    await until(() => bytes().includes('nothing'));
    child.kill('SIGINT');
    expect(await result).toMatchObject({
      code: 0,
      stdout: `${place} 1: ${WARNING}\n${place} 3: nothing to report (broadcaster 7)\n`,
    });
  });

  it('tells every frame of a file, and keeps --json one whole array', async () => {
    const path = scratch()('frames.bin');
    const input = Buffer.from(AREAS + AREAS, 'hex');
    writeFileSync(path, input);
    expect(await dird(['alert', path])).toMatchObject({
      stdout: `Frame 1: ${WARNING}\nFrame 2: ${WARNING}\n`,
      stderr: 'The frames are packed, eight bits to a byte.\n',
    });
    const lines = await dird(['alert', path, '--changes', '--json-lines']);
    expect(JSON.parse(lines.stdout)).toMatchObject({ frame: 1, kind: 'areas' });
    const { stdout } = await dird(['alert', '-', '--json'], { input });
    expect(JSON.parse(stdout)).toHaveLength(2);
    expect(stdout).toBe(`${JSON.stringify(JSON.parse(stdout), undefined, 2)}\n`);
  });

  it('counts the digits of a short line', async () => {
    expect(await dird(['alert', '-'], { input: binary(AREAS).slice(1) })).toMatchObject({
      code: 1,
      stdout: 'Line 1: not a frame: it has 203 binary digits; give 204 binary or 51 hex digits\n',
    });
  });
});
