import { hexNumber } from '../../../util/bytes.js';
import { message, type Message } from '../../../messages/message.js';
import { SYMBOL_RATE } from '../../../satellite/frame.js';
import type {
  SatelliteDecodeReport,
  SatelliteEncodeReport,
  SatelliteStream,
} from '../../../satellite/report.js';
import type { Impairments } from '../../../satellite/transmit/impairments.js';
import { convertAndTell, type ReportFlags } from '../../job.js';
import { refuseOverlaps } from '../../overlaps.js';
import { ExitCode, warn } from '../../terminal.js';

export interface EncodeFlags extends ReportFlags, Impairments {
  mode: string;
  add?: string[];
  id?: number[];
  emergency?: boolean;
}

export interface DecodeFlags extends ReportFlags {
  stream?: number;
  plot?: string;
  threads?: number;
}

/** A name or a URL may have an @ of its own. */
function addedStream(typed: string): { path: string; mode?: string } {
  const [, path = typed, mode] = /^(.+)@([^@]*psk[^@.]*)$/i.exec(typed) ?? [];
  return { path, mode };
}

const streamLine = ({ number, type, id, slots }: SatelliteStream): Message =>
  message('signalStream', { number, type: type.toUpperCase(), id: hexNumber(id, 4), slots });

function encodeSummary({ frames, symbols, modes, streams }: SatelliteEncodeReport): Message[] {
  return [
    ...modes.map(({ mode, slots }) => message('signalMode', { mode, slots })),
    ...streams.map(streamLine),
    message('signalEncoded', {
      frames: message('frameCount', { count: frames }),
      seconds: (symbols / SYMBOL_RATE).toFixed(2),
    }),
  ];
}

function modeLine({ mode, slots, ringRatios }: SatelliteDecodeReport['modes'][number]): Message {
  const ratios = ringRatios.map((ratio) => ratio.toFixed(2));
  return ratios.length > 0
    ? message('signalModeWithRings', { mode, slots, ratios })
    : message('signalMode', { mode, slots });
}

function decodeSummary(report: SatelliteDecodeReport): Message[] {
  const { stream, frames, framesWithoutTmcc, locks, frequencyOffset, iterations, slots, lostSlots } = report;
  const kilohertz = ((frequencyOffset * SYMBOL_RATE) / (2000 * Math.PI))
    .toFixed(2)
    .replace(/^-(0\.00)$/, '$1');
  return [
    ...report.modes.map(modeLine),
    ...report.streams.map(streamLine),
    message('signalQuality', { decibels: report.carrierToNoiseDb.toFixed(1), kilohertz }),
    ...(report.isMirrored ? [message('signalMirrored')] : []),
    ...(framesWithoutTmcc > 0 || locks > 1
      ? [message('signalInterrupted', { framesWithoutTmcc, relocks: locks - 1 })]
      : []),
    message('ldpcIterations', { mean: iterations.mean.toFixed(1), most: iterations.most }),
    message('signalDecoded', { stream, frames: message('frameCount', { count: frames }), slots, lostSlots }),
  ];
}

export async function satelliteEncode(input: string, output: string, flags: EncodeFlags): Promise<void> {
  const add = flags.add?.map(addedStream);
  refuseOverlaps({ input: add?.map(({ path }) => path) }, { report: flags.report });
  const { encodeSatellite } = await import('../../../satellite/encode.js');
  await convertAndTell(
    input,
    output,
    flags,
    (options) => encodeSatellite(input, output, { ...flags, ...options, add, ids: flags.id }),
    encodeSummary,
  );
}

export async function satelliteDecode(input: string, output: string, flags: DecodeFlags): Promise<void> {
  refuseOverlaps({}, { output, plot: flags.plot, report: flags.report });
  const { decodeSatellite } = await import('../../../satellite/decode.js');
  const { slots, lostSlots } = await convertAndTell(
    input,
    output,
    flags,
    (options) => decodeSatellite(input, output, { ...flags, ...options }),
    decodeSummary,
  );
  if (lostSlots === 0) return;
  warn(message('slotsUncorrected', { count: lostSlots }));
  if (lostSlots === slots) process.exitCode = ExitCode.damaged;
}
