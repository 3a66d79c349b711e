import { hexNumber } from '../../../util/bytes.js';
import { grouped } from '../../../messages/numbers.js';
import { counted } from '../../../util/text.js';
import { SYMBOL_RATE } from '../../../satellite/frame.js';
import type {
  SatelliteDecodeReport,
  SatelliteEncodeReport,
  SatelliteStream,
} from '../../../satellite/report.js';
import type { Impairments } from '../../../satellite/transmit/impairments.js';
import { convertAndTell, type TellingFlags } from '../../converting.js';
import { refuseOverlaps } from '../../overlaps.js';
import { ExitCode, warn } from '../../terminal.js';

export interface EncodeFlags extends TellingFlags, Impairments {
  mode: string;
  add?: string[];
  id?: number[];
  emergency?: boolean;
}

export interface DecodeFlags extends TellingFlags {
  stream?: number;
  plot?: string;
  threads?: number;
}

/** A name or a URL may have an @ of its own. */
function addedStream(typed: string): { path: string; mode?: string } {
  const [, path = typed, mode] = /^(.+)@([^@]*psk[^@.]*)$/i.exec(typed) ?? [];
  return { path, mode };
}

const streamLine = ({ number, type, id, slots }: SatelliteStream): string =>
  `Stream ${number}: ${type.toUpperCase()} with ID 0x${hexNumber(id, 4)}, in ${slots} slots.`;

function encodeSummary({ frames, symbols, modes, streams }: SatelliteEncodeReport): string[] {
  return [
    ...modes.map(({ mode, slots }) => `Mode ${mode} in ${slots} slots.`),
    ...streams.map(streamLine),
    `Wrote ${counted(frames, 'frame')}, for ${(symbols / SYMBOL_RATE).toFixed(2)} s on air.`,
  ];
}

function decodeSummary(report: SatelliteDecodeReport): string[] {
  const { frames, framesWithoutTmcc, locks, frequencyOffset, iterations, slots, lostSlots } = report;
  const kilohertz = ((frequencyOffset * SYMBOL_RATE) / (2000 * Math.PI))
    .toFixed(2)
    .replace(/^-(0\.00)$/, '$1');
  return [
    ...report.modes.map(({ mode, slots: count, ringRatios }) =>
      ringRatios.length > 0
        ? `Mode ${mode} in ${count} slots. Ring ratio by the pilots: ${ringRatios.map((ratio) => ratio.toFixed(2)).join(', ')}.`
        : `Mode ${mode} in ${count} slots.`,
    ),
    ...report.streams.map(streamLine),
    `C/N ${report.carrierToNoiseDb.toFixed(1)} dB, frequency offset ${kilohertz} kHz.`,
    ...(report.isMirrored ? ['I and Q are swapped.'] : []),
    ...(framesWithoutTmcc > 0 || locks > 1
      ? [
          `Frames without a TMCC: ${grouped(framesWithoutTmcc)}. Times that the frame was found again: ${grouped(locks - 1)}.`,
        ]
      : []),
    `LDPC took ${iterations.mean.toFixed(1)} iterations a slot, and ${iterations.most} at most.`,
    `Wrote stream ${report.stream} from ${counted(frames, 'frame')}. Slots: ${grouped(slots)}, of which ${grouped(lostSlots)} are lost.`,
  ];
}

export async function satelliteEncode(input: string, output: string, flags: EncodeFlags): Promise<void> {
  const add = flags.add?.map(addedStream);
  refuseOverlaps({ input: add?.map(({ path }) => path) }, { report: flags.report });
  const { encodeSatellite } = await import('../../../satellite/encode.js');
  await convertAndTell(
    [input, output],
    flags,
    (options) => encodeSatellite(input, output, { ...flags, ...options, add, ids: flags.id }),
    encodeSummary,
  );
}

export async function satelliteDecode(input: string, output: string, flags: DecodeFlags): Promise<void> {
  refuseOverlaps({}, { output, plot: flags.plot, report: flags.report });
  const { decodeSatellite } = await import('../../../satellite/decode.js');
  const { slots, lostSlots } = await convertAndTell(
    [input, output],
    flags,
    (options) => decodeSatellite(input, output, { ...flags, ...options }),
    decodeSummary,
  );
  if (lostSlots === 0) return;
  warn(
    `Slots that could not be corrected: ${grouped(lostSlots)}. The signal was too weak for its mode there.`,
  );
  if (lostSlots === slots) process.exitCode = ExitCode.damaged;
}
