#!/usr/bin/env node
/** A drop-in for `b25`, and without files for `arib-b25-stream-test`. */
import { DirdError } from '../base/errors.js';
import { STANDARD_STREAM } from '../base/input.js';
import { counted } from '../base/text.js';
import { Card } from '../card/card.js';
import type { CardReader } from '../readers/reader.js';
import { B25_HELP, parseB25Arguments } from './b25-options.js';
import { cardFileOf, readerFor } from './card-option.js';
import { descrambleAndTell } from './descramble.js';
import { refuseOverlaps } from './overlaps.js';
import { reportFailure, runProgram } from './run.js';
import { print, say, stopSignal, warn } from './terminal.js';

const PROGRAM = 'dird-b25';

/** The streams are done by now, so trouble here is only worth a warning. */
async function tellPowerOnWindows(
  reader: CardReader,
  acas: boolean,
  tell: (...lines: string[]) => void,
): Promise<void> {
  const { powerOnLine } = await import('./card-info.js');
  let card: Card | undefined;
  try {
    card = await Card.connect(reader, { acas });
    const windows = await card.readPowerOnWindows();
    tell(
      `The card asks for ${counted(windows.length, 'power-on window')} to receive EMMs.`,
      ...windows.map(powerOnLine),
    );
  } catch (error) {
    if (!(error instanceof DirdError)) throw error;
    warn(error.message);
  } finally {
    await card?.close();
  }
}

void runProgram(PROGRAM, async () => {
  const args = process.argv.slice(2);
  if (args.includes('-h') || args.includes('--help')) {
    print(...B25_HELP);
    return;
  }
  const { settings, pairs } = parseB25Arguments(args);
  // A later pair's source must not be written over by an earlier pair.
  await refuseOverlaps(
    [...pairs.map(([input]) => ['input', input] as const), ['card file', cardFileOf({})]],
    pairs.flatMap(([, output]) =>
      output === STANDARD_STREAM && pairs.length > 1 ? [] : [['output', output] as const],
    ),
  );
  const options = {
    card: await readerFor({}),
    rounds: settings.rounds,
    stripNull: settings.stripNull === 1,
    emm: settings.emm === 1,
    acas: settings.acas === 1,
    signal: stopSignal(),
  };
  let hasUsedCard = false;
  for (const [input, output] of pairs) {
    if (options.signal.aborted) throw new DirdError(`Stopped before "${input}".`);
    if (pairs.length > 1 && settings.verbose) say(input);
    try {
      // What stays scrambled is a warning and exit code 0, as recording scripts expect.
      const { ecmsSent, emmsSent } = await descrambleAndTell(input, output, options, settings.verbose === 0);
      hasUsedCard ||= ecmsSent + emmsSent > 0;
    } catch (error) {
      process.exitCode = reportFailure(PROGRAM, error);
    }
  }
  if (settings.powerOn && hasUsedCard && !options.signal.aborted) {
    await tellPowerOnWindows(
      options.card,
      options.acas,
      pairs.some(([, output]) => output === STANDARD_STREAM) ? say : print,
    );
  }
});
