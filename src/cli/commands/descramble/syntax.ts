import { Option } from 'commander';
import type { DescrambleFlags } from './run.js';
import { wholeNumber, withCard, withServices, withSummary } from '../../options.js';
import type { DirdCommand } from '../../command.js';

export function addDescrambleCommand(dird: DirdCommand): void {
  const { texts } = dird;
  const descramble = withCard(dird.command('descramble'))
    .description(texts.descramble)
    .argument('[in]', texts.descrambleInArgument)
    .argument('[out]', texts.descrambleOutArgument)
    .argument('[more...]', texts.descrambleMoreArgument)
    .option('--out-dir <dir>', texts.descrambleOutDir)
    .addOption(new Option('--in-place', texts.descrambleInPlace).conflicts('outDir'))
    .option('--emm', texts.descrambleEmm)
    .option('--every-ecm', texts.descrambleEveryEcm)
    .option('--strip-null', texts.descrambleStripNull);
  withServices(descramble)
    .option('--event <id>', texts.descrambleEvent, wholeNumber(0, 0xffff))
    .option('--tidy', texts.descrambleTidy)
    .option('--threads <n>', texts.descrambleThreads, wholeNumber(0, 64))
    .addOption(new Option('--rmp', texts.descrambleRmp).conflicts('card'))
    .addOption(new Option('--rmp-file <file>', texts.descrambleRmpFile).conflicts('card'));
  withSummary(descramble)
    .addOverwriteOption()
    .example(texts.descrambleExample, 'dird descramble in.m2ts out.m2ts')
    .example(texts.descrambleEmmExample, 'dird descramble --emm --quiet < in.m2ts > out.m2ts')
    .example(texts.descrambleOutDirExample, 'dird descramble --out-dir clear recordings')
    .example(texts.descrambleInPlaceExample, 'dird descramble --in-place recordings')
    .example(texts.descrambleServiceExample, 'dird descramble --service 101 --service 102 in.m2ts out.m2ts')
    .example(
      texts.descrambleEventExample,
      'dird descramble --service 101 --event 4660 --tidy in.m2ts out.m2ts',
    )
    .action(
      async (_in: unknown, _out: unknown, _more: unknown, flags: DescrambleFlags, { args }: DirdCommand) =>
        (await import('./run.js')).descramble(args, flags),
    );
}
