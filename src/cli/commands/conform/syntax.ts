import { Option } from 'commander';
import type { ConformFlags } from './run.js';
import type { DirdCommand } from '../../command.js';
import { withCard } from '../../options.js';

export function addConformCommand(dird: DirdCommand): void {
  const { texts } = dird;
  withCard(dird.command('conform'))
    .description(texts.conform)
    .argument('[script...]', texts.conformScriptArgument)
    .option('--allow-changes', texts.conformAllowChanges)
    .option('--profile <file>', texts.conformProfile)
    .option('--example-profile', texts.conformExampleProfile)
    .addOption(
      new Option('--receiver <command>', texts.conformReceiver).conflicts([
        'card',
        'trace',
        'record',
        'allowChanges',
        'profile',
        'exampleProfile',
      ]),
    )
    .addOption(new Option('--vpcd <host:port>', texts.conformVpcd).conflicts('vpcdListen'))
    .option('--vpcd-listen <host:port>', texts.conformVpcdListen)
    .option('--filter <text>', texts.conformFilter)
    .option('--list', texts.conformList)
    .option('--schema', texts.conformSchema)
    .option('--json', texts.conformJson)
    .option('--report <file>', texts.conformReport)
    .option('--junit <file>', texts.conformJunit)
    .option('--html <file>', texts.conformHtml)
    .addOverwriteOption()
    .example(texts.conformExample, 'dird conform --card emulator')
    .example(texts.conformHtmlExample, 'dird conform --html results.html script.yaml')
    .example(texts.conformReceiverExample, 'dird conform --receiver dird-b25 --vpcd 127.0.0.1:35963')
    .action(async (paths: string[], flags: ConformFlags) =>
      flags.receiver === undefined
        ? (await import('./run.js')).conform(paths, flags)
        : (await import('./receiver.js')).conformReceiver(paths, flags),
    );
}
