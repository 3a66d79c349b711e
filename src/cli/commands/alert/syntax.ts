import { Option } from 'commander';
import type { AlertFlags } from './run.js';
import type { DirdCommand } from '../../command.js';

export function addAlertCommand(dird: DirdCommand): void {
  dird
    .command('alert')
    .description('decode earthquake warning frames')
    .argument('<file>', 'frames as lines of digits, packed, or a byte for each bit; - is standard input')
    .option('--changes', 'tell only what is new (default on live input, except with --json)')
    .addOption(
      new Option('--every-frame', 'tell repeated frames too (default for a file)').conflicts('changes'),
    )
    .option('--json', 'write JSON')
    .addOption(
      new Option('--json-lines', 'write a line of JSON for each frame that is told').conflicts('json'),
    )
    .example('Decode every frame of a file.', 'dird alert frames.txt')
    .example('Give a script each change as it comes.', 'dird alert --changes --json-lines - < frames.bin')
    .action(async (path: string, flags: AlertFlags) => (await import('./run.js')).alert(path, flags));
}
