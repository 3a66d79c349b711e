import type { CentreFlags } from './run.js';
import type { DirdCommand } from '../../command.js';

export function addCentreCommand(dird: DirdCommand): void {
  dird
    .command('centre')
    .description('take calls from test cards until stopped, and show what they bought')
    .option('--listen <host:port>', 'where to listen, on loopback', '127.0.0.1:35965')
    .option('--plan <file>', 'a head-end plan, whose EMMs go to the cards that call')
    .option('--json', 'write each purchase as a line of JSON')
    .example('Wait for calls from test cards.', 'dird centre --listen 127.0.0.1:35965')
    .action(async (flags: CentreFlags) => (await import('./run.js')).centre(flags));
}
