import { UsageError } from '../../../util/errors.js';
import { grouped } from '../../../messages/numbers.js';
import { counted, formatDuration } from '../../../util/text.js';
import type { RemuxReport, RemuxedService, RemuxedStream } from '../../../remux/mmt-to-ts/report.js';
import { SCRAMBLED_CURE, ScrambledInputError, extractPcap, remuxFile } from '../../../remux/remux-file.js';
import { convertAndTell, type TellingFlags } from '../../converting.js';
import { pcapSummary } from './pcap-summary.js';
import { reportFailure } from '../../run.js';
import { settleV8Soon } from '../../settle-v8.js';
import { pidName } from '../../summary.js';
import { ExitCode, warn } from '../../terminal.js';

export interface RemuxFlags extends TellingFlags {
  service?: number[];
  pcap?: boolean;
  pid?: number[];
}

const CAPTIONS = 'stpp';

function streamLines({ kind, pid, frames, gaps, dropped }: RemuxedStream): string[] {
  const where = pidName(pid);
  const count = counted(frames, 'frame');
  const line =
    kind === 'video' ? `  HEVC picture on PID ${where}: ${count}.` : `  AAC sound on PID ${where}: ${count}.`;
  return gaps + dropped === 0
    ? [line]
    : [line, `    Places where packets are missing: ${grouped(gaps)}. Frames left out: ${grouped(dropped)}.`];
}

function serviceLines({ serviceId, seconds, streams, leftOut }: RemuxedService): string[] {
  return [
    `Service ${serviceId} lasts ${formatDuration(seconds)}.`,
    ...streams.flatMap(streamLines),
    ...(leftOut.includes(CAPTIONS) ? ['  Its captions are left out.'] : []),
  ];
}

function summaryOf({ services, joins }: RemuxReport): string[] {
  return [
    ...services.flatMap(serviceLines),
    ...(joins > 0 ? [`Jumps of the clock that were closed: ${grouped(joins)}.`] : []),
  ];
}

export async function remux(input: string, output: string, flags: RemuxFlags): Promise<void> {
  const { service: services, pid: pids } = flags;
  if (pids && !flags.pcap)
    throw new UsageError('--pid goes with --pcap. Add that, or choose with --service.');
  settleV8Soon();
  if (flags.pcap) {
    await convertAndTell(
      [input, output],
      flags,
      (options) => extractPcap(input, output, { ...options, services, pids }),
      pcapSummary,
    );
    return;
  }
  try {
    const { scrambled } = await convertAndTell(
      [input, output],
      flags,
      (options) => remuxFile(input, output, { ...options, services }),
      summaryOf,
    );
    if (scrambled === 0) return;
    warn(`Scrambled packets that are left out: ${grouped(scrambled)}. ${SCRAMBLED_CURE}`);
  } catch (error) {
    if (!(error instanceof ScrambledInputError)) throw error;
    reportFailure('dird', error);
  }
  process.exitCode = ExitCode.stillScrambled;
}
