import { InvalidArgumentError } from 'commander';
import type { DecodeFlags, EncodeFlags } from './run.js';
import { listOfNumbers, wholeNumber, withJsonSummary } from '../../options.js';
import type { DirdCommand } from '../../command.js';
import { message } from '../../../messages/message.js';
import { inLocale } from '../../locale/locale.js';

function decimal(typed: string): number {
  if (typed.trim() !== '' && Number.isFinite(Number(typed))) return Number(typed);
  throw new InvalidArgumentError(inLocale(message('decimalWanted')));
}

export function addSatelliteCommands(dird: DirdCommand): void {
  const { texts } = dird;
  const satellite = dird
    .command('satellite')
    .description(texts.satellite)
    .example(texts.satelliteExample, 'dird satellite encode in.mmts in.cf32');

  const encode = satellite
    .command('encode')
    .description(texts.satelliteEncode)
    .argument('<in>', texts.inputArgument)
    .argument('<out>', texts.outputArgument)
    .option('--mode <modes>', texts.satelliteEncodeMode, '16apsk-7/9')
    .option('--add <file>', texts.satelliteEncodeAdd, (typed: string, earlier: string[] | undefined) => [
      ...(earlier ?? []),
      typed,
    ])
    .option('--id <ids>', texts.satelliteEncodeId, listOfNumbers(0, 0xffff))
    .option('--emergency', texts.satelliteEncodeEmergency)
    .option('--noise <dB>', texts.satelliteEncodeNoise, decimal)
    .option('--phase <rad>', texts.satelliteEncodePhase, decimal)
    .option('--offset <rad>', texts.satelliteEncodeOffset, decimal)
    .option('--seed <n>', texts.satelliteEncodeSeed, wholeNumber(0, 0xffffffff));
  withJsonSummary(encode)
    .addOverwriteOption()
    .example(
      texts.satelliteEncodeExample,
      'dird satellite encode --mode 16apsk-7/9 --noise 15 in.mmts in.cf32',
    )
    .example(
      texts.satelliteEncodeAddExample,
      'dird satellite encode --add in.m2ts@qpsk-1/2:40 in.mmts two.cf32',
    )
    .action(async (input: string, output: string, flags: EncodeFlags) =>
      (await import('./run.js')).satelliteEncode(input, output, flags),
    );

  const decode = satellite
    .command('decode')
    .description(texts.satelliteDecode)
    .argument('<in>', texts.inputArgument)
    .argument('<out>', texts.outputArgument)
    .option('--stream <n>', texts.satelliteDecodeStream, wholeNumber(0, 15))
    .option('--plot <file>', texts.satelliteDecodePlot)
    .option('--threads <n>', texts.satelliteDecodeThreads, wholeNumber(0, 24));
  withJsonSummary(decode)
    .addOverwriteOption()
    .example(texts.satelliteDecodeExample, 'dird satellite decode --plot points.svg in.cf32 out.mmts')
    .action(async (input: string, output: string, flags: DecodeFlags) =>
      (await import('./run.js')).satelliteDecode(input, output, flags),
    );
}
