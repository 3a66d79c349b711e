import type { DirdCommand } from '../../command.js';
import { type JsonFlag } from '../../options.js';

export function addCheckCommand(dird: DirdCommand): void {
  const { texts } = dird;
  dird
    .command('check')
    .description(texts.check)
    .argument('<in...>', texts.inputsArgument)
    .option('--json', texts.jsonOption)
    .example(texts.checkExample, 'dird check recordings')
    .example(texts.checkJsonExample, 'dird check --json in.m2ts')
    .exitCodes(texts.checkExitCodes)
    .action(async (inputs: string[], flags: JsonFlag) => (await import('./run.js')).check(inputs, flags));
}
