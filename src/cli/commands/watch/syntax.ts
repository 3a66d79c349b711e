import type { WatchFlags } from './run.js';
import type { DirdCommand } from '../../command.js';
import { portOption, withCard } from '../../options.js';

export function addWatchCommand(dird: DirdCommand): void {
  const { texts } = dird;
  withCard(dird.command('watch'))
    .description(texts.watch)
    .argument('<in>', texts.watchInArgument)
    .addOption(portOption(texts))
    .option('--line <line>', texts.watchLine)
    .option('--state <file>', texts.watchState)
    .option('--recording', texts.watchRecording)
    .option('--no-recording', texts.watchNoRecording)
    .example(texts.watchExample, 'dird watch in.m2ts')
    .action(async (input: string, flags: WatchFlags) => (await import('./run.js')).watch(input, flags));
}
