import { Option } from 'commander';
import type { DescrambleFlags } from './run.js';
import { wholeNumber, withCard, withServices, withSummary } from '../../options.js';
import type { DirdCommand } from '../../command.js';

export function addDescrambleCommand(dird: DirdCommand): void {
  const descramble = withCard(dird.command('descramble'))
    .description('descramble a recording or a live stream')
    .argument('[in]', 'the input: a file or a URL; - is standard input (the default)')
    .argument('[out]', 'the output; - is standard output (the default)')
    .argument('[more...]', 'with --out-dir or --in-place, all are inputs: files, or folders of them')
    .option('--out-dir <dir>', 'descramble every input into this folder')
    .addOption(new Option('--in-place', 'replace every input by its descrambled form').conflicts('outDir'))
    .option('--emm', 'send the card the EMMs that are addressed to it')
    .option('--every-ecm', 'send every ECM of a file, and not only those that are needed')
    .option('--strip-null', 'leave null packets out');
  withServices(descramble)
    .option('--event <id>', 'keep only the programme with this event ID', wholeNumber(0, 0xffff))
    .option('--tidy', 'give one service fixed PIDs and the same streams throughout, for ffmpeg')
    .option(
      '--threads <n>',
      'worker threads (default: one for each core, less 2 on a pipe, up to 4)',
      wholeNumber(0, 64),
    )
    .addOption(
      new Option('--rmp', 'open a test stream with a new RMP receiver, and no card').conflicts('card'),
    )
    .addOption(
      new Option('--rmp-file <file>', 'the same, with a receiver that "rmp new" has made').conflicts('card'),
    );
  withSummary(descramble)
    .addOverwriteOption()
    .example('Descramble a recording.', 'dird descramble in.m2ts out.m2ts')
    .example(
      'Work as a filter, and keep the card up to date.',
      'dird descramble --emm --quiet < in.m2ts > out.m2ts',
    )
    .example('Descramble a folder into another.', 'dird descramble --out-dir clear recordings')
    .example('Repair recordings where they are.', 'dird descramble --in-place recordings')
    .example('Keep two services.', 'dird descramble --service 101 --service 102 in.m2ts out.m2ts')
    .example(
      'Cut out one programme for ffmpeg.',
      'dird descramble --service 101 --event 4660 --tidy in.m2ts out.m2ts',
    )
    .action(
      async (_in: unknown, _out: unknown, _more: unknown, flags: DescrambleFlags, { args }: DirdCommand) =>
        (await import('./run.js')).descramble(args, flags),
    );
}
