import { UsageError } from '../../../util/errors.js';
import { STANDARD_STREAM } from '../../../io/paths.js';
import type { DescrambleFileOptions } from '../../../receiver/descramble-file.js';
import { setEmmSwitch } from '../../advice.js';
import { cardFileOf, cardOptionsFor, cardsFor, type CardFlags } from '../../card-option.js';
import { descrambleAndTell } from './job.js';
import { isEmmSetInEnvironment } from '../../emm-setting.js';
import { refuseOverlaps } from '../../overlaps.js';
import { afterCommand } from '../../run.js';
import { ExitCode, stopSignal, toJson } from '../../terminal.js';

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

async function rmpReceiverFor(flags: DescrambleFlags): Promise<DescrambleFileOptions['keys']> {
  const { createRmpReceiver, openRmpReceiver } = await import('../../../../card-emulator/rmp-receiver.js');
  const receiver = flags.rmpFile === undefined ? createRmpReceiver() : await openRmpReceiver(flags.rmpFile);
  afterCommand(() => receiver.close());
  return receiver;
}

/** Does the work, sets the exit code, and hands over what `--report` is to hold, if it gets that far. */
type Task = (
  options: DescrambleFileOptions & { signal: AbortSignal },
  onReport: (report: unknown) => void,
) => Promise<void>;

function oneStream(paths: readonly string[], flags: DescrambleFlags): Task {
  if (paths.length > 2)
    throw new UsageError('There are too many arguments. For several inputs, use --out-dir or --in-place.');
  const [input = STANDARD_STREAM, output = STANDARD_STREAM] = paths;
  refuseOverlapsWith(flags, input, output);
  return async (options, onFinished) => {
    const report = await descrambleAndTell(input, output, { ...options, onFinished }, flags.quiet ?? false);
    process.exitCode = report.stillScrambled > 0 ? ExitCode.stillScrambled : ExitCode.done;
  };
}

async function manyFiles(paths: readonly string[], flags: DescrambleFlags): Promise<Task> {
  if (flags.inPlace && (flags.service ?? flags.event ?? flags.tidy ?? flags.stripNull) !== undefined)
    throw new UsageError(
      '--in-place would lose for good what --service, --event, --tidy or --strip-null leaves out. Use --out-dir.',
    );
  refuseOverlapsWith(flags);
  const { planBatch, descrambleMany } = await import('./batch/descramble-many.js');
  const entries = planBatch(paths, flags);
  return async (options, onReport) => onReport(await descrambleMany(entries, flags, options));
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
  const options = {
    ...flags,
    ...(await cardOptionsFor(flags)),
    emm,
    card: undefined,
    ...(isRmp ? { keys: await rmpReceiverFor(flags) } : await cardsFor(flags)),
    signal: stopSignal(),
  };
  // Opened first, so that a wrong path shows before the work and not after it.
  const reportFile =
    flags.report === undefined
      ? undefined
      : await (await import('../../reports.js')).openReport(flags.report, options.signal);
  let report: unknown;
  try {
    await task(options, (made) => (report = made)).finally(async () => {
      if (report === undefined) return;
      await reportFile?.write([Buffer.from(toJson(report))]);
      await reportFile?.finish();
    });
  } finally {
    await reportFile?.close();
  }
}
