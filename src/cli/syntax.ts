/** The commands of `dird`. Each command's code is loaded only when it runs, which keeps start-up short. */
import { DirdCommand } from './command.js';
import { addAlertCommand } from './commands/alert/syntax.js';
import { addCardCommands } from './commands/card/syntax.js';
import { addCentreCommand } from './commands/centre/syntax.js';
import { addCheckCommand } from './commands/check/syntax.js';
import { addCompletionCommand } from './commands/completion/syntax.js';
import { addConformCommand } from './commands/conform/syntax.js';
import { addDemoCommand } from './commands/demo/syntax.js';
import { addDescrambleCommand } from './commands/descramble/syntax.js';
import { addDoctorCommand } from './commands/doctor/syntax.js';
import { addEmulatorCommands } from './commands/emulator/syntax.js';
import { addGuideCommand } from './commands/guide/syntax.js';
import { addHeadendCommand } from './commands/headend/syntax.js';
import { addInspectCommand } from './commands/inspect/syntax.js';
import { addPackCommand } from './commands/pack/syntax.js';
import { addPlayCommand } from './commands/play/syntax.js';
import { addReadersCommand } from './commands/readers/syntax.js';
import { addRemuxCommand } from './commands/remux/syntax.js';
import { addRmpCommands } from './commands/rmp/syntax.js';
import { addSatelliteCommands } from './commands/satellite/syntax.js';
import { addStoreCommand } from './commands/store/syntax.js';
import { addWatchCommand } from './commands/watch/syntax.js';
import { print, say } from './terminal.js';
import { version } from './version.js';
import { HELP, type HelpTexts } from '../messages/en/help.js';
import { helpConfiguration } from './locale/commander.js';

export function commandTree(texts: HelpTexts): DirdCommand {
  const dird = new DirdCommand('dird', texts)
    .description(texts.dird)
    .version(version(), '-V, --version', texts.versionOption)
    .helpOption('-h, --help', texts.helpOption)
    .helpCommand('help [command]', texts.helpOption)
    .configureHelp(helpConfiguration(texts))

    .example(texts.demoExample, 'dird demo')
    .example(texts.descrambleExample, 'dird descramble in.m2ts out.m2ts')
    .example(texts.dirdHelpExample, 'dird help card info')
    .exitCodes(texts.dirdExitCodes)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => print(...text.trimEnd().split('\n')),
      writeErr: (text) => say(...text.trimEnd().split('\n')),
      // The error is also thrown, and is told from its code.
      outputError: () => undefined,
    });

  addDemoCommand(dird);
  addWatchCommand(dird);
  addDescrambleCommand(dird);
  addCheckCommand(dird);
  addRemuxCommand(dird);
  addSatelliteCommands(dird);
  addStoreCommand(dird);
  addPlayCommand(dird);
  addInspectCommand(dird);
  addGuideCommand(dird);
  addAlertCommand(dird);
  addDoctorCommand(dird);
  addReadersCommand(dird);
  addCardCommands(dird);
  addCentreCommand(dird);
  addEmulatorCommands(dird);
  addHeadendCommand(dird);
  addPackCommand(dird);
  addRmpCommands(dird);
  addConformCommand(dird);
  addCompletionCommand(dird, () => commandTree(HELP));
  return dird;
}
