import type { RegionName } from '../../../tables/region.js';
import type { DirdCommand } from '../../command.js';
import { regionOption, type JsonFlag } from '../../options.js';

export function addInspectCommand(dird: DirdCommand): void {
  dird
    .command('inspect')
    .description('show services, programmes, CA and errors; needs no card')
    .argument('<in>', 'a file or a URL; - is standard input')
    .option('--json', 'write JSON')
    .addOption(regionOption())
    .example('See what a recording holds.', 'dird inspect in.m2ts')
    .action(async (input: string, flags: JsonFlag & { region?: RegionName }) =>
      (await import('./run.js')).inspect(input, flags),
    );
}
