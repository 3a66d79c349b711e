import type { DirdCommand } from '../../command.js';
import { type JsonFlag } from '../../options.js';

export function addReadersCommand(dird: DirdCommand): void {
  dird
    .command('readers')
    .description('list the PC/SC readers and their cards')
    .option('--json', 'write JSON')
    .example('See which reader holds a card.', 'dird readers')
    .action(async (flags: JsonFlag) => (await import('./run.js')).readers(flags));
}
