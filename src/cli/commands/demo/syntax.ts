import { Option } from 'commander';
import type { DemoSystem } from './stages.js';
import type { DirdCommand } from '../../command.js';
import { portOption } from '../../options.js';

export function addDemoCommand(dird: DirdCommand): void {
  const { texts } = dird;
  dird
    .command('demo')
    .description(texts.demo)
    .argument('[dir]', texts.demoDirArgument, 'dird-demo')
    .addOption(
      new Option('--system <system>', texts.demoSystem)
        .choices(['multi2', 'aes', 'camellia', 'mmt', 'rmp', 'playback', 'file'])
        .default('multi2')
        .conflicts('watch'),
    )
    .option('--watch', texts.demoWatch)
    .addOption(portOption(texts))
    .addOverwriteOption()
    .example(texts.demoExample, 'dird demo')
    .example(texts.demoWatchExample, 'dird demo --watch')
    .action(async (folder: string, flags: { system: DemoSystem; watch?: boolean; port: number }) =>
      flags.watch
        ? (await import('./watch.js')).demoWatch(flags.port)
        : (await import('./run.js')).demo(folder, flags.system),
    );
}
