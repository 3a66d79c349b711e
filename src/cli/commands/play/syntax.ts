import { Option } from 'commander';
import type { PlayFlags } from './run.js';
import type { DirdCommand } from '../../command.js';
import { nowOption, wholeNumber, withCard } from '../../options.js';

export function addPlayCommand(dird: DirdCommand): void {
  const { texts } = dird;
  withCard(dird.command('play'))
    .description(texts.play)
    .argument('<dir>', texts.playDirArgument)
    .argument('[out]', texts.playOutArgument)
    .addOption(new Option('--list', texts.playList).conflicts('buy'))
    .option('--json', texts.playJson)
    .option('--buy', texts.playBuy)
    .option('--item <id>', texts.playItem, (typed: string, earlier: string[] | undefined) => [
      ...(earlier ?? []),
      ...typed.split(','),
    ])
    .option('--service <id>', texts.playService, wholeNumber(1, 0xffff))
    .option('--file <name>', texts.playFile)
    .option('--licence <file>', texts.playLicence)
    .addOption(nowOption(texts))
    .addOverwriteOption()
    .example(texts.playListExample, 'dird play --card emulator --list stored')
    .example(texts.playExample, 'dird play --card emulator stored out.m2ts')
    .action(async (folder: string, output: string | undefined, flags: PlayFlags) =>
      (await import('./run.js')).play(folder, output, flags),
    );
}
