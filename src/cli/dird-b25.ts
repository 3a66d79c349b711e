#!/usr/bin/env node
/** A drop-in for `b25`, and without files for `arib-b25-stream-test`. */
import { DirdError, messageOf } from '../util/errors.js';
import { descriptorOf, sharesStandardOutput, shownPath } from '../io/paths.js';
import { counted } from '../util/text.js';
import type { Card } from '../card/card.js';
import { setEmmSwitch } from './advice.js';
import { B25_HELP, parseB25Arguments } from './b25-options.js';
import { cardFileOf, cardsFor } from './card-option.js';
import { descrambleAndTell } from './commands/descramble/job.js';
import { refuseOverlaps } from './overlaps.js';
import { powerOnLine } from './power-on.js';
import { reportFailure, runProgram } from './run.js';
import { print, say, stopSignal, warn } from './terminal.js';
import { version } from './version.js';

const PROGRAM = 'dird-b25';

/** The stream is done by now, so trouble here is only worth a warning, and a signal does not wait for it. */
async function powerOnLines(card: Card, signal: AbortSignal): Promise<string[]> {
  if (signal.aborted) return [];
  const stop = (): void => void card.close();
  signal.addEventListener('abort', stop);
  try {
    const windows = await card.readPowerOnWindows();
    return [
      `The card asks for ${counted(windows.length, 'power-on window')} to receive EMMs.`,
      ...windows.map(powerOnLine),
    ];
  } catch (error) {
    if (signal.reason === undefined) warn(messageOf(error));
    return [];
  } finally {
    signal.removeEventListener('abort', stop);
  }
}

void runProgram(PROGRAM, async () => {
  const args = process.argv.slice(2);
  const flags = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
  if (flags.includes('-h') || flags.includes('--help')) {
    print(...B25_HELP);
    return;
  }
  if (flags.includes('--version') || flags.includes('-V')) {
    print(`${PROGRAM} ${version()}`);
    return;
  }
  const { settings, pairs } = parseB25Arguments(args, warn);
  setEmmSwitch({ flag: '-m 1', isOn: settings.emm === 1 });
  // A later pair's source must not be written over by an earlier pair.
  refuseOverlaps(
    [...pairs.map(([input]) => ['input', input] as const), ['card file', cardFileOf({})]],
    pairs.flatMap(([, output]) =>
      descriptorOf([output, 1]) === 1 && pairs.length > 1 ? [] : [['output', output] as const],
    ),
  );
  const tell = pairs.some(([, output]) => sharesStandardOutput(output)) ? say : print;
  const cards = await cardsFor({});
  const signal = stopSignal();
  const windows = new Map<string, string[]>();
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
    if (signal.aborted) throw new DirdError(`Stopped before "${shownPath(input)}".`);
    if (pairs.length > 1 && settings.verbose) say(shownPath(input));
    try {
      // What stays scrambled is a warning and exit code 0, as recording scripts expect.
      await descrambleAndTell(input, output, options, settings.verbose === 0);
    } catch (error) {
      process.exitCode = reportFailure(PROGRAM, error);
    }
  }
  tell(...[...windows.values()].flat());
});
