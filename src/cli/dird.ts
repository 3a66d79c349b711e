#!/usr/bin/env node
import { CommanderError } from 'commander';
import { HELP } from '../messages/en/help.js';
import { errorLines } from './locale/commander.js';
import { japanese } from './locale/locale.js';
import { runProgram } from './run.js';
import { leadToCommand } from './signposts.js';
import { commandTree } from './syntax.js';
import { ExitCode, say } from './terminal.js';

void runProgram('dird', async () => {
  const dird = commandTree(japanese()?.JAPANESE_HELP ?? HELP);
  try {
    await dird.parseAsync(leadToCommand(dird, process.argv.slice(2)), { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    say(...errorLines(error));
    process.exitCode = error.exitCode === 0 ? ExitCode.done : ExitCode.usage;
  }
});
