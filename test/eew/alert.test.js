/** The literal frames were laid out from MIC notice 368 and divided out by a separate program. */
import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { crcOf, parityOf } from '../../src/eew/code.js';
import { decodeAlertFrame, encodeAlertFrame } from '../../src/index.js';
import { dird } from '../support/cli.js';
import { scratch } from '../support/files.js';

const real = { isTest: false, isInCoverage: true };
const FRAMES = [
  [
    '1AF7000EB79A2A7DFEFFFFFFFFFE22E578E8E617FEC162D0279',
    { kind: 'areas', ...real, update: 0, time: 123456789, areas: ['北海道道央', '宮城県', '東京', '八重山'] },
  ],
  [
    '1AF7130000000BE582FAB2A0C579567759B816B3E1971ED6A24',
    {
      kind: 'epicentre',
      isTest: true,
      isInCoverage: false,
      update: 2,
      time: 5,
      count: 2,
      index: 1,
      warningId: 300,
      latitude: 38.1,
      longitude: 142.9,
      depthKm: 24,
      originTime: 700,
    },
  ],
  [
    '1AF7080000000B259FFFFFFFFFFF48257273BBBC0B42FBB061C',
    { kind: 'cancellation', ...real, update: 1, time: 5, count: 1, index: 0, warningId: 300 },
  ],
  ['1AF77FFFFFFFFF9A5FFFFFFFFFFFAA7DC4BBEC67D836AD48D14', { kind: 'none', broadcaster: 1234 }],
  [
    '1AF7060000000AAAAAAAAAAAAAAB2BA9486B314482812973730',
    { kind: 'regionalSafety', isTest: true, update: 0, time: 5, information: `${'01'.repeat(28)}1` },
  ],
];
const binary = (hex) => BigInt(`0x${hex}`).toString(2).padStart(204, '0');
const flipped = (frame, places) => Array.from(frame, (bit, at) => bit ^ places.includes(at)).join('');
const errors = (minLength, maxLength) =>
  fc.uniqueArray(fc.integer({ min: 17, max: 203 }), { minLength, maxLength, size: 'max' });

it.each(FRAMES)('reads and writes %s', (hex, alert) => {
  expect(decodeAlertFrame(binary(hex))).toEqual({ ...alert, correctedBits: 0 });
  expect(encodeAlertFrame(alert)).toBe(binary(hex));
  expect(decodeAlertFrame(flipped(binary(hex), [...Array(17).keys()]))).toMatchObject(alert);
});

it('corrects any 8 errors, and takes more for nothing else', () =>
  fc.assert(
    fc.property(fc.constantFrom(...FRAMES), errors(8, 8), errors(9, 60), ([hex, alert], few, many) => {
      expect(decodeAlertFrame(flipped(binary(hex), few))).toEqual({ ...alert, correctedBits: 8 });
      const result = decodeAlertFrame(flipped(binary(hex), many));
      expect(result).toMatchObject(result.kind === 'error' ? { error: 'uncorrectable' } : alert);
    }),
  ));

it('shows no warning for a dead line, a wrong CRC or a contradiction', () => {
  const content = flipped(binary(FRAMES[0][0]), [60]).slice(0, 122);
  const frames = [
    '0'.repeat(204),
    content + parityOf(content.slice(17)),
    binary('1AF7600000000A7DFEFFFFFFFFFEA7AD5B11D00F301DFACA96F'),
  ];
  expect(frames.map((frame) => decodeAlertFrame(frame).error)).toEqual(['noSync', 'badCrc', 'contradictory']);
  const check = Array.from(Buffer.from('123456789'), (byte) => byte.toString(2).padStart(8, '0')).join('');
  expect(parseInt(crcOf(check), 2), 'the check value of CRC-10/ATM').toBe(0x199);
});

it('keeps south and west, and refuses what does not fit', () => {
  const alert = { ...FRAMES[1][1], latitude: -3.5, longitude: -179.9 };
  expect(decodeAlertFrame(encodeAlertFrame(alert, true))).toMatchObject(alert);
  expect(() => encodeAlertFrame({ ...alert, depthKm: 1024 })).toThrow(/depthKm/);
});

it('dird alert reads a file as people save it, and fails where a frame is damaged', async () => {
  const path = scratch()('frames.txt');
  const lines = ['# 試験', FRAMES[0][0].toLowerCase(), '', binary(FRAMES[1][0]), 'F'.repeat(51)];
  writeFileSync(path, Buffer.from(`\uFEFF${lines.join('\r\n')}`, 'utf16le'));
  const [table, json] = await Promise.all([dird(['alert', path]), dird(['alert', path, '--json'])]);
  expect(table.code).toBe(1);
  expect(table.stdout.toString().split('\n')).toEqual([
    'Line 2: earthquake warning for 北海道道央, 宮城県, 東京, 八重山',
    "Line 4: TEST SIGNAL: earthquake warning 300: epicentre 38.1°N 142.9°E, 24 km deep (outside this station's coverage)",
    'Line 5: damaged: B4 to B16 are not the sync word',
    '',
  ]);
  expect(json.stdout.toString()).toContain('"宮城県"');
});
