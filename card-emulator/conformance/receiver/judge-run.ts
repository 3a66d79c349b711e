/** Judges how a receiver ran: how it ended, and whether it kept up. */
import { constants } from 'node:os';
import { grouped } from '../../../src/messages/numbers.js';
import { MESSAGE_LIMIT, type Run } from '../../../src/conformance/receiver/process.js';
import type { Finding } from './judge-commands.js';
import { secondsOf, type ReceiverScript } from './script.js';

/** A shell gives 126 and 127 for a command that it cannot run, and this plus the number of a signal. */
const SIGNALLED = 128;
const CANNOT_RUN = [126, 127];

export const timeLimitOf = (script: ReceiverScript): number =>
  script.timeLimit + (script.feed.live ? secondsOf(script) : 0);

/** Where something is amiss with the stream or the card, a receiver may say so in its exit code. */
function mayComplain({ expect, damage, cutStart, cutEnd, card, feed, next }: ReceiverScript): boolean {
  return (
    feed.closeOutput || cutStart + cutEnd + [expect.packets, damage, card.events, next].flat().length > 0
  );
}

/** A hang, a crash or a flood. */
export function judgeEnd(
  script: ReceiverScript,
  { cutOff, code, signal, outputLimit }: Run,
): Finding | undefined {
  const finding = (expected: string, actual: string): Finding => ({
    field: 'the receiver',
    expected,
    actual,
  });
  if (cutOff === 'time') return finding(`ends within ${timeLimitOf(script)} s`, 'it hangs, and was killed');
  if (cutOff === 'output')
    return finding(`at most ${grouped(outputLimit)} bytes of output`, 'it floods its output');
  if (cutOff === 'messages')
    return finding(`at most ${grouped(MESSAGE_LIMIT)} bytes of messages`, 'it floods the terminal');
  const killer =
    signal ?? Object.entries(constants.signals).find(([, number]) => SIGNALLED + number === code)?.[0];
  if (killer === 'SIGPIPE' && script.feed.closeOutput) return undefined;
  if (killer) return finding('ends by itself', `it crashed with ${killer}`);
  if (CANNOT_RUN.includes(code ?? 0))
    return finding('starts', `the shell cannot run it (exit code ${code ?? 0})`);
  return code === 0 || mayComplain(script) ? undefined : finding('exit code 0', `exit code ${code ?? 0}`);
}

/** Stalls count from `readyAt`, so that the time that a program takes to load is not one. */
export function judgePace({ expect }: ReceiverScript, run: Run, readyAt: number): Finding[] {
  const times = [
    ['firstOutputWithin', 'wait for the first output', run.firstOutputAt - run.startedAt],
    [
      'stallsAtMost',
      'longest stall of the input',
      run.stalls.reduce((most, { from, to }) => Math.max(most, to - Math.max(from, readyAt)), 0),
    ],
  ] as const;
  return times.flatMap(([key, field, ms]) => {
    const limit = expect[key];
    if (limit === undefined || ms <= limit * 1000) return [];
    return {
      path: ['expect', key],
      field,
      expected: `at most ${limit} s`,
      actual: ms === Infinity ? 'none came' : `${(ms / 1000).toFixed(1)} s`,
    };
  });
}
