import { Option } from 'commander';
import type { DemoSystem } from './stages.js';
import type { DirdCommand } from '../../command.js';
import { portOption } from '../../options.js';

export function addDemoCommand(dird: DirdCommand): void {
  dird
    .command('demo')
    .description('scramble a clip, open it with the test card, and prove it exact')
    .argument('[dir]', 'where to leave the files', 'dird-demo')
    .addOption(
      new Option('--system <system>', 'which part of the standard to show')
        .choices(['multi2', 'aes', 'camellia', 'mmt', 'rmp', 'playback', 'file'])
        .default('multi2')
        .conflicts('watch'),
    )
    .option('--watch', 'serve the page instead, with four services, a message and a test centre')
    .addOption(portOption())
    .addOverwriteOption()
    .example('See it work, with no card.', 'dird demo')
    .example('Try the page on a test broadcast.', 'dird demo --watch')
    .action(async (folder: string, flags: { system: DemoSystem; watch?: boolean; port: number }) =>
      flags.watch
        ? (await import('./watch.js')).demoWatch(flags.port)
        : (await import('./run.js')).demo(folder, flags.system),
    );
}
