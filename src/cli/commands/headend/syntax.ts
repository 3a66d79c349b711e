import type { DirdCommand } from '../../command.js';

export function addHeadendCommand(dird: DirdCommand): void {
  const { texts } = dird;
  dird
    .command('headend')
    .description(texts.headend)
    .argument('<in>', texts.headendInArgument)
    .argument('<out>', texts.headendOutArgument)
    .option('--plan <file>', texts.headendPlan)
    .addOverwriteOption()
    .example(texts.headendExample, 'dird headend clear.m2ts scrambled.m2ts')
    .action(async (input: string, output: string, flags: { plan?: string }) =>
      (await import('./run.js')).headend(input, output, flags),
    );
}
