import type { CardFlags } from '../../card-option.js';
import type { DirdCommand } from '../../command.js';
import { nowOption, withCard } from '../../options.js';

export function addStoreCommand(dird: DirdCommand): void {
  withCard(dird.command('store'))
    .description('store a stream still scrambled, to play it later')
    .argument('<in>', 'a file or a URL; - is standard input')
    .argument('<dir>', 'a new folder')
    .addOption(nowOption())
    .example('Store a test broadcast.', 'dird store --card emulator in.m2ts stored')
    .action(async (input: string, folder: string, flags: CardFlags & { now?: Date }) =>
      (await import('./run.js')).store(input, folder, flags),
    );
}
