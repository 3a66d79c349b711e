import { Option } from 'commander';
import type { GuideFlags } from './run.js';
import type { DirdCommand } from '../../command.js';
import { regionOption, wholeNumber } from '../../options.js';

export function addGuideCommand(dird: DirdCommand): void {
  const { texts } = dird;
  dird
    .command('guide')
    .description(texts.guide)
    .argument('<in...>', texts.inputsArgument)
    .option('--json', texts.guideJson)
    .addOption(new Option('--xmltv', texts.guideXmltv).conflicts('json'))
    .addOption(
      new Option('--timeout <seconds>', texts.guideTimeout).argParser(wholeNumber(1, 86_400)).default(600),
    )
    .addOption(regionOption(texts))
    .example(texts.guideExample, 'dird guide --xmltv in.m2ts > guide.xml')
    .action(async (inputs: string[], flags: GuideFlags) => (await import('./run.js')).guide(inputs, flags));
}
