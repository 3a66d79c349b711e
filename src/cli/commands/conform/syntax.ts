import { Option } from 'commander';
import type { ConformFlags } from './run.js';
import type { DirdCommand } from '../../command.js';
import { withCard } from '../../options.js';

export function addConformCommand(dird: DirdCommand): void {
  withCard(dird.command('conform'))
    .description('run conformance scripts against a card or a receiver')
    .argument('[script...]', 'YAML scripts, scriptor files or folders (default: the shipped suite)')
    .option(
      '--allow-changes',
      'also run scripts that may change the card, which can spend money on a real one',
    )
    .option(
      '--profile <file>',
      'the ECMs, EMMs and keys that the card opens, in YAML or as --record wrote them',
    )
    .option('--example-profile', "write the test card's profile")
    .addOption(
      new Option(
        '--receiver <command>',
        'judge a receiver: a shell command that filters standard input, or names {in} and {out}',
      ).conflicts(['card', 'trace', 'record', 'allowChanges', 'profile', 'exampleProfile']),
    )
    .addOption(
      new Option('--vpcd <host:port>', 'with --receiver, dial vpcd, on loopback').conflicts('vpcdListen'),
    )
    .option('--vpcd-listen <host:port>', 'with --receiver, wait for vpcd to dial, on loopback')
    .option('--filter <text>', 'only scripts with this in their name, clause or file')
    .option('--list', 'list the scripts and run none')
    .option('--schema', 'write the JSON Schema of scripts')
    .option('--json', 'write the result as JSON')
    .option('--report <file>', 'write the JSON to a file')
    .option('--junit <file>', 'write JUnit XML')
    .option('--html <file>', 'write a page with a table of clauses')
    .addOverwriteOption()
    .example('Run the shipped suite on the test card.', 'dird conform --card emulator')
    .example(
      'Run your own script, and write a page of results.',
      'dird conform --html results.html script.yaml',
    )
    .example(
      'Judge a receiver, which finds the test card through pcscd.',
      'dird conform --receiver dird-b25 --vpcd 127.0.0.1:35963',
    )
    .action(async (paths: string[], flags: ConformFlags) =>
      flags.receiver === undefined
        ? (await import('./run.js')).conform(paths, flags)
        : (await import('./receiver.js')).conformReceiver(paths, flags),
    );
}
