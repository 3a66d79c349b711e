import { Option } from 'commander';
import type { AlertFlags } from './run.js';
import type { DirdCommand } from '../../command.js';

export function addAlertCommand(dird: DirdCommand): void {
  const { texts } = dird;
  dird
    .command('alert')
    .description(texts.alert)
    .argument('<file>', texts.alertFileArgument)
    .option('--changes', texts.alertChanges)
    .addOption(new Option('--every-frame', texts.alertEveryFrame).conflicts('changes'))
    .option('--json', texts.jsonOption)
    .addOption(new Option('--json-lines', texts.alertJsonLines).conflicts('json'))
    .example(texts.alertExample, 'dird alert frames.txt')
    .example(texts.alertChangesExample, 'dird alert --changes --json-lines - < frames.bin')
    .action(async (path: string, flags: AlertFlags) => (await import('./run.js')).alert(path, flags));
}
