#!/usr/bin/env node
/** A drop-in for `b25`, and without files for `arib-b25-stream-test`. */
import { DirdError, asMessage } from '../util/errors.js';
import { descriptorOf, sharesStandardOutput, shownPath } from '../io/paths.js';
import type { Card } from '../card/card.js';
import { setEmmSwitch } from './advice.js';
import { B25_HELP, parseB25Arguments } from './commands/b25/syntax.js';
import { cardFileOf, cardsFor } from './card-option.js';
import { descrambleAndTell } from './commands/descramble/job.js';
import { refuseOverlaps } from './overlaps.js';
import { powerOnLine } from './power-on.js';
import { reportFailure, runProgram } from './run.js';
import { print, say, stopSignal, warn } from './terminal.js';
import { version } from './version.js';
import { message, type Message } from '../messages/message.js';
import { inLocale } from './locale/locale.js';
import { onAbort } from '../util/abort.js';

const PROGRAM = 'dird-b25';

/** The stream is done by now, so trouble here is only worth a warning, and a signal does not wait for it. */
async function powerOnLines(card: Card, signal: AbortSignal): Promise<Message[]> {
  if (signal.aborted) return [];
  const stopListening = onAbort(signal, () => void card.close());
  try {
    const windows = await card.readPowerOnWindows();
    return [message('powerOnWindowsAsked', { count: windows.length }), ...windows.map(powerOnLine)];
  } catch (error) {
    if (signal.reason === undefined) warn(asMessage(error));
    return [];
  } finally {
    stopListening();
  }
}

void runProgram(PROGRAM, async () => {
  const args = process.argv.slice(2);
  const flags = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
  if (flags.includes('-h') || flags.includes('--help')) {
    print(...inLocale(B25_HELP).split('\n'));
    return;
  }
  if (flags.includes('--version') || flags.includes('-V')) {
    print(`${PROGRAM} ${version()}`);
    return;
  }
  const { settings, pairs } = parseB25Arguments(args, warn);
  setEmmSwitch({ flag: '-m 1', isOn: settings.emm === 1 });
  const outputs = pairs.map(([, output]) => output);
  // A later pair's source must not be written over by an earlier pair.
  refuseOverlaps(
    { input: pairs.map(([input]) => input), cardFile: cardFileOf({}) },
    { output: outputs.filter((output) => pairs.length === 1 || descriptorOf([output, 1]) !== 1) },
  );
  const tell = outputs.some(sharesStandardOutput) ? say : print;
  const cards = await cardsFor({});
  const signal = stopSignal();
  const windows = new Map<string, Message[]>();
  const options = {
    ...cards,
    rounds: settings.rounds,
    stripNull: settings.stripNull === 1,
    emm: settings.emm === 1,
    acas: settings.acas === 1,
    signal,
    afterUse: settings.powerOn
      ? async (card: Card) => void windows.set(card.readerName, await powerOnLines(card, signal))
      : undefined,
  };
  for (const [input, output] of pairs) {
    if (signal.aborted) throw new DirdError(message('b25StoppedBefore', { path: shownPath(input) }));
    if (pairs.length > 1 && settings.verbose) say(shownPath(input));
    try {
      // What stays scrambled is a warning and exit code 0, as recording scripts expect.
      await descrambleAndTell(input, output, options, { quiet: settings.verbose === 0 });
    } catch (error) {
      process.exitCode = reportFailure(PROGRAM, error);
    }
  }
  tell(...[...windows.values()].flat());
});
