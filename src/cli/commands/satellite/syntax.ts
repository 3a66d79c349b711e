import { InvalidArgumentError } from 'commander';
import type { DecodeFlags, EncodeFlags } from './run.js';
import { listOfNumbers, wholeNumber, withJsonSummary } from '../../options.js';
import type { DirdCommand } from '../../command.js';

function decimal(typed: string): number {
  if (typed.trim() !== '' && Number.isFinite(Number(typed))) return Number(typed);
  throw new InvalidArgumentError('Give a number, such as 11.5 or 2e-4.');
}

export function addSatelliteCommands(dird: DirdCommand): void {
  const satellite = dird
    .command('satellite')
    .description('make or decode the signal of a 4K satellite (ISDB-S3)')
    .example('Make a test signal.', 'dird satellite encode in.mmts in.cf32');

  const encode = satellite
    .command('encode')
    .description('turn a TS or a TLV stream into symbols, as float32 I and Q')
    .argument('<in>', 'a file or a URL; - is standard input')
    .argument('<out>', 'the output; - is standard output')
    .option('--mode <modes>', 'such as qpsk-1/2, or with slots 16apsk-7/9:100,qpsk-1/2:20', '16apsk-7/9')
    .option(
      '--add <file>',
      'a further stream, as FILE or FILE@MODES; may be repeated',
      (typed: string, earlier: string[] | undefined) => [...(earlier ?? []), typed],
    )
    .option('--id <ids>', "the streams' IDs in the TMCC (default: 1,2,3 and so on)", listOfNumbers(0, 0xffff))
    .option('--emergency', 'set the flag of an emergency warning')
    .option('--noise <dB>', 'add white noise, for this C/N', decimal)
    .option('--phase <rad>', "turn the carrier's phase", decimal)
    .option('--offset <rad>', 'add a frequency offset, in radians a symbol', decimal)
    .option('--seed <n>', 'of the noise (default: 1)', wholeNumber(0, 0xffffffff));
  withJsonSummary(encode)
    .addOverwriteOption()
    .example(
      'Make a test signal with noise.',
      'dird satellite encode --mode 16apsk-7/9 --noise 15 in.mmts in.cf32',
    )
    .example(
      'Add a second stream in a sturdier mode.',
      'dird satellite encode --add in.m2ts@qpsk-1/2:40 in.mmts two.cf32',
    )
    .action(async (input: string, output: string, flags: EncodeFlags) =>
      (await import('./run.js')).satelliteEncode(input, output, flags),
    );

  const decode = satellite
    .command('decode')
    .description('turn symbols into the stream that they carry; finds frame, carrier and mode by itself')
    .argument('<in>', 'a file or a URL; - is standard input')
    .argument('<out>', 'the output; - is standard output')
    .option(
      '--stream <n>',
      'which stream to write, by its relative number (default: the lowest)',
      wholeNumber(0, 15),
    )
    .option('--plot <file>', 'draw the constellation as SVG')
    .option('--threads <n>', 'worker threads (default: one for each core, up to 6)', wholeNumber(0, 24));
  withJsonSummary(decode)
    .addOverwriteOption()
    .example('Decode a signal, and draw it.', 'dird satellite decode --plot points.svg in.cf32 out.mmts')
    .action(async (input: string, output: string, flags: DecodeFlags) =>
      (await import('./run.js')).satelliteDecode(input, output, flags),
    );
}
