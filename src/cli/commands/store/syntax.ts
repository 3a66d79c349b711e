import type { CardFlags } from '../../card-option.js';
import type { DirdCommand } from '../../command.js';
import { nowOption, withCard } from '../../options.js';

export function addStoreCommand(dird: DirdCommand): void {
  const { texts } = dird;
  withCard(dird.command('store'))
    .description(texts.store)
    .argument('<in>', texts.inputArgument)
    .argument('<dir>', texts.newFolderArgument)
    .addOption(nowOption(texts))
    .example(texts.storeExample, 'dird store --card emulator in.m2ts stored')
    .action(async (input: string, folder: string, flags: CardFlags & { now?: Date }) =>
      (await import('./run.js')).store(input, folder, flags),
    );
}
