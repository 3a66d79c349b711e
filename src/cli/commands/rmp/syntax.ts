import type { RmpIdentity } from '../../../../card-emulator/rmp-receiver.js';
import type { DirdCommand } from '../../command.js';
import { wholeNumber, type JsonFlag } from '../../options.js';

export function addRmpCommands(dird: DirdCommand): void {
  const { texts } = dird;
  const rmp = dird
    .command('rmp')
    .description(texts.rmp)
    .example(texts.rmpNewExample, 'dird rmp new receiver.json');

  rmp
    .command('new')
    .description(texts.rmpNew)
    .argument('<file>', texts.newFileArgument)
    .option('--model <n>', texts.rmpNewModel, wholeNumber(0, 0xffffffff))
    .option('--maker <n>', texts.rmpNewMaker, wholeNumber(0, 0xffffffff))
    .option('--individual-id <hex>', texts.rmpNewIndividualId)
    .example(texts.rmpNewExample, 'dird rmp new receiver.json')
    .action(async (path: string, flags: RmpIdentity) => (await import('./run.js')).rmpNew(path, flags));

  rmp
    .command('info')
    .description(texts.rmpInfo)
    .argument('<file>', texts.rmpInfoFileArgument)
    .option('--json', texts.jsonOption)
    .example(texts.rmpInfoExample, 'dird rmp info receiver.json')
    .action(async (path: string, flags: JsonFlag) => (await import('./run.js')).rmpInfo(path, flags));
}
