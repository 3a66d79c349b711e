/** What a live job tells the card with CRQ, and what it does about the answer. */
import { describe, expect, it } from 'vitest';
import { createDescrambleStream } from '../../src/index.js';
import { Broadcast, ONE, opaqueCard, scrambledOf } from '../support/broadcast.js';
import { hex } from '../support/bytes.js';
import { atEnd } from '../support/clean-up.js';
import { fakeClock } from '../support/fake-clock.js';
import { timeBytes, tot } from '../support/si.js';

const CALL = 0x0008;
const RETRY_OVER = 0x0020;

/** Sends a second of a broadcast behind `timeTable`, and waits for three polls. */
async function poll(timeTable, instructions = []) {
  const clock = fakeClock();
  const times = [];
  const notices = [];
  const card = opaqueCard({ onPoll: (time) => instructions[times.push(time) - 1] });
  const onNotice = (notice) => notices.push(notice);
  const stream = createDescrambleStream({ card, clock, live: true, threads: 0, onNotice }).resume();
  atEnd(() => stream.destroy());
  const broadcast = new Broadcast();
  if (timeTable) broadcast.sections(0x14, [timeTable]);
  stream.write(scrambledOf(broadcast.onAir([ONE], 0, 0.5).packets));
  for (let second = 0; second < 31; second++) await clock.advance(1000);
  return { times, notices };
}

describe('CRQ on live input', () => {
  // 2026-04-01 is MJD 61131, or EECB.
  it.each([
    ['TOT', tot('2026-04-01 21:00:00'), 'EE CB 21 00'],
    ['TDT', hex('70 70 05 EE CB 12 45 00'), 'EE CB 12 45'],
  ])('gives the time of the %s, and counts on from it', async (_, table, minute) => {
    expect((await poll(table)).times).toEqual(['10', '20', '30'].map((second) => hex(`${minute} ${second}`)));
  });

  it.each([
    ['no table has come', undefined],
    ["the TOT's CRC is wrong", tot('2001-04-01 21:00:00').fill(0, 10)],
  ])("gives the computer's day where %s", async (_, table) => {
    const today = () => Buffer.from(timeBytes(Date.now() + 9 * 3_600_000)).readUInt16BE();
    const before = today();
    const { times } = await poll(table);
    expect([before, today()]).toContain(times[0].readUInt16BE());
  });

  it.each([[[CALL, 0, CALL]], [[CALL, RETRY_OVER, RETRY_OVER]], [[0, 0, RETRY_OVER]]])(
    'says once that the card asks for a call, with instructions %j',
    async (instructions) => {
      expect((await poll(undefined, instructions)).notices).toEqual([
        expect.stringMatching(/asks to call the centre.*dird card call --line/),
      ]);
    },
  );

  it('says nothing of a card that asks for nothing', async () => {
    expect((await poll()).notices).toEqual([]);
  });
});
