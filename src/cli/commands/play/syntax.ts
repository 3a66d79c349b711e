import { Option } from 'commander';
import type { PlayFlags } from './run.js';
import type { DirdCommand } from '../../command.js';
import { nowOption, wholeNumber, withCard } from '../../options.js';

export function addPlayCommand(dird: DirdCommand): void {
  withCard(dird.command('play'))
    .description('open stored content')
    .argument('<dir>', 'a folder that "store" or "pack" has made')
    .argument('[out]', 'a file for a stream, or a folder for files (default: standard output)')
    .addOption(new Option('--list', 'show what it holds and costs, and play nothing').conflicts('buy'))
    .option('--json', 'with --list, write JSON')
    .option('--buy', 'buy what is for sale, which can spend money on a real card')
    .option(
      '--item <id>',
      'with --buy, what to buy: an ID that --list shows, or all; may be repeated',
      (typed: string, earlier: string[] | undefined) => [...(earlier ?? []), ...typed.split(',')],
    )
    .option('--service <id>', 'of a stream, play only this service', wholeNumber(1, 0xffff))
    .option('--file <name>', 'of file content, play only this file')
    .option('--licence <file>', "a download's licence")
    .addOption(nowOption())
    .addOverwriteOption()
    .example('See what it holds and costs.', 'dird play --card emulator --list stored')
    .example('Open it into a file.', 'dird play --card emulator stored out.m2ts')
    .action(async (folder: string, output: string | undefined, flags: PlayFlags) =>
      (await import('./run.js')).play(folder, output, flags),
    );
}
