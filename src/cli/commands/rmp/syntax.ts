import type { RmpIdentity } from '../../../../card-emulator/rmp-receiver.js';
import type { DirdCommand } from '../../command.js';
import { wholeNumber, type JsonFlag } from '../../options.js';

export function addRmpCommands(dird: DirdCommand): void {
  const rmp = dird
    .command('rmp')
    .description('make a card-less test receiver, or look into one')
    .example('Make a test receiver.', 'dird rmp new receiver.json');

  rmp
    .command('new')
    .description('make an RMP receiver file')
    .argument('<file>', 'the file to make; it must not exist')
    .option('--model <n>', 'the number in its model ID (default: 1)', wholeNumber(0, 0xffffffff))
    .option('--maker <n>', 'the number in its maker ID (default: 1)', wholeNumber(0, 0xffffffff))
    .option('--individual-id <hex>', 'its ID for messages, 16 hex digits (default: random)')
    .example('Make a test receiver.', 'dird rmp new receiver.json')
    .action(async (path: string, flags: RmpIdentity) => (await import('./run.js')).rmpNew(path, flags));

  rmp
    .command('info')
    .description("show a receiver's IDs, stations and messages")
    .argument('<file>', 'a receiver file')
    .option('--json', 'write JSON')
    .example('See what a test receiver has learnt.', 'dird rmp info receiver.json')
    .action(async (path: string, flags: JsonFlag) => (await import('./run.js')).rmpInfo(path, flags));
}
