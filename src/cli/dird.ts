#!/usr/bin/env node
import { CommanderError } from 'commander';
import { setEmmSwitch } from './advice.js';
import { localiseHelp } from './locale/help.js';
import { runProgram } from './run.js';
import { leadToCommand } from './signposts.js';
import { dird } from './syntax.js';
import { ExitCode } from './terminal.js';

dird.hook('preAction', (_, command) => {
  const flag = command.options.find(({ long }) => long === '--emm')?.long;
  if (flag) setEmmSwitch({ flag, isOn: command.getOptionValue('emm') === true });
});

void runProgram('dird', async () => {
  localiseHelp(dird);
  try {
    await dird.parseAsync(leadToCommand(dird, process.argv.slice(2)), { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error.exitCode === 0 ? ExitCode.done : ExitCode.usage;
  }
});
