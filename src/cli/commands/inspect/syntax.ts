import type { RegionName } from '../../../tables/region.js';
import type { DirdCommand } from '../../command.js';
import { regionOption, type JsonFlag } from '../../options.js';

export function addInspectCommand(dird: DirdCommand): void {
  const { texts } = dird;
  dird
    .command('inspect')
    .description(texts.inspect)
    .argument('<in>', texts.inputArgument)
    .option('--json', texts.jsonOption)
    .addOption(regionOption(texts))
    .example(texts.inspectExample, 'dird inspect in.m2ts')
    .action(async (input: string, flags: JsonFlag & { region?: RegionName }) =>
      (await import('./run.js')).inspect(input, flags),
    );
}
