import type { CentreFlags } from './run.js';
import type { DirdCommand } from '../../command.js';

export function addCentreCommand(dird: DirdCommand): void {
  const { texts } = dird;
  dird
    .command('centre')
    .description(texts.centre)
    .option('--listen <host:port>', texts.centreListen, '127.0.0.1:35965')
    .option('--plan <file>', texts.centrePlan)
    .option('--json', texts.centreJson)
    .example(texts.centreExample, 'dird centre --listen 127.0.0.1:35965')
    .action(async (flags: CentreFlags) => (await import('./run.js')).centre(flags));
}
