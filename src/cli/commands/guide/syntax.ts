import { Option } from 'commander';
import type { GuideFlags } from './run.js';
import type { DirdCommand } from '../../command.js';
import { regionOption, wholeNumber } from '../../options.js';

export function addGuideCommand(dird: DirdCommand): void {
  dird
    .command('guide')
    .description('give the programme guide; needs no card')
    .argument('<in...>', 'files, folders or URLs; - is standard input')
    .option('--json', "write JSON, with the field names of Mirakurun's programmes")
    .addOption(new Option('--xmltv', 'write XMLTV').conflicts('json'))
    .addOption(
      new Option('--timeout <seconds>', 'how long to wait for the whole schedule on live input')
        .argParser(wholeNumber(1, 86_400))
        .default(600),
    )
    .addOption(regionOption())
    .example('Save the guide as XMLTV.', 'dird guide --xmltv in.m2ts > guide.xml')
    .action(async (inputs: string[], flags: GuideFlags) => (await import('./run.js')).guide(inputs, flags));
}
