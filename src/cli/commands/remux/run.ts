import { UsageError } from '../../../util/errors.js';
import { message, type Message } from '../../../messages/message.js';
import { formatDuration } from '../../../util/text.js';
import type { RemuxReport, RemuxedService, RemuxedStream } from '../../../remux/mmt-to-ts/report.js';
import { ScrambledInputError, extractPcap, remuxFile } from '../../../remux/remux-file.js';
import { convertAndTell, type ReportFlags } from '../../job.js';
import { pcapSummary } from './pcap-summary.js';
import { reportFailure } from '../../run.js';
import { settleV8Soon } from '../../settle-v8.js';
import { pidName } from '../../summary.js';
import { ExitCode, warn } from '../../terminal.js';

export interface RemuxFlags extends ReportFlags {
  service?: number[];
  pcap?: boolean;
  pid?: number[];
}

const CAPTIONS = 'stpp';

function streamLines({ kind, pid, frames, gaps, dropped }: RemuxedStream): Message[] {
  const values = { pid: pidName(pid), frames: message('frameCount', { count: frames }) };
  const line = message(kind === 'video' ? 'remuxedVideo' : 'remuxedAudio', values);
  return gaps + dropped === 0 ? [line] : [line, message('remuxedWithGaps', { gaps, dropped })];
}

function serviceLines({ serviceId, seconds, streams, leftOut }: RemuxedService): Message[] {
  return [
    message('remuxedService', { serviceId, duration: formatDuration(seconds) }),
    ...streams.flatMap(streamLines),
    ...(leftOut.includes(CAPTIONS) ? [message('remuxedWithoutCaptions')] : []),
  ];
}

function summaryOf({ services, joins }: RemuxReport): Message[] {
  return [...services.flatMap(serviceLines), ...(joins > 0 ? [message('remuxedWithJoins', { joins })] : [])];
}

export async function remux(input: string, output: string, flags: RemuxFlags): Promise<void> {
  const { service: services, pid: pids } = flags;
  if (pids && !flags.pcap) throw new UsageError(message('pidNeedsPcap'));
  settleV8Soon();
  if (flags.pcap) {
    await convertAndTell(
      input,
      output,
      flags,
      (options) => extractPcap(input, output, { ...options, services, pids }),
      pcapSummary,
    );
    return;
  }
  try {
    const { scrambled } = await convertAndTell(
      input,
      output,
      flags,
      (options) => remuxFile(input, output, { ...options, services }),
      summaryOf,
    );
    if (scrambled === 0) return;
    warn(message('scrambledPacketsLeftOut', { count: scrambled, cure: message('scrambledInputCure') }));
  } catch (error) {
    if (!(error instanceof ScrambledInputError)) throw error;
    reportFailure('dird', error);
  }
  process.exitCode = ExitCode.stillScrambled;
}
