import { message } from '../../../messages/message.js';
import { UsageError } from '../../../util/errors.js';
import { STANDARD_STREAM } from '../../../io/paths.js';
import type { DescrambleOptions } from '../../../receiver/options.js';
import { setEmmSwitch } from '../../advice.js';
import { cardFileOf, cardOptionsFor, cardsFor, type CardFlags } from '../../card-option.js';
import { descrambleAndTell } from './job.js';
import { isEmmSetInEnvironment } from '../../emm-setting.js';
import { runAndTell } from '../../job.js';
import { refuseOverlaps } from '../../overlaps.js';
import { afterCommand } from '../../run.js';
import { ExitCode, stopSignal } from '../../terminal.js';

export interface DescrambleFlags extends CardFlags {
  emm?: boolean;
  everyEcm?: boolean;
  stripNull?: boolean;
  service?: number[];
  event?: number;
  tidy?: boolean;
  outDir?: string;
  inPlace?: boolean;
  threads?: number;
  report?: string;
  quiet?: boolean;
  rmp?: boolean;
  rmpFile?: string;
}

async function rmpReceiverFor(flags: DescrambleFlags): Promise<DescrambleOptions['keys']> {
  const { createRmpReceiver, openRmpReceiver } = await import('../../../../card-emulator/rmp-receiver.js');
  const receiver = flags.rmpFile === undefined ? createRmpReceiver() : await openRmpReceiver(flags.rmpFile);
  afterCommand(() => receiver.close());
  return receiver;
}

/** Does the work and sets the exit code. It is made before the card is opened, so that wrong arguments show first. */
type Task = (options: DescrambleOptions & { signal: AbortSignal }) => Promise<unknown>;

function oneStream(paths: readonly string[], flags: DescrambleFlags): Task {
  if (paths.length > 2) throw new UsageError(message('tooManyStreams'));
  const [input = STANDARD_STREAM, output = STANDARD_STREAM] = paths;
  refuseOverlapsWith(flags, input, output);
  return async (options) => {
    const report = await descrambleAndTell(input, output, options, flags);
    process.exitCode = report.stillScrambled > 0 ? ExitCode.stillScrambled : ExitCode.done;
  };
}

async function manyFiles(paths: readonly string[], flags: DescrambleFlags): Promise<Task> {
  if (flags.inPlace && (flags.service ?? flags.event ?? flags.tidy ?? flags.stripNull) !== undefined)
    throw new UsageError(message('inPlaceWouldLose'));
  refuseOverlapsWith(flags);
  const { planBatch, descrambleMany } = await import('./batch/descramble-many.js');
  const entries = planBatch(paths, flags);
  return (options) =>
    runAndTell({
      options,
      reportPath: flags.report,
      run: async ({ onFinished }) => onFinished(await descrambleMany(entries, flags, options)),
    });
}

function refuseOverlapsWith(flags: DescrambleFlags, input?: string, output?: string): void {
  refuseOverlaps(
    { input, cardFile: cardFileOf(flags), receiverFile: flags.rmpFile },
    { output, report: flags.report, recording: flags.record },
  );
}

export async function descramble(paths: readonly string[], flags: DescrambleFlags): Promise<void> {
  const emm = flags.emm ?? isEmmSetInEnvironment();
  setEmmSwitch({ flag: '--emm', isOn: emm });
  const isBatch = flags.inPlace ?? flags.outDir !== undefined;
  const task = isBatch ? await manyFiles(paths, flags) : oneStream(paths, flags);
  const isRmp = flags.rmp ?? flags.rmpFile !== undefined;
  await task({
    ...flags,
    ...(await cardOptionsFor(flags)),
    emm,
    card: undefined,
    ...(isRmp ? { keys: await rmpReceiverFor(flags) } : await cardsFor(flags)),
    signal: stopSignal(),
  });
}
