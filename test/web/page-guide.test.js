import { expect, it } from 'vitest';
import { describeReturnCode, ReturnCode } from '../../src/card/codes.js';
import { diagnosticIn } from '../../src/web/client/diagnostics.js';
import { clockOf, dateOf, daysOf, sheetOf, slotsOf } from '../../src/web/client/guide-layout.js';

const at = (time) => time && `2026-03-${time}:00+09:00`;
const columnOf = (...spans) =>
  slotsOf({ programmes: spans.map(([start, end]) => ({ start: at(start), end: at(end) })) });
const clocksOf = ({ columns }) => columns[0].map(({ from, to }) => `${clockOf(from)}-${clockOf(to)}`);

it('cuts the guide at midnight in Japan, and ends open and overrunning programmes at the next', () => {
  const columns = [
    columnOf(['01T21:10', null], ['01T22:00', '01T23:45'], ['01T23:30', '02T01:00'], [null, null]),
  ];
  const days = daysOf(columns);
  expect(days.map((day) => dateOf(day).toISOString().slice(0, 10))).toEqual(['2026-03-01', '2026-03-02']);
  expect(days.map((day) => clocksOf(sheetOf(columns, day)))).toEqual([
    ['21:10-22:00', '22:00-23:30', '23:30-00:00'],
    ['00:00-01:00'],
  ]);
  expect(sheetOf(columns, days[0]).ticks.map(clockOf)).toEqual(['21:00', '22:00', '23:00']);
});

it('has Japanese for every refusal of a programme', () => {
  const unknown = diagnosticIn('ja', 'Something else.');
  const refusals = Object.values(ReturnCode).filter((code) => code >> 12 === 8 || code >> 12 === 0xa);
  const meanings = refusals.map((code) => describeReturnCode(code).meaning);
  expect(meanings.length).toBeGreaterThan(20);
  expect(meanings.filter((meaning) => diagnosticIn('ja', meaning) === unknown)).toEqual([]);
  expect(diagnosticIn('ja', 'The card did not answer within 3 s.')).toBe(
    'カードが 3 秒以内に応答しませんでした。',
  );
});
