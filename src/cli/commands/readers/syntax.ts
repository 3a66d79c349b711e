import type { DirdCommand } from '../../command.js';
import { type JsonFlag } from '../../options.js';

export function addReadersCommand(dird: DirdCommand): void {
  const { texts } = dird;
  dird
    .command('readers')
    .description(texts.readers)
    .option('--json', texts.jsonOption)
    .example(texts.readersExample, 'dird readers')
    .action(async (flags: JsonFlag) => (await import('./run.js')).readers(flags));
}
