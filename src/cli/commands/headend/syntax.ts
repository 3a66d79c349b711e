import type { DirdCommand } from '../../command.js';

export function addHeadendCommand(dird: DirdCommand): void {
  dird
    .command('headend')
    .description('scramble a clear stream for test cards')
    .argument('<in>', 'a clear stream, as a file or a URL; - is standard input')
    .argument('<out>', 'the scrambled stream; - is standard output')
    .option('--plan <file>', 'services, tiers, pay-per-view, EMMs and messages, in YAML')
    .addOverwriteOption()
    .example('Make a stream that the test card opens.', 'dird headend clear.m2ts scrambled.m2ts')
    .action(async (input: string, output: string, flags: { plan?: string }) =>
      (await import('./run.js')).headend(input, output, flags),
    );
}
